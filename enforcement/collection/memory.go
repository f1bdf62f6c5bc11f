package collection

import (
	"context"
	"slices"

	"github.com/lamplight/lamplight/objects"
)

// Memory is a [Census] that holds everything in memory, with explicit sets of
// readers as in the paper. It knows no blocks. Its zero value is empty, and it
// can be read from several goroutines while nothing changes it.
type Memory struct {
	// facts files each fact under every pattern that it matches.
	facts       map[Fact][]*memoryFact
	last        *memoryGuard
	collections map[objects.UserID][]memoryCollection
}

// Say is one person's say in who reads a fact. Who can waive it by hiding the fact.
type Say struct {
	Who     objects.UserID
	Readers Audience
}

type memoryFact struct {
	Fact
	guard *memoryGuard
	gone  bool
}

// memoryGuard is shared by facts that were added in a row, and is decided once for them.
type memoryGuard struct{ says []Say }

type memoryCollection struct {
	*Definition
	readers Audience
	granted []objects.UserID
}

// Add adds a fact, which those read whom every say admits. If the fact is
// there, it replaces the says.
func (m *Memory) Add(f Fact, says ...Say) {
	if m.last == nil || !slices.EqualFunc(says, m.last.says, sameSay) {
		m.last = &memoryGuard{slices.Clone(says)}
	}
	if known := m.facts[f]; known != nil {
		known[0].guard, known[0].gone = m.last, false
		return
	}
	if m.facts == nil {
		m.facts = map[Fact][]*memoryFact{}
	}
	stored := &memoryFact{Fact: f, guard: m.last}
	patterns := [][2]Value{{}, f.Args}
	if len(f.Relation.columns()) > 1 {
		patterns = append(patterns, [2]Value{0: f.Args[0]}, [2]Value{1: f.Args[1]})
	}
	for _, f.Args = range patterns {
		m.facts[f] = append(m.facts[f], stored)
	}
}

func sameSay(a, b Say) bool {
	return a.Who == b.Who && a.Readers.AllBut == b.Readers.AllBut && slices.Equal(a.Readers.People, b.Readers.People)
}

// Remove removes a fact. Its says still hold for snapshots that remember it.
func (m *Memory) Remove(f Fact) {
	if known := m.facts[f]; known != nil {
		known[0].gone = true
	}
}

// Define adds a collection, with its label and those besides its owner who hold
// GRANT. It replaces the owner's collection of that name. Each needs an ID of its own.
func (m *Memory) Define(d *Definition, readers Audience, granted ...objects.UserID) {
	if m.collections == nil {
		m.collections = map[objects.UserID][]memoryCollection{}
	}
	others := slices.DeleteFunc(m.collections[d.Owner], func(c memoryCollection) bool { return sameName(c.Name, d.Name) })
	m.collections[d.Owner] = append(others, memoryCollection{d, readers, granted})
}

// Facts implements [Source].
func (m *Memory) Facts(_ context.Context, queries []Query) ([][]Fact, error) {
	answers := make([][]Fact, len(queries))
	for i, q := range queries {
		answers[i] = m.answer(q)
	}
	return answers, nil
}

func (m *Memory) answer(q Query) (found []Fact) {
	var decided *memoryGuard
	var passes bool
	for _, pattern := range q.Patterns {
		for _, f := range m.facts[pattern] {
			if f.guard != decided {
				decided, passes = f.guard, f.guard.meets(q.Demand)
			}
			if !passes || f.gone && !q.Remembered || q.Demand.Hider != 0 && !f.OwnedBy(q.Demand.Hider) {
				continue
			}
			if found = append(found, f.Fact); len(found) > q.Limit {
				return found
			}
		}
	}
	return found
}

func (g *memoryGuard) meets(d Demand) bool {
	for _, say := range g.says {
		if !say.Readers.hasAll(d.Full) || say.Who != d.Hider && !say.Readers.hasAll(d.Waived) {
			return false
		}
	}
	return true
}

// Collections implements [Source].
func (m *Memory) Collections(_ context.Context, entries []Entry) ([]*Definition, error) {
	answers := make([]*Definition, len(entries))
	for i, e := range entries {
		c, found := m.collection(e)
		shut := slices.ContainsFunc(e.Demand.Full, func(u objects.UserID) bool { return u != e.Owner && !c.readers.Has(u) })
		hider := e.Demand.Hider
		if found && !shut && (hider == 0 || hider == e.Owner || slices.Contains(c.granted, hider)) {
			answers[i] = c.Definition
		} else if !found && e.Remembered {
			answers[i] = &Definition{ID: e.ID, Owner: e.Owner}
		}
	}
	return answers, nil
}

func (m *Memory) collection(e Entry) (memoryCollection, bool) {
	for _, c := range m.collections[e.Owner] {
		if e.ID == (ID{}) && sameName(c.Name, e.Name) || e.ID != (ID{}) && c.ID == e.ID {
			return c, true
		}
	}
	return memoryCollection{}, false
}

// Audiences implements [Census].
func (m *Memory) Audiences(_ context.Context, guards []Guard, _, _ int) ([]*Audience, error) {
	type alike struct {
		guard *memoryGuard
		hider objects.UserID
	}
	shared := map[alike]*Audience{}
	answers := make([]*Audience, len(guards))
	for i, g := range guards {
		known := m.facts[g.Fact]
		if known == nil {
			answers[i] = m.collectionAudience(g)
			continue
		}
		key := alike{known[0].guard, g.Hider}
		if shared[key] == nil {
			shared[key] = key.guard.audience(g.Hider)
		}
		answers[i] = shared[key]
	}
	return answers, nil
}

func (g *memoryGuard) audience(hider objects.UserID) *Audience {
	audience := AllBut()
	for _, say := range g.says {
		if hider == 0 || say.Who != hider {
			audience = audience.And(say.Readers)
		}
	}
	return &audience
}

func (m *Memory) collectionAudience(g Guard) *Audience {
	switch c, found := m.collection(Entry{Owner: g.Owner, ID: g.Collection}); {
	case g.Hider == g.Owner, found && g.Hider != 0:
		return new(AllBut())
	case !found:
		return &Audience{}
	case c.readers.AllBut:
		return new(AllBut(Only(c.readers.People...).And(AllBut(c.Owner)).People...))
	default:
		return new(Only(append([]objects.UserID{c.Owner}, c.readers.People...)...))
	}
}
