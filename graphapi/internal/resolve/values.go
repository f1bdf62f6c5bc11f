package resolve

import (
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	graphql "github.com/graph-gophers/graphql-go"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// The schema's small types, and how they translate to and from osn's.

func badInput(format string, args ...any) error {
	return &osn.Error{Code: osn.BadInput, Message: fmt.Sprintf(format, args...)}
}

func idOf(id uuid.UUID) graphql.ID { return graphql.ID(id.String()) }

func parseID[S ~string](argument string, text S) (uuid.UUID, error) {
	id, err := uuid.Parse(string(text))
	if err != nil {
		return uuid.Nil, badInput("the argument %q takes an id that this API gave out, and %.64q is not one", argument, text)
	}
	return id, nil
}

func timeOf(t time.Time) graphql.Time { return graphql.Time{Time: t.UTC()} }

func nonEmpty(s string) *string {
	if s == "" {
		return nil
	}
	return &s
}

// valueOf returns the zero value for null.
func valueOf[T any](optional *T) (value T) {
	if optional != nil {
		value = *optional
	}
	return value
}

// level reads the enum Level.
type level struct{ labels.Level }

func (level) ImplementsGraphQLType(name string) bool { return name == "Level" }

func (l *level) UnmarshalGraphQL(input any) (err error) {
	name, _ := input.(string)
	l.Level, err = labels.ParseLevel(name)
	return err
}

// typesNamed reads values of the enum ObjectType.
func typesNamed(names ...string) (types labels.Types) {
	for _, name := range names {
		if t, err := labels.ParseType(name); err == nil {
			types |= labels.TypesOf(t)
		}
	}
	return types
}

// audience resolves the type Audience.
type audience struct {
	Level     labels.Level
	Groups    []string
	Shareable bool
}

func audienceOf(a *osn.Audience, shareable bool) *audience {
	if a == nil {
		return nil
	}
	return &audience{a.Level, a.Groups, shareable}
}

type audienceInput struct {
	Level  level
	Groups []string
}

func (in *audienceInput) audience() *osn.Audience {
	if in == nil {
		return nil
	}
	return &osn.Audience{Level: in.Level.Level, Groups: in.Groups}
}

// clearance resolves the type Clearance.
type clearance struct {
	Level  labels.Level
	Types  []labels.Type
	Groups []string
}

func clearanceOf(c *osn.Clearance) *clearance {
	if c == nil {
		return nil
	}
	return &clearance{c.Level, slices.Collect(c.Types.All()), c.Groups}
}

type clearanceInput struct {
	Level         level
	Types, Groups []string
}

func (in *clearanceInput) clearance() *osn.Clearance {
	if in == nil {
		return nil
	}
	return &osn.Clearance{Level: in.Level.Level, Types: typesNamed(in.Types...), Groups: in.Groups}
}

// spot resolves the type Place.
type spot struct {
	Country, City, Venue *string
	Latitude, Longitude  *float64
}

func spotOf(p *osn.Place) *spot {
	if p == nil {
		return nil
	}
	return &spot{nonEmpty(p.Country), nonEmpty(p.City), nonEmpty(p.Venue), p.Latitude, p.Longitude}
}

type placeInput struct {
	spot
	At *graphql.Time
}

func (in placeInput) place() osn.Place {
	return osn.Place{
		Country: valueOf(in.Country), City: valueOf(in.City), Venue: valueOf(in.Venue),
		Latitude: in.Latitude, Longitude: in.Longitude, At: valueOf(in.At).Time,
	}
}
