package osn_test

import (
	"fmt"
	"testing"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// pagers returns every list, each with more than one item, as a call that gives a cursor.
func (s *site) pagers() (objects, people map[string]func(osn.Page) (string, error)) {
	ines := s.member("ines")
	ines.befriends(s.member("omar"), s.member("oona"))
	post := s.member("omar").posts("Hello", allFriends)
	s.member("omar").posts("Hello again", allFriends)
	ines.comments(post, "One")
	ines.comments(post, "Two")

	objects = map[string]func(osn.Page) (string, error){"own objects": func(p osn.Page) (string, error) {
		return cursorOf(try(ines, func(snap *osn.Snapshot) (osn.List[osn.OwnObject], error) { return snap.OwnObjects(s.ctx, p) }))
	}}
	for name, l := range map[string]list{
		"wall": ines.wallOf(s.member("omar")), "feed": ines.feed(), "search": ines.search("hello"),
		"thread": ines.thread(post), "comments": ines.dependents(post, labels.Comment),
	} {
		objects[name] = func(p osn.Page) (string, error) { return cursorOf(l(p)) }
	}
	return objects, map[string]func(osn.Page) (string, error){
		"people": func(p osn.Page) (string, error) {
			return cursorOf(try(ines, func(snap *osn.Snapshot) (osn.List[osn.Member], error) { return snap.People(s.ctx, "o", p) }))
		},
		"friends": func(p osn.Page) (string, error) {
			return cursorOf(try(ines, func(snap *osn.Snapshot) (osn.List[osn.Member], error) {
				return first(snap.Friends(s.ctx, []osn.Member{ines.Member}, p))
			}))
		},
	}
}

func cursorOf[T any](l osn.List[T], err error) (string, error) { return l.Cursor, err }

func TestEveryListVetsItsPageAndCursor(t *testing.T) {
	s := newSite(t)
	objects, people := s.pagers()
	vet := func(name string, page func(osn.Page) (string, error), foreignCursor string) {
		largest := 100
		if name == "thread" {
			largest = 10_000
		}
		s.secret(page(osn.Page{First: largest}))
		same(s, s.secret(page(osn.Page{Count: true})), "")
		s.fails(osn.Limit, errorOf(page(osn.Page{First: largest + 1})), fmt.Sprint(largest))
		s.fails(osn.BadInput, errorOf(page(osn.Page{First: -1})), "negative")

		cursor := s.secret(page(osn.Page{First: 1}))
		s.secret(page(osn.Page{First: 1, After: cursor}))
		for _, bad := range []string{"x", "\x00", cursor[1:], cursor + "A", cursor + "\n", foreignCursor} {
			s.fails(osn.BadInput, errorOf(page(osn.Page{First: 1, After: bad})), "cursor")
		}
	}
	for name, page := range objects {
		vet(name, page, s.secret(people["people"](osn.Page{First: 1})))
	}
	for name, page := range people {
		vet(name, page, s.secret(objects["feed"](osn.Page{First: 1})))
	}
}

func TestACursorOutlivesItsPost(t *testing.T) {
	s := newSite(t)
	ines := s.member("ines")
	older, newer := ines.posts("Older", onlyMe), ines.posts("Newer", onlyMe)
	cursor := s.secret(cursorOf(ines.wallOf(ines)(osn.Page{First: 1})))
	s.ok(s.Delete(s.ctx, ines.v, newer.ID))

	rest, err := ines.wallOf(ines)(osn.Page{First: 5, After: cursor})
	s.ok(err)
	same(s, texts(rest.Items), []string{older.Text})
}
