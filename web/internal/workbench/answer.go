package workbench

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/lamplight/lamplight/graphapi"
)

// maxShownBytes keeps a browser from laying out megabytes of JSON.
const maxShownBytes = 256 << 10

// Answer is what came of pressing Run.
type Answer struct {
	// App names the app as which it ran. It is empty for the member in person.
	App string
	// Status is 0 if nothing was sent to the API, and Problems then says why.
	Status int
	// Ran is false if the API refused the whole operation.
	Ran      bool
	Problems []Problem
	// JSON is the response's body, indented. Cut says that its end is left out.
	JSON string
	Cut  bool
}

// AnswerOf lays out the API's response to the query text.
func AnswerOf(text string, response graphapi.Response) (Answer, error) {
	var body struct {
		Data   json.RawMessage
		Errors []struct {
			Message   string
			Locations []struct{ Line, Column int }
		}
	}
	var indented bytes.Buffer
	if err := errors.Join(json.Unmarshal(response.Body, &body), json.Indent(&indented, response.Body, "", "  ")); err != nil {
		return Answer{}, fmt.Errorf("read the API's response: %w", err)
	}
	answer := Answer{Status: response.Status, Ran: body.Data != nil, JSON: strings.TrimSpace(indented.String())}
	if answer.Cut = len(answer.JSON) > maxShownBytes; answer.Cut {
		answer.JSON = strings.ToValidUTF8(answer.JSON[:maxShownBytes], "")
	}
	for _, e := range body.Errors[:min(len(body.Errors), maxProblems)] {
		problem := Problem{Message: e.Message}
		if len(e.Locations) > 0 {
			problem = problemAt(textField, text, e.Locations[0].Line, e.Locations[0].Column, e.Message)
		}
		answer.Problems = append(answer.Problems, problem)
	}
	return answer, nil
}

// CheckVariables returns what keeps a text from being a request's variables. A blank one means none.
func CheckVariables(text string) []Problem {
	if strings.TrimSpace(text) == "" {
		return nil
	}
	if !utf8.ValidString(text) {
		return []Problem{{Message: "The variables are not valid UTF-8."}}
	}
	err := json.Unmarshal([]byte(text), &struct{}{})
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		read := text[:max(syntax.Offset-1, 0)]
		line, column := 1+strings.Count(read, "\n"), 1+utf8.RuneCountInString(read[strings.LastIndex(read, "\n")+1:])
		return []Problem{problemAt(variablesField, text, line, column, "The variables are not JSON: "+syntax.Error()+".")}
	}
	if err != nil {
		return []Problem{{Message: `The variables must be one JSON object, such as {"first": 5}.`}}
	}
	return nil
}
