package web

import (
	"net/http"
	"strings"
	"time"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/throttle"
)

// attempts limits how often one client may try to sign in or up, and how often
// anyone may guess at one handle. Its methods return how long to wait, or 0 to go ahead.
// The zero value limits nothing.
type attempts struct {
	byClient, byHandle, signUps *throttle.Throttle
}

func limitedAttempts() attempts {
	return attempts{
		byClient: throttle.New(limits.SignInsByClient),
		byHandle: throttle.New(limits.SignInsByHandle),
		signUps:  throttle.New(limits.SignUpsByClient),
	}
}

func (a attempts) withPassword(r *http.Request, handle string) time.Duration {
	if wait := a.byClient.Take(throttle.Client(r), time.Now()); wait > 0 {
		return wait
	}
	return a.byHandle.Take(handleKey(handle), time.Now())
}

// withLink ignores the handle's limit, so that a member whose password is being
// guessed at can still get in.
func (a attempts) withLink(r *http.Request) time.Duration {
	return a.byClient.Take(throttle.Client(r), time.Now())
}

func (a attempts) toJoin(r *http.Request) time.Duration {
	return a.signUps.Take(throttle.Client(r), time.Now())
}

func (a attempts) succeeded(handle string) { a.byHandle.Reset(handleKey(handle)) }

// handleKey is the same for all spellings that sign in as one member.
func handleKey(handle string) string {
	return strings.ToLower(strings.TrimPrefix(strings.TrimSpace(handle), "@"))
}
