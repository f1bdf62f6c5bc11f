// Package postgres runs a private PostgreSQL server in a data directory that
// any number of processes may share. The first to arrive starts the server,
// each restarts it if it dies, and the last to leave stops it.
//
// The data directory holds:
//
//	postgres/      the cluster, with the server's socket inside it
//	postgres.new/  a cluster that initdb has not finished; never used
//	postgres.log   the server's log
//	control.lock   held by whoever is starting or stopping the server
//	clients.lock   shared by every process that uses the server
//	running.lock   inherited, and so held, by every process of the server
//
// The kernel drops these locks when their holders die, so no crash leaves one
// stale, and nothing depends on a process id that may have been reused.
package postgres

import "log/slog"

// MinMajor is the oldest major version of PostgreSQL that Lamplight runs on.
const MinMajor = 15

// Options says where and how to run the server.
type Options struct {
	// DataDir is created if need be.
	DataDir string
	// Log hears of downloads and restarts. It may be nil.
	Log *slog.Logger
	// Disposable trades durability for speed, for tests. On Linux the server
	// then also dies with the process that started it.
	Disposable bool
}
