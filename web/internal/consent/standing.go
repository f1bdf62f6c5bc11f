package consent

import (
	"slices"
	"time"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
)

// Standing is what a connected app may ask, and how much of that it has used.
type Standing struct {
	// Always holds the permissions outside any wall.
	Always []Held
	Wall   []WallSide
	// Seen holds what its answered operations have needed, even if it may no longer ask it.
	Seen []Permission
	// Unused holds the open permissions that could go without any of those being refused.
	Unused []Permission
	// Concealed holds the links that it may not learn.
	Concealed []osn.Link
}

// Held is a permission that an app has.
type Held struct {
	Permission
	// OnlyFor holds the titles of the lesser permissions that would have done so far, if any would.
	OnlyFor []string
}

// WallSide is one side of an "either this or that".
type WallSide struct {
	Held   []Held
	Closed bool
}

// StandingOf describes a connection.
func StandingOf(views *graphapi.Views, c osn.Connection) Standing {
	s := Standing{Concealed: c.Grant.Concealed.List()}
	granted := slices.Concat(c.Grant.Scopes, slices.Concat(c.Grant.Sides...))
	instead := map[string][]string{}
	for _, unneeded := range views.Unneeded(Names(granted), c.Seen) {
		instead[unneeded.Name] = Titles(views, unneeded.Instead)
	}
	held := func(scopes []osn.Scope) []Held {
		var all []Held
		for _, scope := range scopes {
			all = append(all, Held{Describe(views, scope), instead[scope.Name]})
		}
		return all
	}
	s.Always = held(c.Grant.Scopes)
	for i, side := range c.Grant.Sides {
		s.Wall = append(s.Wall, WallSide{held(side), c.Struck[i]})
	}
	for _, h := range s.Open() {
		if lesser, unneeded := instead[h.Name]; unneeded && len(lesser) == 0 {
			s.Unused = append(s.Unused, h.Permission)
		}
	}
	for _, name := range c.Seen {
		s.Seen = append(s.Seen, named(views, name))
	}
	return s
}

// OpenScopes returns a connection's scopes, less those on a side that is closed.
func OpenScopes(c osn.Connection) []osn.Scope {
	open := slices.Clone(c.Grant.Scopes)
	for i, side := range c.Grant.Sides {
		for _, scope := range side {
			if !c.Struck[i] && !slices.Contains(open, scope) {
				open = append(open, scope)
			}
		}
	}
	return open
}

// Open lists all that the app can still ask.
func (s Standing) Open() []Held {
	open := slices.Clone(s.Always)
	for _, side := range s.Wall {
		if !side.Closed {
			open = append(open, side.Held...)
		}
	}
	return open
}

// Writes reports whether the app can still change anything.
func (s Standing) Writes() bool {
	return slices.ContainsFunc(s.Open(), func(h Held) bool { return h.Writes })
}

// Settled reports whether the app has closed a side of its wall.
func (s Standing) Settled() bool {
	return slices.ContainsFunc(s.Wall, func(side WallSide) bool { return side.Closed })
}

// Request is an operation that an app has sent.
type Request struct {
	At time.Time
	// Refusal says why it was refused, or is empty.
	Refusal string
	// About holds the titles of the permissions that it used or lacked, or of the concealed links that it could have learned.
	About     []string
	Operation string
}

var refusals = map[osn.Code]string{
	"INSUFFICIENT_SCOPE": "You have not allowed this",
	osn.WalledOff:        "Closed by your “either this or that”",
	osn.Concealed:        "You conceal this",
	osn.Limit:            "It asked for too much at once",
	osn.Denied:           "It may not do this",
	osn.Internal:         "The fault was on our side",
}

// Requests puts an app's log into words, and parts it into what was answered and what was not.
func Requests(views *graphapi.Views, log []osn.AppRequest) (answered, refused []Request) {
	for _, entry := range log {
		r := Request{At: entry.At, About: Titles(views, entry.Scopes), Operation: entry.Operation}
		if entry.Refusal == "" {
			answered = append(answered, r)
			continue
		}
		if entry.Refusal == osn.Concealed {
			r.About = nil
			for _, link := range entry.Links.List() {
				r.About = append(r.About, capitalised(link.Words()))
			}
		}
		if r.Refusal = refusals[entry.Refusal]; r.Refusal == "" {
			r.Refusal = "The app made a mistake"
		}
		refused = append(refused, r)
	}
	return answered, refused
}
