package collections

import (
	"context"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/view"
)

// Why is one derivation of an item, all of which the viewer may read.
type Why struct {
	// Post or Person is the item.
	Post   *Tile
	Person *view.Person
	// Steps begin with the item's own. The others are those of collections that it builds on.
	Steps []Step
}

// Step is one use of a rule.
type Step struct {
	In Collection
	By view.Person
	// Of is what the rule found.
	Of    Mention
	Facts []Fact
	// Hides says that the rule's author keeps a part to themselves.
	Hides bool
}

// Fact is what a rule found to be true.
type Fact struct {
	// Relation is spelled as in a rule.
	Relation string
	Peer     view.Person
	Post     Mention
	Person   view.Person
	Group    string
}

// Mention is how a sentence refers to a person or a post. The zero value is something that is not shown.
type Mention struct {
	Person *view.Person
	// This says that it is the post which is being explained, and URL leads to any other.
	This bool
	URL  string
}

// Why explains the post or member with this id, or returns [osn.ErrNotFound].
func (c Collection) Why(ctx context.Context, snap *osn.Snapshot, item uuid.UUID) (Why, error) {
	steps, err := snap.WhyInCollection(ctx, c.Collection, item)
	if err != nil {
		return Why{}, err
	}
	var why Why
	for _, s := range steps {
		step := Step{In: Collection{s.Collection, view.PersonOf(&s.Collection.Owner)}, By: view.PersonOf(s.Author), Of: mention(s.Post, item), Hides: s.Hides}
		if s.Person != nil {
			step.Of.Person = new(view.PersonOf(s.Person))
		}
		for _, f := range s.Facts {
			step.Facts = append(step.Facts, Fact{f.Relation.String(), view.PersonOf(&f.Peer), mention(f.Post, item), view.PersonOf(f.Person), f.Group})
		}
		why.Steps = append(why.Steps, step)
	}

	if person := steps[0].Person; person != nil {
		people, err := view.Persons(ctx, snap, []osn.Member{*person})
		why.Person = &people[0]
		return why, err
	}
	post, err := snap.Object(ctx, item)
	if err != nil {
		return Why{}, err
	}
	shown, err := tiles(ctx, snap, []osn.Object{post}, unexplained)
	if err == nil {
		why.Post = &shown[0]
	}
	return why, err
}

func mention(post, item uuid.UUID) Mention {
	switch post {
	case uuid.Nil:
		return Mention{}
	case item:
		return Mention{This: true}
	default:
		return Mention{URL: view.PostURL(post)}
	}
}
