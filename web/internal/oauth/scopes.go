package oauth

import (
	"slices"
	"strings"

	"github.com/zitadel/oidc/v3/pkg/oidc"

	"github.com/lamplight/lamplight/osn"
)

// myID is the view that every grant holds. Naming it alone asks for nothing more.
const myID = "my_id"

// protocolScopes are always accepted, and are no views.
var protocolScopes = []string{oidc.ScopeOpenID, oidc.ScopeProfile, oidc.ScopeOfflineAccess}

// viewsNamed returns the scopes other than the protocol's and myID. It is nil only
// if scopes names no view at all, which asks for all that there is.
func viewsNamed(scopes []string) []string {
	var views []string
	if slices.Contains(scopes, myID) {
		views = []string{}
	}
	for _, name := range scopes {
		if name != myID && !slices.Contains(protocolScopes, name) {
			views = append(views, name)
		}
	}
	return views
}

// extraScopes returns those of the protocol's scopes that answers repeat. They do
// not repeat "profile", but name the views that it stood for.
func extraScopes(scopes []string) []string {
	return slices.DeleteFunc([]string{oidc.ScopeOpenID, oidc.ScopeOfflineAccess},
		func(name string) bool { return !slices.Contains(scopes, name) })
}

// askedViews returns the least views that an app asks for with these scopes.
func (s *Server) askedViews(app osn.App, scopes []string) ([]string, *oidc.Error) {
	views := s.api.Views()
	registered, err := views.Requirements(app.Registration)
	if err != nil {
		return nil, oidc.ErrUnauthorizedClient().WithDescription(
			"the app's registered operations are not valid on this site: %s", printable(err.Error()))
	}
	asked := viewsNamed(scopes)
	if asked == nil {
		return registered.All, nil
	}
	if excess := views.Excess(registered.All, asked); len(excess) > 0 {
		return nil, oidc.ErrInvalidScope().WithDescription(
			"unknown, or beyond the app's registered operations: %s", printable(strings.Join(excess, " ")))
	}
	if slices.Contains(scopes, oidc.ScopeProfile) {
		for _, needed := range s.claimScopes() {
			if len(views.Excess(registered.All, needed)) == 0 {
				asked = append(asked, needed...)
			}
		}
	}
	return views.Least(asked), nil
}

// scopeOf says what a token carries. It is never empty, which to an app would
// mean all that it asked for.
func scopeOf(facts osn.TokenFacts) oidc.SpaceDelimitedArray {
	if scopes := slices.Concat(facts.ExtraScopes, facts.Scopes); len(scopes) > 0 {
		return scopes
	}
	return []string{myID}
}
