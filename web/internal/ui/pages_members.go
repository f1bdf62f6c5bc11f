package ui

import (
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/consent"
	"github.com/lamplight/lamplight/web/internal/preview"
	"github.com/lamplight/lamplight/web/internal/view"
)

// AppByline says which app a page is about. All of it is its developer's own text.
type AppByline struct {
	ID                uuid.UUID
	Name, Description string
	// Developer is nil where the member cannot be told.
	Developer *view.Person
}

// BylineOf names an app.
func BylineOf(app osn.App) AppByline {
	byline := AppByline{ID: app.ID, Name: app.Name, Description: app.Description}
	if app.Developer != nil {
		byline.Developer = new(view.PersonOf(app.Developer))
	}
	return byline
}

// Avatar gives the app an initial and a colour.
func (a AppByline) Avatar() view.Person { return view.Person{Name: a.Name, Handle: a.ID.String()} }

// URL is the address of the member's page on the app.
func (a AppByline) URL() string { return "/apps/" + a.ID.String() }

// Consent asks whether to connect an app.
type Consent struct {
	Frame
	App AppByline
	// Destination says where the answer sends the member, and RedirectURI is its address.
	Destination, RedirectURI string
	Form                     *consent.Form
	// Preview is nil while the choices make no grant. Unsampled holds the titles of what it leaves out.
	Preview   *preview.Preview
	Unsampled []string
	Refused   string
}

// Navigation is empty, since the page is one question that waits for its answer.
func (Consent) Navigation() []Section { return nil }

// Connected is an app that the member has connected.
type Connected struct {
	App   AppByline
	Since time.Time
	consent.Standing
}

// ConnectedApps lists the member's apps.
type ConnectedApps struct {
	Frame
	Apps []Connected
	Done string
}

// ConnectedApp shows what one app may do and has done.
type ConnectedApp struct {
	Frame
	Connected
	Limits             consent.Limits
	Concealments       consent.Concealments
	Answered, Refusals Requests
	Done, Refused      string
}

// Requests is a list from an app's log, newest first.
type Requests []consent.Request

const latestRequests = 3

// Latest lists those that show at first.
func (r Requests) Latest() Requests { return r[:min(len(r), latestRequests)] }

// Earlier lists the rest.
func (r Requests) Earlier() Requests { return r[len(r.Latest()):] }

// Settings holds what a member sets for all apps, and their personal tokens.
type Settings struct {
	Frame
	Ceilings []audience.Option
	Tokens   []osn.Token
	// TokenName is the name that was typed, and Secret that of a token which has just been made.
	TokenName, Secret string
	// CeilingRefused and TokenRefused say what to change in each form.
	Done, CeilingRefused, TokenRefused string
}

func (Consent) template() string       { return "consent" }
func (ConnectedApps) template() string { return "connected-apps" }
func (ConnectedApp) template() string  { return "connected-app" }
func (Settings) template() string      { return "settings" }
