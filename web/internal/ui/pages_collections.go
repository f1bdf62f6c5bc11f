package ui

import (
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/collections"
	"github.com/lamplight/lamplight/web/internal/view"
)

// Shelf is a page of a list of collections.
type Shelf struct {
	Frame
	Covers []collections.Cover
	Paging view.Paging
}

// OwnCollections lists the member's own collections.
type OwnCollections struct{ Shelf }

// Recipes lists the ways to start one.
func (OwnCollections) Recipes() []audience.Option { return collections.Recipes() }

// Contributions lists the collections on which the member holds a right.
type Contributions struct {
	Shelf
	// Stopped are the rules of theirs that no longer run, wherever those are.
	Stopped []osn.CollectionRule
}

// CollectionsOf lists a member's collections, for anyone.
type CollectionsOf struct {
	Shelf
	Person view.Person
}

// NewCollection is the form that makes a collection with its first rules.
type NewCollection struct {
	Frame
	Name, Refused string
	Recipe        collections.Recipe
	Picker        audience.Picker
	Snapshot      bool
}

// InCollection starts each page of one collection.
type InCollection struct {
	Frame
	Collection collections.Collection
}

// Gallery shows what a collection holds for the member.
type Gallery struct {
	InCollection
	Contents collections.Contents
	// Refused says why no snapshot was taken.
	Refused string
}

// CollectionWhy says why an item is in a collection.
type CollectionWhy struct {
	InCollection
	collections.Why
}

// CollectionRules lists a collection's rules, and offers the recipes.
type CollectionRules struct {
	InCollection
	Rules   []collections.Rule
	Recipe  collections.Recipe
	Refused string
}

// RuleEditor is the form in which a collection's rule is written.
type RuleEditor struct {
	InCollection
	Text, Refused string
	// Preview is nil while there is no text.
	Preview *collections.Preview
}

// Examples lists the rules to start from.
func (e RuleEditor) Examples() []collections.Example {
	return collections.Examples(e.Collection.Collection, e.Me.Handle)
}

// Contributors lists the rights on a collection, and offers to give one.
type Contributors struct {
	InCollection
	Contributors []collections.Contributor
	Form         collections.RightForm
	Refused      string
}

// CollectionSettings has a form for a collection's audience, and one for its name.
type CollectionSettings struct {
	InCollection
	Picker                       audience.Picker
	Name                         string
	AudienceRefused, NameRefused string
}

func (OwnCollections) template() string     { return "collections" }
func (Contributions) template() string      { return "collections-contributions" }
func (CollectionsOf) template() string      { return "profile-collections" }
func (NewCollection) template() string      { return "collection-new" }
func (Gallery) template() string            { return "collection" }
func (CollectionWhy) template() string      { return "collection-why" }
func (CollectionRules) template() string    { return "collection-rules" }
func (RuleEditor) template() string         { return "collection-editor" }
func (Contributors) template() string       { return "collection-contributors" }
func (CollectionSettings) template() string { return "collection-settings" }
