package ui

import (
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/workbench"
)

// AppForm is the form that registers an app, or edits one. Its texts are as typed.
type AppForm struct {
	// ID is uuid.Nil for a new app.
	ID                                       uuid.UUID
	Name, Description, Redirects, Operations string
	Optional                                 []string
	Confidential                             bool
	Analysis                                 workbench.Analysis
	// Refused says what to change, if it was sent and refused.
	Refused string
}

// IsNew reports whether the form registers an app.
func (f AppForm) IsNew() bool { return f.ID == uuid.Nil }

// Developers lists the member's own apps, and registers another.
type Developers struct {
	Frame
	Apps []osn.App
	Form AppForm
	Done string
}

// OwnApp is a developer's page of one app.
type OwnApp struct {
	Frame
	App       osn.App
	Endpoints []Endpoint
	Analysis  workbench.Analysis
	Usage     workbench.Usage
	// Secret is a client secret that has just been made, or "".
	Secret, Done string
}

// Endpoint is an address that an app's code needs.
type Endpoint struct{ Name, URL string }

// EditApp changes an app's registration.
type EditApp struct {
	Frame
	App  osn.App
	Form AppForm
}

// DeleteApp asks before an app is deleted.
type DeleteApp struct {
	Frame
	App    osn.App
	Grants int
}

// Explorer tries out queries.
type Explorer struct {
	Frame
	Examples        []workbench.Example
	Text, Variables string
	// Operation names the one to run. As is the app to run it as, or uuid.Nil.
	Operation string
	As        uuid.UUID
	Apps      []osn.App
	Analysis  workbench.Analysis
	// Answer is nil until the query has been run.
	Answer *workbench.Answer
}

// SchemaReference lists the API's types and their fields.
type SchemaReference struct {
	Frame
	Types []workbench.Type
}

// ScopeReference lists the site's scopes.
type ScopeReference struct {
	Frame
	Scopes []graphapi.ScopeDescription
}

func (Developers) template() string      { return "developers" }
func (OwnApp) template() string          { return "developers-app" }
func (EditApp) template() string         { return "developers-edit" }
func (DeleteApp) template() string       { return "developers-delete" }
func (Explorer) template() string        { return "explorer" }
func (SchemaReference) template() string { return "explorer-schema" }
func (ScopeReference) template() string  { return "explorer-scopes" }
