package graphapi

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"github.com/lamplight/lamplight/graphapi/internal/disclosure"
	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/osn"
)

// permit is the one check of an app's operation. It passes only if the grant
// covers all of it, and once what it strikes out and discloses is on record. A
// refusal changes nothing. Either way it returns the scopes for the app's log.
func (a *API) permit(ctx context.Context, app osn.Viewer, op *operation.Operation) (scopes []string, err error) {
	analysis, err := a.analyse(op)
	if err != nil {
		return nil, err
	}
	scopes = analysis.Scopes()
	covering, lacking := a.grant(app).Check(analysis)
	switch {
	case lacking != nil:
		return lacking.Missing, insufficient(lacking)
	case covering == 0:
		return scopes, &osn.Error{Code: codeWalledOff, Message: fmt.Sprintf(
			"the member allows this app either one set of scopes or another, and no one of them covers %s", strings.Join(scopes, " "))}
	}
	return scopes, a.service.Admit(ctx, app, covering, scopes)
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
// variables, and answering it would leave the grant's wall as it stands. It
// records nothing, and is false unless query is one valid operation.
func (a *API) Allows(viewer osn.Viewer, query string) bool {
	document, err := a.parse(query)
	if err != nil {
		return false
	}
	op, err := document.Ahead("")
	if err != nil || !viewer.IsApp() {
		return err == nil && viewer != osn.Viewer{}
	}
	covering, _ := a.grant(viewer).Check(a.views.disclosure.Analyse(op))
	return covering != 0 && viewer.Settled(covering)
}
