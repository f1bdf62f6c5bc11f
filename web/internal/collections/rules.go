package collections

import (
	"context"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/view"
)

// Rule is an entry in a list of rules.
type Rule struct {
	osn.CollectionRule
	By view.Person
	// Costly says that it passed its budget just now, and was left out.
	Costly bool
}

// HasGap reports whether the rule names something that is gone, or hidden from the viewer.
func (r Rule) HasGap() bool { return strings.Contains(r.Text, `"?"`) }

// Rules describes rules, of which those with some ids are costly. These come first.
func Rules(ctx context.Context, snap *osn.Snapshot, rules []osn.CollectionRule, costly []uuid.UUID) ([]Rule, error) {
	authors := make([]*osn.Member, len(rules))
	for i, rule := range rules {
		authors[i] = rule.Author
	}
	people, err := view.PersonsOf(ctx, snap, authors)
	var first, rest []Rule
	for i, rule := range rules {
		if slices.Contains(costly, rule.ID) {
			first = append(first, Rule{rule, people[i], true})
		} else {
			rest = append(rest, Rule{rule, people[i], false})
		}
	}
	return append(first, rest...), err
}

// Example is a rule to start from.
type Example struct{ Value, Name, Text string }

// Examples returns those that suit a collection, for the author with this handle.
func Examples(in osn.Collection, author string) []Example {
	var examples []Example
	add := func(value, name, variable, body string) {
		body = strings.ReplaceAll(body, "ME", collection.Quote(author))
		examples = append(examples, Example{value, name, head(in, variable) + "\n  " + shown(in, body)})
	}
	if in.Holds != osn.HoldsPeople {
		add("photos", "my photos", "$p", "photo@ME($p)")
		add("tagged", "friends’ photos of me", "$p", "friend@ME($f), photo@$f($p), tag@$f($p, ME)")
		add("talk", "posts that I commented on", "$p", "friend@ME($f), comment@$f($p, ME)")
	}
	if in.Holds != osn.HoldsPosts {
		add("circle", "friends of friends", "$g", "friend@ME($f), friend@$f($g)")
		add("fans", "people who like my posts", "$f", "like@ME($p, $f)")
	}
	return examples
}
