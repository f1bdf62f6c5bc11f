package main

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lamplight/lamplight/internal/testdb"
)

// A clash is two mutations, and a query of Bo's for the state that they leave.
type clash struct {
	adas, bos string
	// bothBos says that Bo sends the first as well.
	bothBos bool
	state   string
	// serial holds the two outcomes and the state, for each serial order.
	serial []string
}

const ownTypes = `{ myObjects { nodes { type } } }`

// clashes get two friends, and a shareable public post of Ada's.
var clashes = map[string]func(s *server, ada, bo person, post string) clash{
	"relabel and share": func(_ *server, _, _ person, post string) clash {
		return clash{
			adas:  fmt.Sprintf(`setAudience(object: %q, %s)`, post, friendsAt("MEDIUM")),
			bos:   fmt.Sprintf(`share(object: %q, %s) { id }`, post, friendsAt("LOW")),
			state: ownTypes, serial: []string{"ok DENIED []", "ok ok [{type:TEXT}]"},
		}
	},
	"block and comment": func(_ *server, _, bo person, post string) clash {
		return clash{
			adas: fmt.Sprintf(`block(user: %q)`, bo.id), bos: fmt.Sprintf(`comment(on: %q, text: "Hello") { id }`, post),
			state: `{ myObjects { nodes { object { id } } } }`, serial: []string{"ok NOT_FOUND []", "ok ok [{object:null}]"},
		}
	},
	"block and accept": func(s *server, ada, bo person, _ string) clash {
		s.must(ada, `removeFriend(user: %q)`, bo.id)
		s.must(ada, `requestFriend(user: %q)`, bo.id)
		return clash{
			adas: fmt.Sprintf(`block(user: %q)`, bo.id), bos: fmt.Sprintf(`acceptFriend(user: %q) { __typename }`, ada.id),
			state: `{ me { friends { nodes { id } } } }`, serial: []string{"ok NOT_FOUND []", "ok ok []"},
		}
	},
	"like and like": func(_ *server, _, _ person, post string) clash {
		like := fmt.Sprintf(`like(on: %q) { id }`, post)
		return clash{adas: like, bos: like, bothBos: true, state: ownTypes, serial: []string{"ok ok [{type:LIKE}]"}}
	},
	"delete and reply": func(s *server, ada, _ person, post string) clash {
		comment := s.must(ada, `comment(on: %q, text: "Hello") { id }`, post)
		return clash{
			adas: fmt.Sprintf(`deleteObject(id: %q)`, comment), bos: fmt.Sprintf(`comment(on: %q, text: "Hello") { id }`, comment),
			state: ownTypes, serial: []string{"ok NOT_FOUND []", "ok ok []"},
		}
	},
}

// Package osn forces each order of these. Here they run free, in two processes.
func TestRacesAcrossTwoServersEndInASerialOrder(t *testing.T) {
	rounds := 2
	if testdb.Long() {
		rounds = 100
	}
	onEachPair(t, func(t *testing.T, p pair) {
		people := 0
		for name, setUp := range clashes {
			ends := map[string]int{}
			for range rounds {
				people++
				ada, bo := newPerson(t, p.pool, fmt.Sprint("ada", people)), newPerson(t, p.pool, fmt.Sprint("bo", people))
				p.first.befriend(ada, bo)
				c := setUp(p.first, ada, bo, p.first.must(ada, `post(text: "Hello", shareable: true, %s) { id }`, friendsAt("UNCLASSIFIED")))
				end := c.run(p, ada, bo)
				if ends[end]++; !slices.Contains(c.serial, end) {
					t.Errorf("%s ended in %q, want one of %q", name, end, c.serial)
				}
			}
			t.Logf("%s: %v", name, ends)
		}
	})
}

func (c clash) run(p pair, ada, bo person) string {
	if c.bothBos {
		ada = bo
	}
	var (
		both     sync.WaitGroup
		outcomes = []string{"ok", "ok"}
	)
	send := func(i int, s *server, as person, mutation string) {
		if _, err := s.change(as, "%s", mutation); err != nil {
			outcomes[i] = err.Error()
		}
	}
	both.Go(func() { send(0, p.first, ada, c.adas) })
	both.Go(func() { send(1, p.second, bo, c.bos) })
	both.Wait()

	state, err := p.first.try(bo, "%s", c.state)
	if err != nil {
		return err.Error()
	}
	nodes := state[strings.Index(state, "[") : strings.Index(state, "]")+1]
	return strings.Join(append(outcomes, strings.ReplaceAll(nodes, `"`, "")), " ")
}
