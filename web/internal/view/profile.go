package view

import (
	"context"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
)

// Field is a field of a profile.
type Field struct {
	ID    osn.ProfileField
	Title string
	// Prompt says what to write in it.
	Prompt string
	// Long says that it is likely to hold several lines.
	Long bool
	osn.ProfileEntry
}

var fields = []Field{
	{ID: osn.About, Title: "About", Prompt: "A few words about you", Long: true},
	{ID: osn.Region, Title: "Lives in", Prompt: "Your town or region"},
	{ID: osn.Work, Title: "Work", Prompt: "What you do"},
	{ID: osn.Education, Title: "Education", Prompt: "What or where you studied"},
	{ID: osn.Hobbies, Title: "Hobbies", Prompt: "What you enjoy"},
	{ID: osn.Languages, Title: "Languages", Prompt: "The languages that you speak"},
	{ID: osn.Birthday, Title: "Birthday", Prompt: "With or without the year"},
	{ID: osn.Age, Title: "Age", Prompt: "Your age"},
	{ID: osn.Gender, Title: "Gender", Prompt: "In your own words"},
	{ID: osn.Relationship, Title: "Relationship", Prompt: "In your own words"},
}

// Fields returns every field of a member's profile. One that is hidden is empty.
func Fields(ctx context.Context, snap *osn.Snapshot, member osn.Member) ([]Field, error) {
	profiles, err := snap.Profiles(ctx, []osn.Member{member})
	if err != nil {
		return nil, err
	}
	all := slices.Clone(fields)
	for i := range all {
		all[i].ProfileEntry = profiles[0][all[i].ID]
	}
	return all, nil
}

// FieldNamed returns the field with this [Field.Slug], if there is one.
func FieldNamed(slug string) (osn.ProfileField, bool) {
	i := slices.IndexFunc(fields, func(f Field) bool { return f.Slug() == slug })
	if i < 0 {
		return "", false
	}
	return fields[i].ID, true
}

// Slug names the field in addresses.
func (f Field) Slug() string { return strings.ToLower(string(f.ID)) }

// Summary says who sees the field, or is nil for all but its owner.
func (f Field) Summary() *audience.Summary { return audience.Describe(audience.Field, f.Audience) }

// FriendsOf returns a counted page of the friends of a member that the viewer may know of.
func FriendsOf(ctx context.Context, snap *osn.Snapshot, member osn.Member, first int, after string) (osn.List[Person], error) {
	lists, err := snap.Friends(ctx, []osn.Member{member}, osn.Page{First: first, After: after, Count: true})
	if err != nil {
		return osn.List[Person]{}, err
	}
	return PersonList(ctx, snap, lists[0])
}

// PersonList is [Persons] for a page of a list.
func PersonList(ctx context.Context, snap *osn.Snapshot, list osn.List[osn.Member]) (osn.List[Person], error) {
	people, err := Persons(ctx, snap, list.Items)
	return osn.List[Person]{Items: people, More: list.More, Cursor: list.Cursor, Total: list.Total}, err
}
