//go:build !unix

package database

import (
	"net"
	"time"
)

// isQuiet cannot look at the socket here, so it trusts a connection that was
// used a moment ago.
func isQuiet(_ net.Conn, idle time.Duration) bool { return idle < time.Second }
