package operation

import (
	"slices"

	"github.com/lamplight/lamplight/internal/limits"
)

// checkCost holds the fields to the page sizes and to [limits.Cost].
func checkCost(fields []*Field) error {
	var total tally
	return total.add(fields, 1, 1)
}

type tally int64

// add counts fields that stand in an answer so many times. If their parent is
// a connection, page is its size.
func (t *tally) add(fields []*Field, times, page int64) error {
	for _, f := range fields {
		size, err := pageSize(f)
		if err != nil {
			return err
		}
		below := times * length(f, page)
		values := max(times, below)
		if f.Name == "pageInfo" { // To know where a page ends is to read it.
			values = times * page
		}
		if *t += tally(values + times*work(f) + evaluation(f)); *t > limits.Cost {
			return overLimit(f.Location, "The operation costs more than %d. Ask for smaller pages, or for fewer lists within lists.", limits.Cost)
		}
		if err := t.add(f.Fields, below, size); err != nil {
			return err
		}
	}
	return nil
}

// work is what it costs to find a field once, however little it then holds. A
// paged list that is not named here costs as a feed does, so that a new one is never free.
func work(f *Field) int64 {
	switch f.Name {
	case "disclosure":
		return limits.DisclosureCost
	case "apps", "precisionRules", "myCollectionRules":
		return limits.ListCost
	case "collections", "rules", "rights":
		return limits.CollectionCost
	}
	if evaluation(f) > 0 {
		return limits.CollectionCost
	}
	if _, paged := f.Arguments["first"]; !paged {
		return 0
	}
	switch f.Name {
	case "comments", "likes", "tags", "locations", "thread":
		return limits.DependentsCost
	case "friends":
		return limits.FriendsCost
	case "posts":
		return limits.WallCost * statements(f)
	case "whereabouts":
		return limits.WhereaboutsCost * statements(f)
	default:
		return limits.ListCost * statements(f)
	}
}

// evaluation is what it costs to run the rules of all the collections at one place
// in the operation, which share one budget of steps.
func evaluation(f *Field) int64 {
	if f.Parent == "Collection" && slices.Contains([]string{"items", "people", "partial", "takenAt", "costlyRules"}, f.Name) {
		return limits.EvaluationCost
	}
	return 0
}

// statements is 2 where a list is counted, which the database does apart from its page.
func statements(list *Field) int64 {
	for _, f := range list.Fields {
		if f.Name == "totalCount" {
			return 2
		}
	}
	return 1
}

// length is how many objects a field gives at most. The lists of introspection
// have no pages, and count at about the length that they have in the schema.
// Nor has `apps`, which leads nowhere and counts as a full page.
func length(f *Field, page int64) int64 {
	switch {
	case f.Name == "nodes":
		return page
	case f.Name == "apps":
		return limits.Page
	case f.Name == "precisionRules":
		return limits.PrecisionRules + limits.Delegations
	case f.Name == "rules", f.Name == "costlyRules":
		return (1 + limits.Contributors) * limits.RulesInCollection
	case f.Name == "myCollectionRules":
		return limits.RulesInAnyCollection
	case f.Name == "rights":
		return limits.CollectionRights + limits.Groups
	case f.Name == "through":
		return limits.DelegationDepth
	case f.Parent == "__Schema" && f.Name == "types":
		return 50
	case f.Parent == "__Type" && f.Name == "fields":
		return 25
	}
	return 1
}

// pageSize returns a field's `first`, or 1 if it has none. An unknown size
// counts as 1 too, since it is checked again when the operation is bound.
func pageSize(f *Field) (int64, error) {
	first := f.Arguments["first"]
	if first.Kind != Int {
		return 1, nil
	}
	most := limits.Page
	if f.Name == "thread" {
		most = limits.ThreadPage
	}
	switch size := first.Int(); {
	case size < 0:
		return 0, invalid(f.Location, "Argument \"first\" of %q is %d, and cannot be negative.", f.Name, size)
	case size > most:
		return 0, overLimit(f.Location, "Argument \"first\" of %q is %d, and can be at most %d.", f.Name, size, most)
	default:
		return int64(size), nil
	}
}
