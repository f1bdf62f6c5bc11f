package collection_test

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

const (
	alice objects.UserID = iota + 1
	bob
	charlie
	pete
	sue
	// others is the first of the people who have no name, only u6, u7 and so on.
	others
)

var (
	handles  = []string{alice: "alice", bob: "bob", charlie: "charlie", pete: "pete", sue: "sue"}
	everyone = collection.AllBut()
	only     = collection.Only
	person   = collection.Person
	post     = collection.Post
)

const postID = "5f0c1b0e-8c1d-4f57-9a3e-0d6b3f1c2a41" // alice's post 1

func handle(u objects.UserID) string {
	if u < others {
		return handles[u]
	}
	return fmt.Sprint("u", u)
}

func lookup(t collection.Type, text string) collection.Value {
	number, err := strconv.Atoi(strings.TrimPrefix(text, "u"))
	switch named := slices.Index(handles, strings.ToLower(text)); {
	case t == collection.PostType && text == postID:
		return post(alice, 1)
	case t == collection.GroupType && text == "Family":
		return collection.Group(alice, labels.Group(63))
	case t == collection.PersonType && named > 0:
		return person(objects.UserID(named))
	case t == collection.PersonType && err == nil:
		return person(objects.UserID(number))
	default:
		return collection.Value{}
	}
}

func fact(r collection.Relation, peer objects.UserID, args ...collection.Value) collection.Fact {
	f := collection.Fact{Relation: r, Peer: peer}
	copy(f.Args[:], args)
	return f
}

func friend(a, b objects.UserID) collection.Fact { return fact(collection.Friends, a, person(b)) }

func photo(owner objects.UserID, id objects.ID) collection.Fact {
	return fact(collection.Photos, owner, post(owner, id))
}

func tag(owner objects.UserID, id objects.ID, tagged objects.UserID) collection.Fact {
	return fact(collection.Tags, owner, post(owner, id), person(tagged))
}

func say(who objects.UserID, readers collection.Audience) collection.Say {
	return collection.Say{Who: who, Readers: readers}
}

// world is a source that counts its calls, with the means to write stories.
type world struct {
	collection.Memory
	t     testing.TB
	steps int
	calls int
}

func (w *world) Facts(ctx context.Context, queries []collection.Query) ([][]collection.Fact, error) {
	w.calls++
	return w.Memory.Facts(ctx, queries)
}

func (w *world) Collections(ctx context.Context, entries []collection.Entry) ([]*collection.Definition, error) {
	w.calls++
	return w.Memory.Collections(ctx, entries)
}

func (w *world) photos(owner objects.UserID, count int, says ...collection.Say) {
	for id := range objects.ID(count) {
		w.Add(photo(owner, id+1), says...)
	}
}

func (w *world) collection(name string, owner objects.UserID, readers collection.Audience) *collection.Definition {
	d := &collection.Definition{ID: uuid.NewSHA1(uuid.Nil, fmt.Append(nil, name, "@", owner)), Owner: owner, Name: name}
	w.Define(d, readers)
	return d
}

// rule adds a rule. Collections whose names start with "pair" have two columns.
func (w *world) rule(d *collection.Definition, author objects.UserID, text string) collection.LeftOut {
	w.t.Helper()
	rule, err := collection.Parse(text)
	if err == nil {
		rule, err = rule.Bind(collection.Scope{
			Author: author, Owner: d.Owner, Name: d.Name, Lookup: lookup,
			Collection: func(objects.UserID, string) bool { return true },
			Columns: func(name string) int {
				if strings.HasPrefix(name, "pair") {
					return 2
				}
				return 1
			},
		})
	}
	if err != nil {
		w.t.Fatalf("%s: %v", text, err)
	}
	id := uuid.NewSHA1(d.ID, fmt.Append(nil, len(d.Rules), text))
	d.Rules = append(d.Rules, collection.Contribution{ID: id, Author: author, Rule: rule})
	return collection.LeftOut{Collection: d.ID, Rule: id, Author: author}
}

func (w *world) read(d *collection.Definition, viewer objects.UserID) *collection.Result {
	w.t.Helper()
	results, err := collection.Evaluator{Source: w, Viewer: viewer, Steps: w.steps}.Evaluate(w.t.Context(), d)
	if err != nil {
		w.t.Fatal(err)
	}
	return results[0]
}

// freeze takes a snapshot as the owner, through its stored form.
func (w *world) freeze(d *collection.Definition) {
	w.t.Helper()
	if d.Snapshot = w.take(d, d.Owner); len(d.Snapshot.LeftOut()) > 0 {
		w.t.Fatal(d.Snapshot.LeftOut())
	}
}

func (w *world) take(d *collection.Definition, by objects.UserID) *collection.Snapshot {
	w.t.Helper()
	taken, err := collection.Evaluator{Source: w, Viewer: by, Steps: w.steps}.Freeze(w.t.Context(), d)
	if err == nil {
		taken, err = collection.DecodeSnapshot(taken.Encode())
	}
	if err != nil {
		w.t.Fatal(err)
	}
	return taken
}

// snapshot replaces d's items with what these rules of one author give.
func (w *world) snapshot(d *collection.Definition, author objects.UserID, texts ...string) {
	w.t.Helper()
	d.Rules = nil
	for _, text := range texts {
		w.rule(d, author, text)
	}
	w.freeze(d)
}

func itemsOf(r *collection.Result) []string {
	var items []string
	for _, item := range r.Items() {
		items = append(items, fmt.Sprint(item.Values))
	}
	slices.Sort(items)
	return items
}

func (w *world) expect(d *collection.Definition, viewer objects.UserID, values ...collection.Value) {
	w.t.Helper()
	var want []string
	for _, v := range values {
		want = append(want, fmt.Sprint([]collection.Value{v}))
	}
	slices.Sort(want)
	if r := w.read(d, viewer); !slices.Equal(itemsOf(r), want) || r.Partial {
		w.t.Errorf("%s sees %v in %s, without %v; want %v", handle(viewer), itemsOf(r), d.Name, r.LeftOut, want)
	}
}
