// Command spicedb compares Lamplight with SpiceDB, on the same PostgreSQL and the
// same labels: first their decisions, then their speed.
package main

import (
	"context"
	"flag"
	"log"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/lamplight/lamplight/bench/internal/world"
	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/heap"
	"github.com/lamplight/lamplight/internal/postgres"
)

func main() {
	log.SetFlags(log.Ltime)
	seed := flag.Uint64("seed", 1, "settles the graph and the random labels")
	turns := flag.Uint("turns", 7, "how often each reader is timed on each workload, for at least 0.1 s")
	if flag.Parse(); flag.NArg() > 0 || *turns == 0 {
		log.Fatal("usage: go run . [-seed N] [-turns N], with at least one turn")
	}
	heap.Reserve()
	if err := run(*seed, int(*turns)); err != nil {
		log.Fatal(err)
	}
}

// run gives each side a database on a PostgreSQL of its own making.
func run(seed uint64, turns int) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	dir, err := os.MkdirTemp("", "lamplight-spicedb-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	server, err := postgres.Start(ctx, postgres.Options{DataDir: dir, Disposable: true})
	if err != nil {
		return err
	}
	defer server.Close()
	db, err := database.Open(ctx, database.Options{URL: server.URL()})
	if err != nil {
		return err
	}
	defer db.Close()
	lab, err := world.Open(ctx, db.Pool, seed)
	if err != nil {
		return err
	}
	defer lab.Close(ctx)
	if _, err := db.Pool.Exec(ctx, `CREATE DATABASE spicedb`); err != nil {
		return err
	}
	url := strings.Replace(server.URL(), "/postgres?", "/spicedb?", 1)
	if err := migrate(ctx, url); err != nil {
		return err
	}
	// Prepared statements speed up SpiceDB's small queries and slow down its large
	// ones, so it runs once without them, which is its default, and once with.
	return withPeer(ctx, url, func(plain *peer) error {
		return withPeer(ctx, url+"&default_query_exec_mode=cache_statement", func(prepared *peer) error {
			c := comparison{setups: []setup{
				{"gRPC", plain.askAPI, true},
				{"gRPC, prepared", prepared.askAPI, true},
				{"library, prepared", prepared.askLibrary, false},
			}}
			log.Print("building the site")
			if err := c.build(ctx, lab, seed); err != nil {
				return err
			}
			log.Print("giving its labels to SpiceDB")
			if err := plain.write(ctx, url, c.site.relationships()); err != nil {
				return err
			}
			log.Print("comparing decisions")
			if err := c.printAgreement(ctx); err != nil {
				return err
			}
			log.Print("measuring")
			return c.printTimes(ctx, turns)
		})
	})
}
