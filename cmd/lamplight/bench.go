package main

import (
	"context"
	"time"

	"github.com/lamplight/lamplight/bench"
	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/heap"
)

type benchCmd struct {
	dataFlags
	JSON      bool          `help:"Print the results as one JSON object."`
	Out       string        `placeholder:"DIR" default:"bench-results" help:"Write results.json, results.csv and the SVG plots here. The default is ${default}; an empty name writes nothing."`
	Only      []string      `placeholder:"NAME" help:"Run only these: post, chain, scale, tree, http-tree, feed, precision, album, maf, mixed, labeler, policy."`
	Generate  int           `placeholder:"USERS" help:"Run on a synthetic graph of this size, even if one is loaded."`
	GraphName string        `placeholder:"TEXT" help:"What the results and plots call the loaded graph, such as Pokec or synthetic."`
	Locations int           `placeholder:"N" help:"Locations in the experiment on precision. The default is 150000; the paper also has 1500000."`
	Photos    int           `placeholder:"N" help:"Photos of each peer in the experiment on the album. The default is 200; the paper has 1000."`
	Seed      uint64        `placeholder:"N" default:"1" help:"Settles every random choice. The default is ${default}."`
	Time      time.Duration `placeholder:"TIME" default:"1.5s" help:"Measure each ratio of reads for this long, and the mixed workload for four times that. The default is ${default}."`
	Clients   int           `placeholder:"N" default:"8" help:"Clients in the mixed workload. The default is ${default}."`
}

func (*benchCmd) Help() string {
	return `It runs on the loaded graph or, if there is none, on a synthetic one of 15,000 users, and takes under two minutes. Its posts go into scratch schemas, so members see none of them and their data stays as it was.

Examples:

  lamplight load soc-pokec-relationships.txt.gz
  lamplight bench
  lamplight bench --only chain,tree --generate 100000 --json
  lamplight bench --only precision --locations 1500000
  lamplight bench --only album --photos 1000`
}

func (c *benchCmd) plan() bench.Options {
	return bench.Options{
		Only: c.Only, Generate: c.Generate, GraphName: c.GraphName, Locations: c.Locations, Photos: c.Photos,
		Seed: c.Seed, Time: c.Time, Clients: c.Clients, Dir: c.Out, JSON: c.JSON,
	}
}

func (c *benchCmd) Validate() error { return c.plan().Check() }

func (c *benchCmd) Run(ctx context.Context, con *console) error {
	heap.Reserve() // as the server does
	opts := c.plan()
	opts.Output, opts.Progress = con.out, con.err
	return c.withDatabase(ctx, con, func(db *database.DB) error { return bench.Run(ctx, db.Pool, opts) })
}
