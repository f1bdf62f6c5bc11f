package disclosure

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// A Guard is one kind of read whose answer can change when a link is rewired.
//
// Guards look at single atoms, before folding. That is enough for any number of
// queries and any join of their answers: what no guard stops is computed from
// columns that are the same however the link is wired.
type Guard struct {
	Links    osn.Links
	Relation string
	// Columns are those that an atom must not select on or return. With none,
	// even the existence of a row tells.
	Columns []string
	// On, unless empty, is the relation of the row that has the field.
	On string
	// SparesPosts exempts a location that is known to hang directly under a post.
	SparesPosts bool
	// Always keeps the guard on a row that is known to be the member's, where it tells of other rows' links.
	Always bool
}

const (
	commentAuthor osn.Links = 1 << osn.CommentAuthor
	likeAuthor    osn.Links = 1 << osn.LikeAuthor
	locationOwner osn.Links = 1 << osn.LocationOwner
	tagPerson     osn.Links = 1 << osn.TagPerson
)

var linkTypes = [...]labels.Type{
	osn.CommentAuthor: labels.Comment, osn.LikeAuthor: labels.Like, osn.LocationOwner: labels.Location, osn.TagPerson: labels.Tag,
}

// TypeOf returns the type of the objects that a link joins to people. Their relation is named after it.
func TypeOf(link osn.Link) labels.Type { return linkTypes[link] }

// Guards returns every way to learn a link.
func Guards() []Guard {
	person := []string{"owner", "whose"}
	return []Guard{
		{Links: commentAuthor, Relation: "Comment", Columns: person},
		{Links: likeAuthor, Relation: "Like", Columns: person},
		{Links: tagPerson, Relation: "Tag", Columns: person},
		{Links: locationOwner, Relation: "Location", Columns: person},

		// People tag only themselves and their friends.
		{Links: tagPerson, Relation: "Tag", Columns: []string{"author"}},

		// A location's owner is its parent's, which tells both ways. So does a precision that
		// the app can compare with that of the same person's other locations.
		{Links: locationOwner, Relation: "Location", Columns: []string{"parent", "under"}},
		{Links: commentAuthor, Relation: "Location", Columns: person, SparesPosts: true},
		{Links: commentAuthor, Relation: "Location", Columns: []string{"precision", "city", "venue", "latitude", "longitude"}, SparesPosts: true},
		// Unless someone has chosen otherwise, only the member's own locations have coordinates.
		{Links: locationOwner, Relation: "Location", Columns: []string{"precision", "latitude", "longitude"}},

		// Nobody is told of their own comment or like, or of another's tag.
		{Links: commentAuthor | likeAuthor | tagPerson, Relation: "Notification"},

		// Only the member's own objects show their label.
		{Links: commentAuthor, Relation: "Label", On: "Comment"},
		{Links: likeAuthor, Relation: "Label", On: "Like"},
		{Links: tagPerson, Relation: "Label", On: "Tag"},
		{Links: locationOwner, Relation: "Label", On: "Location"},
		{Links: commentAuthor, Relation: "Label", On: "Location", SparesPosts: true},

		// A rule can join on any link, and be too costly because of one.
		{Links: osn.AllLinks, Relation: "Collection", Columns: []string{"items", "people", "partial"}, Always: true},

		// These work only on what is the member's.
		{Links: commentAuthor, Relation: "Edit"},
		{Links: commentAuthor, Relation: "NewLocation"},
		{Links: osn.AllLinks, Relation: "Deletion"},
		// A repeat returns the id of the first.
		{Links: likeAuthor, Relation: "NewLike"},
		{Links: tagPerson, Relation: "NewTag"},
	}
}

// Guarded returns the same views with other guards, to measure what each one does and costs.
func (v *Views) Guarded(guards []Guard) *Views {
	other := *v
	other.guards, other.steps = guards, new(sync.Map)
	return &other
}

