package graphapi

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"github.com/lamplight/lamplight/graphapi/internal/disclosure"
	"github.com/lamplight/lamplight/osn"
)

// permit is the one check of an app's operation. It passes only if the grant
// covers all of it and conceals nothing that it could reveal, and once what it
// strikes out and discloses is on record. A refusal changes nothing. Either way it
// leaves in c what the app's log needs.
func (a *API) permit(ctx context.Context, c *call) error {
	c.scopes, c.links = nil, 0
	analysis, err := a.analyse(c.bound)
	if err != nil {
		return err
	}
	c.scopes = analysis.Scopes()
	covering, lacking := a.grant(c.viewer).Check(analysis)
	switch breach := analysis.Breach(c.viewer.Concealed()); {
	case lacking != nil:
		c.scopes = lacking.Missing
		return insufficient(lacking)
	case breach != nil:
		c.links = breach.Links
		return concealed(breach)
	case covering == 0:
		return &osn.Error{Code: codeWalledOff, Message: fmt.Sprintf(
			"the member allows this app either one set of scopes or another, and no one of them covers %s", strings.Join(c.scopes, " "))}
	}
	return a.service.Admit(ctx, c.viewer, covering, c.scopes)
}

// concealed sends no challenge, since no other token or scope would help.
func concealed(breach *disclosure.Breach) error {
	refusal := refuse(http.StatusForbidden, osn.Concealed, "%s", breach)
	extensions := &refusal.errors[0].Extensions
	extensions.Links, extensions.Paths = breach.Links.Names(), breach.Paths
	return refusal
}

func insufficient(lacking *disclosure.Shortfall) error {
	header := scopeChallenge
	if len(lacking.Missing) > 0 {
		header += fmt.Sprintf(", scope=%q", strings.Join(lacking.Missing, " "))
	}
	refusal := refuse(http.StatusForbidden, codeInsufficientScope, "%s", lacking).with("WWW-Authenticate", header)
	extensions := &refusal.errors[0].Extensions
	extensions.Missing, extensions.Paths = lacking.Missing, lacking.Paths
	return refusal
}

// Allows reports whether the viewer's scopes cover an operation, whatever its
// variables, it could reveal no concealed link, and answering it would leave the
// grant's wall as it stands. It records nothing, and is false unless query is one
// valid operation.
func (a *API) Allows(viewer osn.Viewer, query string) bool {
	document, err := a.parse(query)
	if err != nil {
		return false
	}
	op, err := document.Ahead("")
	if err != nil || !viewer.IsApp() {
		return err == nil && viewer != osn.Viewer{}
	}
	analysis := a.views.disclosure.Analyse(op)
	covering, _ := a.grant(viewer).Check(analysis)
	return covering != 0 && analysis.Reveals()&viewer.Concealed() == 0 && viewer.Settled(covering)
}
