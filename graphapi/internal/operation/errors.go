package operation

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
	"github.com/vektah/gqlparser/v2/lexer"
)

// These keep a report short, whatever it quotes.
const (
	maxProblems     = 20
	maxMessageRunes = 300
)

// An Error says why a client's operation cannot run. All of it is safe to show
// to that client.
type Error struct {
	// Limit is true if the operation is too large, and false if it is wrong.
	Limit bool
	// Problems has at least one entry.
	Problems []Problem
}

// A Problem is one fault in an operation.
type Problem struct {
	Message  string
	Location Location
}

// A Location is a place in the client's text, counted from 1. It is zero for a
// problem that has no one place.
type Location struct {
	Line   int `json:"line"`
	Column int `json:"column"`
	// File is empty, unless the text came from a named file.
	File string `json:"-"`
}

// Error lists the problems, one to a line, each after its line and column.
func (e *Error) Error() string {
	lines := make([]string, len(e.Problems))
	for i, p := range e.Problems {
		lines[i] = p.Message
		if p.Location != (Location{}) {
			lines[i] = fmt.Sprintf("line %d, column %d: %s", p.Location.Line, p.Location.Column, p.Message)
		}
	}
	return strings.Join(lines, "\n")
}

func invalid(at Location, format string, args ...any) error {
	return &Error{Problems: []Problem{{shorten(fmt.Sprintf(format, args...)), at}}}
}

func overLimit(at Location, format string, args ...any) error {
	return &Error{Limit: true, Problems: []Problem{{fmt.Sprintf(format, args...), at}}}
}

func locate(p *ast.Position) Location {
	if p == nil {
		return Location{}
	}
	return Location{p.Line, p.Column, p.Src.Name}
}

func syntaxError(err error) error {
	p := Problem{Message: err.Error()}
	if found, ok := errors.AsType[*gqlerror.Error](err); ok {
		p = problemOf(found)
	}
	return invalid(p.Location, "Syntax error: %s", p.Message)
}

// tokenError names a stray character that is not ASCII, such as a curly quote
// or a no-break space, of which the lexer would show only the first byte.
func tokenError(text string, token lexer.Token, err error) error {
	if runes, i := []rune(text), token.Pos.Start; i == token.Pos.End && i < len(runes) && runes[i] > unicode.MaxASCII {
		return invalid(locate(&token.Pos), "Syntax error: Unexpected character %#U.", runes[i])
	}
	return syntaxError(err)
}

// validationError drops repeats, since the validator reports a fault in a
// fragment once for each definition that uses the fragment.
func validationError(list gqlerror.List) error {
	var problems []Problem
	for _, err := range list {
		if p := problemOf(err); !slices.Contains(problems, p) {
			problems = append(problems, p)
		}
		if len(problems) == maxProblems {
			break
		}
	}
	return &Error{Problems: problems}
}

func problemOf(err *gqlerror.Error) Problem {
	p := Problem{Message: shorten(err.Message)}
	if len(err.Locations) > 0 {
		file, _ := err.Extensions["file"].(string)
		p.Location = Location{err.Locations[0].Line, err.Locations[0].Column, file}
	}
	return p
}

func shorten(message string) string {
	runes := 0
	for i := range message {
		if runes == maxMessageRunes {
			return message[:i] + "…"
		}
		runes++
	}
	return message
}