// touches reports whether an atom makes the guard's kind of read, on whatever row.
func (g *Guard) touches(a atom) bool {
	return a.Relation == g.Relation && (g.Columns == nil || slices.ContainsFunc(g.Columns, func(column string) bool {
		_, named := a.Terms[column]
		return named
	}))
}

// spares reports whether the path to a row has settled what the guard would keep from it.
// The field that finds a row to be the member's own is guarded itself, unless it has just made that row.
func (g *Guard) spares(on row, scan *atom) bool {
	ofThisRow := g.On != "" || on.isOf(g.Relation) && (scan == nil || scan.Relation != g.Relation)
	return ofThisRow && (g.SparesPosts && on.depth == 1 || on.isMine() && !g.Always)
}

// revealed returns the links that a query with this body tells of, when a field asks it on a row.
// The field reads other rows through scan, unless that is nil.
func (v *Views) revealed(body []atom, on row, scan *atom) (links osn.Links) {
	for _, a := range body {
		for i := range v.guards {
			g := &v.guards[i]
			if g.touches(a) && (g.On == "" || on.isOf(g.On)) && !g.spares(on, scan) {
				links |= g.Links
			}
		}
	}
	return links
}

// Reveals returns the links that the operation's answer can depend on.
func (a *Analysis) Reveals() osn.Links { return a.reveals }

// A Breach is how an operation would tell of concealed links.
type Breach struct {
	Links osn.Links
	// Paths holds the fields that would, in the order of the operation, and Fields those of each link.
	Paths  [][]string
	Fields map[osn.Link][][]string
}

// Breach returns nil, at the cost of one AND, if the operation tells of none of these links.
func (a *Analysis) Breach(concealed osn.Links) *Breach {
	if a.reveals&concealed == 0 {
		return nil
	}
	b := &Breach{Links: a.reveals & concealed, Fields: map[osn.Link][][]string{}}
	for _, r := range a.reads {
		var links osn.Links
		for _, s := range r.steps {
			links |= s.reveals & concealed
		}
		for _, link := range links.List() {
			b.Fields[link] = append(b.Fields[link], r.path)
		}
		if links != 0 {
			b.Paths = append(b.Paths, r.path)
		}
	}
	return b
}

// String explains the breach to an app's developer.
func (b *Breach) String() string {
	var parts []string
	for _, link := range b.Links.List() {
		parts = append(parts, fmt.Sprintf("%s (%s), which %s could reveal", link, link.Words(), someOf(b.Fields[link])))
	}
	return "The member conceals " + strings.Join(parts, "; and ") + "."
}

// Revealable returns the links that an operation within these scopes might tell of.
func (v *Views) Revealable(scopes []string) (links osn.Links) {
	for _, a := range v.exposed(scopes) {
		for _, g := range v.guards {
			if g.touches(a) {
				links |= g.Links
			}
		}
	}
	return links
}

// Reaches reports whether these scopes read any rows of a link's objects under the
// member's own posts, and under their friends'.
func (v *Views) Reaches(scopes []string, link osn.Link) (mine, friends bool) {
	for _, a := range v.exposed(scopes) {
		if under := a.Terms["under"]; strings.EqualFold(a.Relation, TypeOf(link).String()) {
			mine, friends = mine || !under.Constant || under.Text == me, friends || !under.Constant || under.Text == friend
		}
	}
	return mine, friends
}

// exposed returns the atom of each known scope, with only the columns that it fixes or shows.
func (v *Views) exposed(scopes []string) []atom {
	var atoms []atom
	for _, name := range scopes {
		view, err := v.labeler.View(name)
		if err != nil {
			continue
		}
		q := view.Query()
		a := atom{Relation: q.Body()[0].Relation, Terms: terms{}}
		for column, term := range q.Body()[0].Terms {
			if term.Constant || slices.Contains(q.Head(), term.Text) {
				a.Terms[column] = term
			}
		}
		atoms = append(atoms, a)
	}
	return atoms
}
