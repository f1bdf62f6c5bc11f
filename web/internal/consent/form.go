package consent

import (
	"crypto/sha256"
	"fmt"
	"net/url"
	"slices"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
)

// Question is an app's request for a member's consent.
type Question struct {
	// Member is the handle of who is asked, and Groups are theirs.
	Member string
	Groups []string
	// Needs are those of the app's registration as it is now.
	Needs graphapi.Requirements
	Asked []string
	// Earlier is what the member has granted this app so far, or nil.
	Earlier *osn.Connection
}

// Item is one permission that is asked for, and the member's choice on it.
type Item struct {
	Permission
	// For names the optional operations that need it. It is empty if the app cannot do without.
	For      []string
	Required bool
	// New says that the member's earlier grant does not allow it, and Closed that the
	// reason is their "either this or that".
	New, Closed bool

	Allowed bool
	Side    Side

	scope osn.Scope
}

// Declinable reports whether the member may allow the rest without it. An app that is
// connected already cannot make them give more by calling it required.
func (i Item) Declinable() bool { return !i.Required || i.New }

// Form is the consent form. It sends "allow" for each declinable item that is ticked,
// "side.NAME" for each item, the fields of [Limits] and [Concealments], and "shown".
type Form struct {
	Items        []Item
	Limits       Limits
	Concealments Concealments
	// Shown stands for all that the member is asked, by which a form that was
	// filled in before any of it changed is known.
	Shown string
	// Again says that the app is connected already, and WallLost that the member's
	// "either this or that" does not fit what it asks now.
	Again, WallLost bool
	// Dropped holds the titles of what the earlier grant allows, and the app does not ask for now.
	Dropped []string

	views *graphapi.Views
	// scopes names all that the site has, and replaces is the version of the earlier grant.
	scopes   []string
	replaces string
	// wall holds the sides of the earlier grant, and heldBack those and all that was declined.
	wall     [][]string
	heldBack []string
}

// NewForm returns the form with the choices that it starts from: the member's earlier
// ones if there are any, and otherwise all that is asked, under the usual limits.
func NewForm(views *graphapi.Views, q Question) (*Form, error) {
	f := &Form{views: views, Again: q.Earlier != nil && len(q.Asked) > 0}
	for _, scope := range views.Describe() {
		f.scopes = append(f.scopes, scope.Name)
	}
	if err := f.offer(q.Needs, q.Asked); err != nil {
		return nil, err
	}
	var earlier osn.Grant
	if q.Earlier != nil {
		earlier, f.replaces = q.Earlier.Grant, q.Earlier.Version
	}
	if f.Again {
		f.startFrom(*q.Earlier)
		held := Names(slices.Concat(earlier.Scopes, slices.Concat(earlier.Sides...)))
		f.Dropped = Titles(views, views.Excess(Names(scopesOf(f.Items)), held))
	}
	f.Limits = LimitsOf(earlier, len(f.Writing()) > 0, q.Groups)
	if len(q.Asked) > 0 { // Merely signing in leaves an earlier grant as it is.
		f.Concealments = ConcealmentsOf(views, Names(scopesOf(f.Items)), earlier.Concealed, q.Needs)
	}
	f.Shown = fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%q %#v %#v %#v", q.Member, f.Items, f.Limits, f.Concealments)))
	return f, nil
}

// offer lists what was asked and the operations still need, the required part first.
func (f *Form) offer(needs graphapi.Requirements, asked []string) error {
	required := f.common(needs.Required, asked)
	names, users := slices.Clone(required), map[string][]string{}
	for _, op := range needs.Operations {
		if !op.Optional {
			continue
		}
		for _, name := range f.views.Excess(required, f.common(op.Scopes, asked)) {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
			users[name] = append(users[name], op.Operation)
		}
	}
	for _, name := range names {
		scopes, err := f.views.Scopes([]string{name})
		if err != nil {
			return fmt.Errorf("offer a scope: %w", err)
		}
		for _, scope := range scopes {
			f.Items = append(f.Items, Item{
				Permission: Describe(f.views, scope), For: users[name], Required: slices.Contains(required, name),
				Allowed: true, scope: scope,
			})
		}
	}
	return nil
}

// common returns the fewest scopes that allow what both a and b allow.
func (f *Form) common(a, b []string) []string {
	var both []string
	for _, name := range f.scopes {
		if covers(f.views, a, name) && covers(f.views, b, name) && !covers(f.views, nil, name) {
			both = append(both, name)
		}
	}
	return f.views.Least(both)
}

// Reading lists the items that read.
func (f *Form) Reading() []Item { return f.where(func(i Item) bool { return !i.Writes }) }

// Writing lists the items that write.
func (f *Form) Writing() []Item { return f.where(func(i Item) bool { return i.Writes }) }

// ReadingBeyond gives the titles of what is allowed to be read, and these scopes do not cover.
func (f *Form) ReadingBeyond(scopes []string) []string {
	var titles []string
	for _, item := range f.Reading() {
		if item.Allowed && !covers(f.views, scopes, item.Name) {
			titles = append(titles, item.Title)
		}
	}
	return titles
}

// AsksMore reports whether a connected app asks for anything that it does not have.
func (f *Form) AsksMore() bool {
	return slices.ContainsFunc(f.Items, func(i Item) bool { return i.New && !i.Closed })
}

func (f *Form) where(keep func(Item) bool) []Item {
	return slices.DeleteFunc(slices.Clone(f.Items), func(i Item) bool { return !keep(i) })
}

// Read takes the choices that were sent, right or wrong. Only what is on offer can be chosen.
func (f *Form) Read(form url.Values) {
	for i := range f.Items {
		item := &f.Items[i]
		item.Allowed = !item.Declinable() || slices.Contains(form["allow"], item.Name)
		item.Side = Side(form.Get("side." + item.Name))
	}
	f.Limits.Read(form)
	f.Concealments.read(form)
}

// Grant returns what the member has chosen, or an [osn.Error] that says what to change.
// A choice that would not do what it seems to is refused.
func (f *Form) Grant() (osn.Grant, error) {
	grant, err := f.Limits.Chosen()
	if err != nil {
		return osn.Grant{}, err
	}
	allowed := f.where(func(i Item) bool { return i.Allowed })
	declined := f.where(func(i Item) bool { return !i.Allowed })
	for _, item := range declined {
		if wider, ok := f.including(allowed, item); ok {
			return osn.Grant{}, mend(fmt.Sprintf("“%s” includes “%s”. Untick both, or neither", wider.Title, item.Title))
		}
	}
	grant.Declined = f.views.Excess(Names(scopesOf(allowed)), slices.Concat(f.heldBack, Names(scopesOf(declined))))
	if grant.Sides, err = f.sides(); err != nil {
		return osn.Grant{}, err
	}
	// A narrower scope stays beside a wider one, so that it outlasts that being taken away.
	grant.Scopes, grant.Concealed, grant.Replaces = scopesOf(f.on(Always)), f.Concealments.chosen(), &f.replaces
	return grant, nil
}

// including finds one among items that allows all that part does.
func (f *Form) including(items []Item, part Item) (Item, bool) {
	for _, item := range items {
		if covers(f.views, []string{item.Name}, part.Name) {
			return item, true
		}
	}
	return Item{}, false
}

func scopesOf(items []Item) []osn.Scope {
	scopes := make([]osn.Scope, len(items))
	for i, item := range items {
		scopes[i] = item.scope
	}
	return scopes
}
