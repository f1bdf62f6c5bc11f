// Package trips counts round trips to PostgreSQL, for tests and benchmarks.
package trips

import (
	"bytes"
	"context"
	"encoding/binary"
	"net"
	"sync/atomic"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// Counter counts round trips on the wire: each time that statements are sent to
// run, however many go together. BEGIN and COMMIT are statements too. What a
// warm pool would not repeat is left out: connecting, pings, and preparing a
// statement for the connection's cache.
type Counter struct{ count atomic.Int64 }

// Watch makes the counter count for the pools that are opened with config.
func (c *Counter) Watch(config *pgxpool.Config) {
	config.ConnConfig.AfterNetConnect = func(_ context.Context, _ *pgconn.Config, conn net.Conn) (net.Conn, error) {
		return countedConn{conn, c}, nil
	}
}

// During returns the number of round trips that the pool made while f ran.
func (c *Counter) During(f func()) int {
	before := c.count.Load()
	f()
	return int(c.count.Load() - before)
}

type countedConn struct {
	net.Conn
	trips *Counter
}

// NetConn lets the pool look at the socket, as it does without this wrapper.
func (c countedConn) NetConn() net.Conn { return c.Conn }

// Write relies on pgx sending whole messages, and a batch in one piece.
func (c countedConn) Write(messages []byte) (int, error) {
	if asksForWork(messages) {
		c.trips.count.Add(1)
	}
	return c.Conn.Write(messages)
}

// asksForWork reads messages of PostgreSQL's protocol: a type, then a length
// that includes itself. The startup message has no type, and begins with 0.
func asksForWork(messages []byte) bool {
	const header = 5
	for len(messages) >= header && messages[0] != 0 {
		end := 1 + int(binary.BigEndian.Uint32(messages[1:]))
		if end < header || end > len(messages) {
			return false
		}
		switch kind, body := messages[0], messages[header:end]; {
		case kind == 'E', // Execute
			kind == 'Q' && !bytes.HasPrefix(body, []byte("-- ping\x00")), // Query
			kind == 'P' && bytes.HasPrefix(body, []byte{0}):              // Parse with no name, so never cached
			return true
		}
		messages = messages[end:]
	}
	return false
}
