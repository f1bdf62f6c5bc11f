package throttle

import (
	"net/http"
	"testing"
)

func TestClient(t *testing.T) {
	for peer, want := range map[string]string{
		"192.0.2.7:1234":          "192.0.2.7",
		"[::ffff:192.0.2.7]:99":   "192.0.2.7",
		"[2001:db8:0:1::5]:1234":  "2001:db8:0:1::/64",
		"[2001:db8:0:1:a::6]:443": "2001:db8:0:1::/64",
	} {
		if got := Client(&http.Request{RemoteAddr: peer}); got != want {
			t.Errorf("%s is the client %q, want %q", peer, got, want)
		}
	}
}
