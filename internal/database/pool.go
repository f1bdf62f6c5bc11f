package database

import (
	"cmp"
	"context"
	"runtime"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
)

const (
	connectTimeout = 10 * time.Second
	pingTimeout    = 5 * time.Second
	// longIdle is how long a connection may rest before a firewall may have
	// dropped it without a word.
	longIdle = 30 * time.Second
)

// requestTimeouts make PostgreSQL give up by itself, even if the server that asked
// has gone. A statement ends a little before its request would.
var requestTimeouts = map[string]string{
	"statement_timeout":                   "25s",
	"lock_timeout":                        "10s",
	"idle_in_transaction_session_timeout": "30s",
}

const serverName = "lamplight server"

// RequestPool returns a new pool like this one, but with timeouts that suit
// requests, unless the URL set its own. Loads, backups and migrations must not use it.
func RequestPool(ctx context.Context, like *pgxpool.Pool) (*pgxpool.Pool, error) {
	config := like.Config()
	params := config.ConnConfig.RuntimeParams
	for name, timeout := range requestTimeouts {
		params[name] = cmp.Or(params[name], timeout)
	}
	// By this connection a load, or a move to Citus, knows that a server is running.
	config.MinConns, params["application_name"] = max(config.MinConns, 1), serverName
	return pgxpool.NewWithConfig(context.WithoutCancel(ctx), config)
}

// PoolConfig is how Lamplight and its tests connect. The URL may set the pool's
// size with pool_max_conns. No error holds a password.
func PoolConfig(url string) (*pgxpool.Config, error) {
	config, err := parseURL(url)
	if err != nil {
		return nil, err
	}
	if !strings.Contains(url, "pool_max_conns=") {
		// Enough to keep each core busy while commits wait for the disk, and few
		// enough that several processes fit in PostgreSQL's default of 100.
		config.MaxConns = int32(min(max(4*runtime.NumCPU(), 12), 32))
	}
	config.PingTimeout = pingTimeout
	// A restart shows on the socket, so finding it costs no round trip.
	config.ShouldPing = func(_ context.Context, p pgxpool.ShouldPingParams) bool {
		return p.IdleDuration > longIdle || !isQuiet(p.Conn.PgConn().Conn(), p.IdleDuration)
	}

	conn := config.ConnConfig
	if conn.ConnectTimeout == 0 {
		conn.ConnectTimeout = connectTimeout
	}
	// Compiling a query takes longer than any of ours takes to run.
	conn.RuntimeParams["jit"] = "off"
	// A prepared statement keeps its plan. One that was made while a table was
	// tiny would read all of it for each request, however large it had grown.
	conn.RuntimeParams["enable_seqscan"] = "off"
	conn.RuntimeParams["client_encoding"] = "UTF8"
	if conn.RuntimeParams["application_name"] == "" {
		conn.RuntimeParams["application_name"] = "lamplight"
	}
	return config, nil
}
