package world

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/objects"
)

// define makes a collection for the evaluator alone. Its rules call people
// by the handles of loaded nodes, such as u7, whose keys are those of key.
func define(owner objects.UserID, name string, rules []string, key func(node int) objects.UserID) (*collection.Definition, error) {
	d := &collection.Definition{ID: uuid.New(), Owner: owner, Name: name}
	scope := collection.Scope{
		Author: owner, Owner: owner, Name: name,
		Collection: func(objects.UserID, string) bool { return true },
		Lookup: func(_ collection.Type, handle string) collection.Value {
			node, err := strconv.Atoi(strings.TrimPrefix(handle, "u"))
			if err != nil {
				return collection.Value{}
			}
			return collection.Person(key(node))
		},
	}
	for _, text := range rules {
		rule, err := collection.Parse(text)
		if err == nil {
			rule, err = rule.Bind(scope)
		}
		if err != nil {
			return nil, fmt.Errorf("the rule %s: %w", text, err)
		}
		d.Rules = append(d.Rules, collection.Contribution{ID: uuid.New(), Author: owner, Rule: rule})
	}
	return d, nil
}
