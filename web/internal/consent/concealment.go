package consent

import (
	"cmp"
	"net/url"
	"slices"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
)

// Concealment is a link that the member may conceal from an app, and their choice on it.
type Concealment struct {
	Link osn.Link
	// Concealed is the choice, and Was what the grant says so far.
	Concealed, Was bool
	// Refuses names the app's operations that are refused while it is concealed,
	// and Vital says that the app calls one of them required.
	Refuses []string
	Vital   bool
	// K is how many people are behind what the app could read of this kind. It is 0 if
	// there is none. Partial says that not all of it was counted.
	K       int
	Partial bool
}

// linkWords has what stays readable, and the name of one of the things that are counted.
var linkWords = map[osn.Link]struct{ leaves, thing string }{
	osn.CommentAuthor: {"The comments themselves stay readable.", "comment"},
	osn.LikeAuthor:    {"Likes can still be counted.", "like"},
	osn.LocationOwner: {"A place’s post tells whose it is, so the app can then list no places at all.", "place"},
	osn.TagPerson:     {"Tags can still be counted.", "tag"},
}

// Title says what the link tells.
func (c Concealment) Title() string { return capitalised(c.Link.Words()) }

// Leaves says what the app still gets, as far as its permissions go.
func (c Concealment) Leaves() string { return linkWords[c.Link].leaves }

// Thing names what hangs on the link, such as "comment".
func (c Concealment) Thing() string { return linkWords[c.Link].thing }

// Concealments are the choices about one app. A form sends "conceal" for each that is ticked.
type Concealments []Concealment

// ConcealmentsOf lists the links that these scopes could reveal, and those that are concealed already.
func ConcealmentsOf(views *graphapi.Views, scopes []string, concealed osn.Links, needs graphapi.Requirements) Concealments {
	var all Concealments
	for _, link := range (views.Revealable(scopes) | concealed).List() {
		c := Concealment{Link: link, Concealed: concealed.Has(link), Was: concealed.Has(link)}
		for _, op := range needs.Operations {
			if op.Reveals.Has(link) {
				c.Refuses, c.Vital = append(c.Refuses, cmp.Or(op.Operation, "(no name)")), c.Vital || !op.Optional
			}
		}
		all = append(all, c)
	}
	return all
}

// Count tells each how many people it would hide someone among.
func (all Concealments) Count(crowds graphapi.Crowds) {
	for i := range all {
		all[i].K, all[i].Partial = crowds.K[all[i].Link], crowds.Partial
	}
}

// Restore ticks again all that is concealed so far. A stale form may have left a link
// unticked only because it was not concealed then.
func (all Concealments) Restore() {
	for i := range all {
		all[i].Concealed = all[i].Concealed || all[i].Was
	}
}

func (all Concealments) read(form url.Values) {
	for i := range all {
		all[i].Concealed = slices.Contains(form["conceal"], all[i].Link.String())
	}
}

func (all Concealments) chosen() (links osn.Links) {
	for _, c := range all {
		if c.Concealed {
			links |= osn.LinksOf(c.Link)
		}
	}
	return links
}
