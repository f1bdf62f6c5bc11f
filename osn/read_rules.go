package osn

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/cursor"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Rule is a precision rule that the viewer made, or that is derived from one of theirs.
type Rule struct {
	ID uuid.UUID
	// A delegated rule has only its own conditions here, and the token that it gives
	// now, which its sources may have lowered.
	RuleTerms
	// Licensee is set where User is, and AppName where App is.
	Licensee  *Member
	AppName   string
	CreatedAt time.Time
}

// Delegation is a rule that has been passed on.
type Delegation struct {
	Rule
	// Owner's are the locations.
	Owner *Member
	// The rest is set only for the owner. Root is their own rule at the top of the chain,
	// and Through is who passed it on from there, down to this rule's maker.
	Root    uuid.UUID
	Through []*Member
}

// PrecisionRules is all that the viewer has said of how exactly locations are seen.
type PrecisionRules struct {
	Default precision.Level
	// Own are for the viewer's locations, and PassedOn for other people's. The oldest come first.
	Own      []Rule
	PassedOn []Delegation
}

// PrecisionRules returns the viewer's default and the rules that they have made. Those
// for a former friend are left out while a block hides that person.
func (s *Snapshot) PrecisionRules(ctx context.Context) (PrecisionRules, error) {
	return serveInPerson(s, func() (PrecisionRules, error) {
		var (
			all   PrecisionRules
			rules []*store.Rule
		)
		s.facts.wantGroups()
		s.tx.RulesBy(s.viewer.user, func(p precision.Policy, made []*store.Rule) { all.Default, rules = p.Default, made })
		if err := s.tx.Flush(ctx); err != nil {
			return PrecisionRules{}, err
		}
		shown, err := s.showRules(ctx, rules)
		for i, d := range shown {
			switch r := rules[i]; {
			case r.Above != nil:
				all.PassedOn = append(all.PassedOn, d)
			case r.Licensee.User == 0 || d.Licensee != nil:
				all.Own = append(all.Own, d.Rule)
			}
		}
		return all, err
	})
}

// Delegations lists who was given access to the viewer's locations through whom, newest
// first. A rule that is passed on across a block gives nothing, is left out, and ends with the block.
func (s *Snapshot) Delegations(ctx context.Context, page Page) (List[Delegation], error) {
	return serveInPerson(s, func() (List[Delegation], error) {
		before, err := page.objectsAfter(limits.Page)
		if err != nil {
			return List[Delegation]{}, err
		}
		if err := s.facts.load(ctx); err != nil {
			return List[Delegation]{}, err
		}
		var (
			rest  []*store.Rule
			total int
		)
		me := s.viewer.user
		hidden := slices.Collect(maps.Keys(s.facts.blocks[me]))
		s.tx.Delegations(me, hidden, before, page.First+1, func(rules []*store.Rule) { rest = rules })
		if page.Count {
			s.tx.CountDelegations(me, hidden, &total)
		}
		if err := s.tx.Flush(ctx); err != nil {
			return List[Delegation]{}, err
		}
		list := cut(page, rest, total, func(r *store.Rule) string { return cursor.Object(r.CreatedAt, r.ID) })
		items, err := s.showRules(ctx, list.Items)
		return List[Delegation]{Items: items, More: list.More, Cursor: list.Cursor, Total: list.Total}, err
	})
}

// showRules returns rules that the viewer made or owns.
func (s *Snapshot) showRules(ctx context.Context, rules []*store.Rule) ([]Delegation, error) {
	var apps []uuid.UUID
	for _, r := range rules {
		if r.Licensee.App != uuid.Nil {
			apps = append(apps, r.Licensee.App)
		}
	}
	appNames := map[uuid.UUID]string{}
	if len(apps) > 0 {
		s.tx.Apps(apps, func(a *store.App) { appNames[a.ID] = a.Name })
	}
	people, err := s.peopleOf(ctx, rules)
	if err != nil {
		return nil, err
	}
	return mapped(rules, func(r *store.Rule) Delegation {
		to := r.Licensee
		d := Delegation{Owner: people(r.Owner), Rule: Rule{
			ID: r.ID, RuleTerms: termsOf(r), Licensee: people(to.User), AppName: appNames[to.App], CreatedAt: r.CreatedAt,
		}}
		d.User, d.App = valueOr(d.Licensee, Member{}).ID, to.App
		if names := s.groupNames(to.Group); len(names) > 0 {
			d.Group = names[0]
		}
		if chain := r.Chain(); r.Owner == s.viewer.user {
			d.Root, d.Through = chain[0].ID, mapped(chain[1:], func(link *store.Rule) *Member { return people(link.Maker) })
		}
		return d
	}), nil
}

// peopleOf loads everyone on the rules' chains, and returns how to find those whom the viewer can see.
func (s *Snapshot) peopleOf(ctx context.Context, rules []*store.Rule) (func(objects.UserID) *Member, error) {
	var keys []objects.UserID
	for _, r := range rules {
		keys = append(keys, r.Licensee.User)
		for _, link := range r.Chain() {
			keys = append(keys, link.Maker)
		}
	}
	members, err := s.members(ctx, keys)
	byKey := map[objects.UserID]*Member{}
	for i, m := range members {
		byKey[keys[i]] = m
	}
	return func(key objects.UserID) *Member { return byKey[key] }, err
}
