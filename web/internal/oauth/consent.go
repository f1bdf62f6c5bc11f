package oauth

import (
	"context"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/zitadel/oidc/v3/pkg/oidc"

	"github.com/lamplight/lamplight/osn"
)

// Next is where an authorization request goes on to.
type Next struct {
	// Refusal, if set, is an address of the app's that tells it why not.
	Refusal string
	// Otherwise the member is to be asked about the request with this ID, and with
	// SignInAgain must first prove who they are, although they have a session.
	ID          string
	SignInAgain bool
}

// Authorize vets an authorization request, and stores nothing. signedIn is when the
// browser's session began, or zero if it has none. A request that cannot be
// answered to its app is a [MisdirectedError].
//
// Members are asked each time, so prompt=none never succeeds.
func (s *Server) Authorize(ctx context.Context, form url.Values, signedIn time.Time) (Next, error) {
	r, refused, err := s.readRequest(ctx, form)
	if err != nil {
		return Next{}, err
	}
	return s.next(r, refused, form, signedIn), nil
}

func (s *Server) next(r *request, refused *oidc.Error, form url.Values, signedIn time.Time) Next {
	prompts := strings.Fields(form.Get("prompt"))
	age, limited := maxAge(form)
	tooOld := limited && (age == 0 || time.Since(signedIn) > age)
	demanded := slices.Contains(prompts, oidc.PromptLogin) || slices.Contains(prompts, oidc.PromptSelectAccount)
	again := !signedIn.IsZero() && (tooOld || demanded)

	switch silent := slices.Contains(prompts, oidc.PromptNone); {
	case refused != nil:
	case silent && (again || signedIn.IsZero()):
		refused = oidc.ErrLoginRequired().WithDescription("the member must sign in")
	case silent:
		refused = &oidc.Error{ErrorType: consentRequired, Description: "the member is asked each time; use a refresh token to stay connected"}
	default:
		if again {
			// Any later session will do. Both times are the database's, so no clocks need agree.
			r.notBefore = signedIn.Add(time.Microsecond)
		}
		return Next{ID: r.id(), SignInAgain: again}
	}
	return Next{Refusal: s.refuse(r, refused)}
}

// Pending returns the request with this id. It is [osn.ErrNotFound] if there is
// none, or if the app's registration no longer allows it.
func (s *Server) Pending(ctx context.Context, id string) (Request, error) {
	r, err := s.requestByID(ctx, id)
	if err != nil {
		return Request{}, err
	}
	return r.Request, nil
}

// Approve connects the app with this grant, and returns the app's address with a
// code. The grant may hold less than the request asks for, and never more. If the
// viewer has not signed in again as the app wished, nothing is granted, and the
// address says so.
func (s *Server) Approve(ctx context.Context, viewer osn.Viewer, id string, grant osn.Grant) (redirect string, err error) {
	r, err := s.requestByID(ctx, id)
	if err != nil {
		return "", err
	}
	if viewer.SignedInAt().Before(r.notBefore) {
		return s.refuse(r, oidc.ErrLoginRequired().WithDescription("the member did not sign in again")), nil
	}
	var granted []string
	for _, scope := range slices.Concat(grant.Scopes, slices.Concat(grant.Sides...)) {
		granted = append(granted, scope.Name)
	}
	if excess := s.api.Views().Excess(r.Scopes, viewsNamed(granted)); len(excess) > 0 {
		return "", &osn.Error{Code: osn.BadInput, Message: "the app did not ask for " + strings.Join(excess, ", ")}
	}
	code, err := s.service.Authorize(ctx, viewer, osn.CodeRequest{
		App: r.App, RedirectURI: r.RedirectURI, Challenge: r.challenge, Nonce: r.nonce, ExtraScopes: r.extraScopes,
		SignInOnly: len(r.Scopes) == 0,
	}, grant)
	if err != nil {
		return "", err
	}
	return s.answer(r, url.Values{"code": {code}}), nil
}

// Deny returns the app's address that tells it no. An earlier grant stays as it is.
func (s *Server) Deny(ctx context.Context, id string) (redirect string, err error) {
	r, err := s.requestByID(ctx, id)
	if err != nil {
		return "", err
	}
	return s.refuse(r, oidc.ErrAccessDenied().WithDescription("the member declined")), nil
}
