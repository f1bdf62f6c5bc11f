package export

import (
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

// The types here and beside their loaders are the export's JSON. They name each
// field that goes out, so nothing joins an export by being added to package osn.

type person struct {
	ID     uuid.UUID `json:"id"`
	Handle string    `json:"handle"`
	Name   string    `json:"name"`
}

func personOf(m osn.Member) person { return person{m.ID, m.Handle, m.Name} }

// label is an audience or, with types, a clearance.
type label struct {
	Level  string   `json:"level"`
	Groups []string `json:"groups"`
	Types  []string `json:"types,omitzero"`
}

func audienceOf(a *osn.Audience) *label {
	if a == nil {
		return nil
	}
	return &label{Level: a.Level.String(), Groups: a.Groups}
}

func clearanceOf(c *osn.Clearance) *label {
	if c == nil {
		return nil
	}
	l := &label{Level: c.Level.String(), Groups: c.Groups, Types: []string{}}
	for t := range c.Types.All() {
		l.Types = append(l.Types, t.String())
	}
	return l
}

type file struct {
	// Path is from the top of the archive.
	Path    string `json:"path"`
	Alt     string `json:"alt"`
	IsVideo bool   `json:"-"`

	id uuid.UUID
}

func fileOf(m osn.Media) file {
	_, extension, _ := strings.Cut(m.ContentType, "/")
	return file{Path: "media/" + m.ID.String() + "." + extension, Alt: m.Alt, IsVideo: m.IsVideo(), id: m.ID}
}

// dated is a sign-in or a token.
type dated struct {
	Name string    `json:"name"`
	At   time.Time `json:"at"`
}

func datedOf(t osn.Token) dated { return dated{t.Name, t.CreatedAt} }

// mapped never returns nil, so that an empty list is [] in JSON.
func mapped[T, U any](all []T, f func(T) U) []U {
	out := make([]U, len(all))
	for i, element := range all {
		out[i] = f(element)
	}
	return out
}
