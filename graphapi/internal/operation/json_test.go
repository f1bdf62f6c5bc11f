package operation_test

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/internal/limits"
)

// measure finds by a decoder how deep valid JSON nests, and how many values lie within it.
func measure(text []byte) (deepest, values int) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var lengths []int // in tokens, of the lists and objects that are open
	for {
		token, err := decoder.Token()
		if err != nil {
			return deepest, values
		}
		last := len(lengths) - 1
		switch {
		case token == json.Delim(']'):
			values, lengths = values+lengths[last], lengths[:last]
			continue
		case token == json.Delim('}'):
			values, lengths = values+lengths[last]/2, lengths[:last]
			continue
		case last >= 0:
			lengths[last]++
		}
		if _, opens := token.(json.Delim); opens {
			lengths = append(lengths, 0)
			deepest = max(deepest, len(lengths))
		}
	}
}

// FuzzCheckJSON pads a text to each limit, and to one past it.
func FuzzCheckJSON(f *testing.F) {
	f.Add(`{"a": [1, [ ], {}, "\"[,\\"], "b": {"c": null}}`)
	f.Fuzz(func(t *testing.T, text string) {
		deepest, values := 0, 0
		if json.Valid([]byte(text)) {
			deepest, values = measure([]byte(text))
		}
		if deepest == 0 || deepest >= limits.Nesting || values > limits.QueryTokens/2 {
			_ = operation.CheckJSON([]byte(text))
			return
		}
		for past := range 2 {
			brackets := limits.Nesting - deepest + past
			for _, padded := range []string{
				strings.Repeat("[", brackets) + text + strings.Repeat("]", brackets),
				"[" + text + strings.Repeat(",0", limits.QueryTokens-values-1+past) + "]",
			} {
				if err := operation.CheckJSON([]byte(padded)); (err != nil) != (past == 1) {
					t.Errorf("%d past the limit: %v", past, err)
				}
			}
		}
	})
}
