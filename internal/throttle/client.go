package throttle

import (
	"net/http"
	"net/netip"
)

// Client is the key of whoever sent r, taking an IPv6 network as one. Anyone can
// write X-Forwarded-For, so only RemoteAddr is read.
func Client(r *http.Request) string {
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
