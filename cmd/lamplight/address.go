package main

import (
	"fmt"
	"net"
	"net/url"
	"strconv"
)

const defaultListen = "127.0.0.1:8080"

// parseSiteURL vets the address at which members reach a site.
func parseSiteURL(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	switch {
	case err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "":
		return nil, fmt.Errorf("--url %q is not an http or https address, such as https://social.example.org", text)
	case u.Port() != "" && !isPort(u.Port()):
		return nil, fmt.Errorf("--url %q: a port is a number up to 65535", text)
	case u.User != nil || u.Path != "" && u.Path != "/" || u.RawQuery != "" || u.Fragment != "":
		return nil, fmt.Errorf("--url %q: give only the scheme and the host, since a site is served at the root", u.Redacted())
	}
	return &url.URL{Scheme: u.Scheme, Host: u.Host}, nil
}

// checkListen vets an address to listen on, with a clearer message than net's.
func checkListen(flag, address string) error {
	_, port, err := net.SplitHostPort(address)
	switch {
	case err != nil:
		return fmt.Errorf("%s %q is not a host and a port, such as %s", flag, address, defaultListen)
	case !isPort(port):
		return fmt.Errorf("%s %q: a port is a number up to 65535", flag, address)
	}
	return nil
}

func isPort(text string) bool {
	_, err := strconv.ParseUint(text, 10, 16)
	return err == nil
}

// localURL returns where a browser on this machine finds a listener.
func localURL(address net.Addr) *url.URL {
	host, port, _ := net.SplitHostPort(address.String())
	if net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	return &url.URL{Scheme: "http", Host: net.JoinHostPort(host, port)}
}
