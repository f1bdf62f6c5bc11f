package serving

import (
	"net/http"
	"testing"

	"github.com/lamplight/lamplight/internal/throttle"
)

func TestOnlyProxiesAreBelieved(t *testing.T) {
	t.Parallel()
	proxies := must(ParseProxies([]string{"127.0.0.1", " 10.1.2.3/8", "::1"}))
	for _, c := range []struct {
		peer      string
		forwarded []string
		want      string
	}{
		{"192.0.2.9:1", []string{"198.51.100.1"}, "192.0.2.9"},
		{"127.0.0.2:1", []string{"198.51.100.1"}, "127.0.0.2"},
		{"127.0.0.1:1", nil, "127.0.0.1"},
		{"127.0.0.1:1", []string{"198.51.100.1"}, "198.51.100.1"},
		{"[::ffff:127.0.0.1]:1", []string{"198.51.100.1:443"}, "198.51.100.1"},
		{"[::1]:1", []string{"2001:db8::1"}, "2001:db8::/64"},
		{"127.0.0.1:1", []string{"203.0.113.5, 10.0.0.1, 198.51.100.1, 10.0.0.2"}, "198.51.100.1"},
		{"127.0.0.1:1", []string{"203.0.113.5", "198.51.100.1"}, "198.51.100.1"},
		{"127.0.0.1:1", []string{"203.0.113.5, unknown"}, "127.0.0.1"},
		{"127.0.0.1:1", []string{"203.0.113.5,"}, "127.0.0.1"},
		{"127.0.0.1:1", []string{"10.0.0.1"}, "10.0.0.1"},
	} {
		r := &http.Request{RemoteAddr: c.peer, Header: http.Header{"X-Forwarded-For": c.forwarded, "X-Real-Ip": {"203.0.113.9"}}}
		r.RemoteAddr = proxies.client(r)
		if got := throttle.Client(r); got != c.want {
			t.Errorf("%s forwarding %q is %s, want %s", c.peer, c.forwarded, got, c.want)
		}
	}
	for _, text := range []string{"", "localhost", "127.0.0.1:80", "10.0.0.0/33", "0.0.0.0/0", "::/0"} {
		if _, err := ParseProxies([]string{text}); err == nil {
			t.Errorf("%q was taken for a proxy", text)
		}
	}
}
