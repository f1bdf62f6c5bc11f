package oauth

import (
	"context"
	"encoding/base64"
	"errors"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/google/uuid"
	"github.com/zitadel/oidc/v3/pkg/oidc"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn"
)

// signedInAfter is the parameter of an id that stands for prompt=login and max_age.
const signedInAfter = "signed_in_after"

// challengeShape is that of a SHA-256 in base64url.
var challengeShape = regexp.MustCompile(`^[A-Za-z0-9_-]{43}$`)

// Request is what an app asks of a member.
type Request struct {
	App uuid.UUID
	// Scopes are the least views that it asks for, all within its registered operations.
	Scopes      []string
	RedirectURI string
}

// request is an authorization request whose app and redirect address are right.
type request struct {
	Request
	state, nonce, challenge string
	extraScopes             []string
	// notBefore, unless zero, is when the member's session may have begun at the earliest.
	notBefore time.Time
}

// id returns the request itself, encoded, so that nothing is stored for a visitor.
// It needs no signature: it is vetted again wherever it is used, so a forged one
// can ask only what its forger could have asked in the open.
func (r *request) id() string {
	form := url.Values{
		"response_type": {string(oidc.ResponseTypeCode)}, "client_id": {r.App.String()}, "redirect_uri": {r.RedirectURI},
		"code_challenge": {r.challenge}, "code_challenge_method": {string(oidc.CodeChallengeMethodS256)},
		"state": {r.state}, "nonce": {r.nonce},
		// Naming the views keeps a later change of operations from adding to them.
		"scope": {strings.Join(slices.Concat(r.extraScopes, r.Scopes, []string{myID}), " ")},
	}
	if !r.notBefore.IsZero() {
		form.Set(signedInAfter, r.notBefore.UTC().Format(time.RFC3339Nano))
	}
	return base64.RawURLEncoding.EncodeToString([]byte(form.Encode()))
}

// requestByID returns [osn.ErrNotFound] unless id is a request that the app may still make.
func (s *Server) requestByID(ctx context.Context, id string) (*request, error) {
	query, err := base64.RawURLEncoding.DecodeString(id)
	if err != nil {
		return nil, osn.ErrNotFound
	}
	form, err := url.ParseQuery(string(query))
	if err != nil {
		return nil, osn.ErrNotFound
	}
	r, refused, err := s.readRequest(ctx, form)
	if _, misdirected := errors.AsType[MisdirectedError](err); misdirected || refused != nil {
		return nil, osn.ErrNotFound
	}
	if err == nil && form.Has(signedInAfter) && r.notBefore.UnmarshalText([]byte(form.Get(signedInAfter))) != nil {
		return nil, osn.ErrNotFound
	}
	return r, err
}

// readRequest vets an authorization request. With a refusal, which is for the app,
// it still returns where to send that.
func (s *Server) readRequest(ctx context.Context, form url.Values) (r *request, refused *oidc.Error, err error) {
	if len(form["client_id"]) != 1 || len(form["redirect_uri"]) != 1 {
		return nil, nil, MisdirectedError("The request needs one client_id and one redirect_uri.")
	}
	app, err := s.service.Client(ctx, clientID(form.Get("client_id")))
	switch {
	case errors.Is(err, osn.ErrNotFound):
		return nil, nil, MisdirectedError("No app on this site has that client_id. It may have been deleted.")
	case err != nil:
		return nil, nil, err
	case !isRegistered(form.Get("redirect_uri"), app.RedirectURIs):
		return nil, nil, MisdirectedError("Its redirect_uri is not one of the addresses that the app has registered.")
	}

	scopes := strings.Fields(form.Get("scope"))
	r = &request{
		Request: Request{App: app.ID, RedirectURI: form.Get("redirect_uri")},
		state:   form.Get("state"), nonce: form.Get("nonce"), challenge: form.Get("code_challenge"), extraScopes: extraScopes(scopes),
	}
	if refused = vetParameters(form); refused == nil {
		r.Scopes, refused = s.askedViews(app, scopes)
	}
	return r, refused, nil
}

// clientID returns uuid.Nil, which no app has, for all but an id's usual spelling.
func clientID(text string) uuid.UUID {
	if id, err := uuid.Parse(text); err == nil && id.String() == text {
		return id
	}
	return uuid.Nil
}

func vetParameters(form url.Values) *oidc.Error {
	if refused := vetRepeats(form); refused != nil {
		return refused
	}
	nonce, mode, prompts := form.Get("nonce"), form.Get("response_mode"), strings.Fields(form.Get("prompt"))
	_, hasMaxAge := maxAge(form)
	switch {
	case form.Get("request") != "":
		return oidc.ErrRequestNotSupported().WithDescription("send the parameters themselves")
	case form.Get("request_uri") != "":
		return &oidc.Error{ErrorType: requestURINotSupported, Description: "send the parameters themselves"}
	case form.Get("response_type") == "":
		return invalidRequest("response_type is missing")
	case form.Get("response_type") != string(oidc.ResponseTypeCode):
		return &oidc.Error{ErrorType: unsupportedResponseType, Description: "response_type must be code"}
	case mode != "" && mode != string(oidc.ResponseModeQuery):
		return invalidRequest("response_mode must be query")
	case !challengeShape.MatchString(form.Get("code_challenge")):
		return invalidRequest("PKCE is required: code_challenge must be a SHA-256 in base64url, 43 characters long")
	case form.Get("code_challenge_method") != string(oidc.CodeChallengeMethodS256):
		return invalidRequest("code_challenge_method must be S256")
	case len(form.Get("state")) > limits.StateLength:
		return invalidRequest("state is longer than %d bytes", limits.StateLength)
	case len(nonce) > limits.NonceLength || !utf8.ValidString(nonce) || strings.ContainsFunc(nonce, unicode.IsControl):
		return invalidRequest("nonce must be text of at most %d bytes", limits.NonceLength)
	case slices.Contains(prompts, oidc.PromptNone) && len(prompts) > 1:
		return invalidRequest("prompt=none cannot be combined with other values")
	case form.Get("max_age") != "" && !hasMaxAge:
		return invalidRequest("max_age must be a number of seconds")
	}
	return nil
}

func maxAge(form url.Values) (time.Duration, bool) {
	seconds, err := strconv.ParseUint(form.Get("max_age"), 10, 32)
	return time.Duration(seconds) * time.Second, err == nil
}
