package osn

import (
	"slices"

	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Holding says what a collection's items are, as far as its running rules tell. One that
// only copies from an empty collection does not tell, and a stopped one can run again, so
// a collection can come to have items of the other kind as well.
type Holding int16

// What a collection can hold. The numbers are stored.
const (
	HoldsNothingYet Holding = iota
	HoldsPosts
	HoldsPeople
)

var holdingNouns = map[Holding]string{HoldsPosts: "posts", HoldsPeople: "people"}

// wantHolding asks for the facts that [inquiry.holdingOf] takes. A right that was given by name needs none.
func (q *inquiry) wantHolding(row *store.Collection) {
	if row.Writers.Groups == 0 {
		return
	}
	for _, author := range slices.Concat(row.PostsBy, row.PeopleBy) {
		q.facts.wantClearance(row.Owner, author)
	}
}

// holdingOf gives posts where rules of both kinds run.
func (q *inquiry) holdingOf(row *store.Collection) Holding {
	for _, kind := range []Holding{HoldsPosts, HoldsPeople} {
		if q.derives(row, kind) {
			return kind
		}
	}
	return HoldsNothingYet
}

// derives reports whether a collection has a running rule for posts, or for people.
func (q *inquiry) derives(row *store.Collection, kind Holding) bool {
	authors := row.PostsBy
	if kind == HoldsPeople {
		authors = row.PeopleBy
	}
	return slices.ContainsFunc(authors, func(author objects.UserID) bool {
		return author == row.Owner || slices.Contains(row.Writers.People, author) || row.Writers.Groups != 0 && q.rightOn(row, author) != NoRight
	})
}

// noteHolding makes row know of a rule that was added since it was read.
func noteHolding(row *store.Collection, rule *store.CollectionRule) {
	switch Holding(rule.Holds) {
	case HoldsPosts:
		row.PostsBy = append(row.PostsBy, rule.Author)
	case HoldsPeople:
		row.PeopleBy = append(row.PeopleBy, rule.Author)
	case HoldsNothingYet:
	}
}
