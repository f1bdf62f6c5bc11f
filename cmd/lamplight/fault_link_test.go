package main

import (
	"io"
	"net"
	"net/url"
	"os"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

// A slowLink stands between a server and its database, as a network would.
type slowLink struct {
	url string
	// lag, unless nil, is called before each message goes on to the database.
	lag atomic.Pointer[func()]
}

func newSlowLink(t *testing.T, database string) *slowLink {
	t.Helper()
	config, err := pgconn.ParseConfig(database)
	check(t, err)
	dir, err := os.MkdirTemp("", "link") //nolint:usetesting // A test's own directory has too long a path for a socket.
	check(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	network, address := pgconn.NetworkAddress(dir, config.Port)
	listener, err := new(net.ListenConfig).Listen(t.Context(), network, address)
	check(t, err)
	t.Cleanup(func() { _ = listener.Close() })

	through, err := url.Parse(database)
	check(t, err)
	query := through.Query()
	query.Set("host", dir)
	through.RawQuery = query.Encode()
	l := &slowLink{url: through.String()}
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go l.relay(t, client, config)
		}
	}()
	return l
}

func (l *slowLink) relay(t *testing.T, client net.Conn, config *pgconn.Config) {
	defer client.Close()
	network, address := pgconn.NetworkAddress(config.Host, config.Port)
	database, err := config.DialFunc(t.Context(), network, address)
	if err != nil {
		return
	}
	defer database.Close()
	go func() { _, _ = io.Copy(client, database) }()
	_, _ = io.Copy(database, io.TeeReader(client, l))
}

// Write hears of each message before the database does.
func (l *slowLink) Write(message []byte) (int, error) {
	if lag := l.lag.Load(); lag != nil {
		(*lag)()
	}
	return len(message), nil
}
