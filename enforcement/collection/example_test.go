package collection_test

import (
	"context"
	"fmt"
	"log"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/objects"
)

// Alice fills Sue's album with her friends' photos, and does not show who her friends are.
func Example() {
	const alice, bob, sue, pete objects.UserID = 1, 2, 3, 4
	members := map[string]objects.UserID{"alice": alice, "sue": sue}

	var site collection.Memory
	site.Add(collection.Fact{Relation: collection.Friends, Peer: alice, Args: [2]collection.Value{collection.Person(bob)}},
		collection.Say{Who: alice, Readers: collection.Only(alice)})
	site.Add(collection.Fact{Relation: collection.Photos, Peer: bob, Args: [2]collection.Value{collection.Post(bob, 7)}},
		collection.Say{Who: bob, Readers: collection.AllBut(pete)})

	rule, err := collection.Parse(`album@sue($p) :- [HIDE friend@alice($f)], photo@$f($p)`)
	if err != nil {
		log.Fatal(err)
	}
	rule, err = rule.Bind(collection.Scope{
		Author: alice, Owner: sue, Name: "album",
		Lookup: func(_ collection.Type, handle string) collection.Value { return collection.Person(members[handle]) },
	})
	if err != nil {
		log.Fatal(err)
	}
	album := &collection.Definition{
		ID: uuid.New(), Owner: sue, Name: "album",
		Rules: []collection.Contribution{{ID: uuid.New(), Author: alice, Rule: rule}},
	}

	for _, viewer := range []objects.UserID{sue, pete} {
		results, err := collection.Evaluator{Source: &site, Viewer: viewer}.Evaluate(context.Background(), album)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println("items:", len(results[0].Items()))
		for _, step := range results[0].Why(collection.Post(bob, 7)) {
			fmt.Println(step.Values, "rests on a", step.Facts[0].Relation, "and hides a part:", step.Hides)
		}
	}
	// Output:
	// items: 1
	// [post 7 of 2] rests on a photo and hides a part: true
	// items: 0
}

func ExampleParse() {
	_, err := collection.Parse("album@sue($p) :-\n  photo@alice($p) tag@alice($p, bob)")
	fmt.Println(err)
	// Output: line 2, column 19: expected "," or the end of the rule, but found "tag"
}

func ExampleQuote() {
	fmt.Println(collection.Quote("album"), collection.Quote("Summer 2024"))
	// Output: album "Summer 2024"
}
