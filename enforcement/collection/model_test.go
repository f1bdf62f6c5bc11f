package collection_test

import (
	"fmt"
	"maps"
	"slices"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/objects"
)

// The model evaluates as the paper does: bottom up, naively, for all viewers at
// once, with sets of people on every fact. It knows nothing of demands or plans.

// set has a bit for each named person.
type set uint8

const all set = 1<<others - 2

func just(u objects.UserID) set { return 1 << u }

func (s set) audience() collection.Audience {
	var people []objects.UserID
	for u := alice; u < others; u++ {
		if s&just(u) != 0 {
			people = append(people, u)
		}
	}
	return only(people...)
}

// provenance is what one derivation allows.
type provenance struct {
	read, grant set
	// ifHidden is who reads it once each person has hidden it.
	ifHidden [others]set
}

func unrestricted() provenance {
	return provenance{all, all, [others]set{all, all, all, all, all, all}}
}

func (p provenance) and(q provenance) provenance {
	p.read &= q.read
	p.grant &= q.grant
	for u := range p.ifHidden {
		p.ifHidden[u] &= q.ifHidden[u]
	}
	return p
}

type modelRow struct {
	relation string
	peer     objects.UserID
	args     [2]collection.Value
	provenance
}

func baseRow(f storedFact) modelRow {
	row := modelRow{f.Relation.String(), f.Peer, f.Args, unrestricted()}
	row.grant = map[string]set{
		"photo": just(f.Peer), "friend": just(f.Peer) | just(f.Args[0].User()), "tag": just(f.Args[1].User()),
	}[row.relation]
	for who, readers := range f.says {
		row.read &= readers
		for hider := range others {
			if hider != who {
				row.ifHidden[hider] &= readers
			}
		}
	}
	return row
}

// model returns every row of every relation, once for each provenance that it has.
func (s *scenario) model() []modelRow {
	var rows []modelRow
	for _, f := range s.facts {
		rows = append(rows, baseRow(f))
	}
	known := map[modelRow]bool{}
	for size := -1; size != len(rows); {
		size = len(rows)
		for _, c := range s.collections {
			for _, r := range c.Rules {
				values := map[string]collection.Value{}
				if r.Rule.Head.Peer.Variable != "" {
					values[r.Rule.Head.Peer.Variable] = person(c.Owner)
				}
				satisfy(rows[:size], r.Author, r.Rule.Body, values, unrestricted(), func(values map[string]collection.Value, p provenance) {
					row := modelRow{relation: c.Name, peer: c.Owner, provenance: p}
					for i, t := range r.Rule.Head.Args {
						row.args[i] = valueOf(t, values)
					}
					row.read &= c.readers | just(c.Owner)
					row.grant &= just(c.granted) | just(c.Owner)
					if p.read&just(c.Owner) != 0 && !known[row] {
						known[row], rows = true, append(rows, row)
					}
				})
			}
		}
	}
	return rows
}

func valueOf(t collection.Term, values map[string]collection.Value) collection.Value {
	if t.Variable == "" {
		return t.Value
	}
	return values[t.Variable]
}

func satisfy(rows []modelRow, author objects.UserID, body []collection.Atom, values map[string]collection.Value, p provenance, found func(map[string]collection.Value, provenance)) {
	if len(body) == 0 {
		found(values, p)
		return
	}
	atom := body[0]
	peer := valueOf(atom.Peer, values)
	for _, row := range rows {
		if person(row.peer) != peer || row.relation != atom.Relation {
			continue
		}
		more, fits := maps.Clone(values), true
		for i, t := range atom.Args {
			if _, isBound := more[t.Variable]; !isBound && t.Variable != "" {
				more[t.Variable] = row.args[i]
			}
			fits = fits && valueOf(t, more) == row.args[i]
		}
		adds := row.provenance
		if atom.Mark == collection.Hide {
			left := row.ifHidden[author]
			fits, adds = fits && row.grant&just(author) != 0, provenance{left, just(author), [others]set{left, left, left, left, left, left}}
		}
		if fits {
			satisfy(rows, author, body[1:], more, p.and(adds), found)
		}
	}
}

func modelItems(rows []modelRow, c *storedCollection, viewer objects.UserID) []string {
	var items []string
	for _, row := range rows {
		if row.relation == c.Name && row.peer == c.Owner && row.read&just(viewer) != 0 {
			items = append(items, fmt.Sprint(row.args[:len(c.Rules[0].Rule.Head.Args)]))
		}
	}
	slices.Sort(items)
	return slices.Compact(items)
}
