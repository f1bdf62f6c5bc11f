package web

import (
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/lamplight/lamplight/web/internal/throttle"
)

// attempts limits how often one client may try to sign in, and how often anyone
// may guess at one handle. Its methods return how long to wait, or 0 to go ahead.
// The zero value limits nothing.
type attempts struct {
	byClient, byHandle *throttle.Throttle
}

// A household, or everyone behind a proxy, is one client, so that limit is the looser.
func limitedAttempts() attempts {
	return attempts{byClient: throttle.New(30, 2*time.Second), byHandle: throttle.New(10, 30*time.Second)}
}

func (a attempts) withPassword(r *http.Request, handle string) time.Duration {
	if wait := a.byClient.Take(clientKey(r), time.Now()); wait > 0 {
		return wait
	}
	return a.byHandle.Take(handleKey(handle), time.Now())
}

// withLink ignores the handle's limit, so that a member whose password is being
// guessed at can still get in.
func (a attempts) withLink(r *http.Request) time.Duration {
	return a.byClient.Take(clientKey(r), time.Now())
}

func (a attempts) succeeded(handle string) { a.byHandle.Reset(handleKey(handle)) }

// clientKey names the peer, taking an IPv6 network as one. Anyone can write
// X-Forwarded-For, so it is not read.
func clientKey(r *http.Request) string {
	peer, err := netip.ParseAddrPort(r.RemoteAddr)
	if err != nil {
		return r.RemoteAddr
	}
	address := peer.Addr().Unmap()
	if address.Is6() {
		return netip.PrefixFrom(address, 64).Masked().String()
	}
	return address.String()
}

// handleKey is the same for all spellings that sign in as one member.
func handleKey(handle string) string {
	return strings.ToLower(strings.TrimPrefix(strings.TrimSpace(handle), "@"))
}
