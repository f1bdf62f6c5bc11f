// Package bench repeats the experiments of the papers behind Lamplight, and
// measures what access control costs over the database's own floor.
//
// It changes nothing of a site's: what it posts lies in scratch schemas that no
// server reads. So it is safe beside a running server, though each slows the other.
package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/bench/internal/report"
	"github.com/lamplight/lamplight/bench/internal/world"
	"github.com/lamplight/lamplight/internal/synthetic"
)

// An experiment builds what it needs, and relies on no other. Where it returns a
// [world.TooSmallError], the report says so and the others still run.
type experiment struct {
	name, title string
	// onGraph says that it needs the graph under test, which is then in [session.site].
	onGraph bool
	run     func(context.Context, *session, *report.Experiment) error
}

var experiments = []experiment{
	{"post", "One post", true, measurePost},
	{"chain", "Share chains (LAMP, Figure 3a)", true, measureChains},
	{"scale", "A large graph against a small one", true, measureScale},
	{"tree", "Dependency trees (LAMP, Figure 3b)", true, measureTrees},
	{"http-tree", "Trees over HTTP", true, measureHTTPTrees},
	{"feed", "The first page of the feed", false, measureFeeds},
	{"precision", "Location precision (Bouncer, Figures 9 and 10)", false, measureWhereabouts},
	{"album", "The photo album (WebdamLog, Figure 5)", true, measureAlbums},
	{"maf", "Master, aggregators and followers (WebdamLog, Figure 3)", false, measurePyramids},
	{"mixed", "A mixed workload over HTTP", true, measureMixed},
	{"labeler", "Labelling queries (disclosure paper, Figure 5)", false, measureLabelers},
	{"policy", "Checking policies (disclosure paper, Figure 6)", false, measurePolicies},
}

// Options says what to run, and where the results go. A zero field takes its default.
type Options struct {
	// Only names the experiments to run. The default is all.
	Only []string
	// Generate asks for a synthetic graph with this many users. The default is the
	// loaded graph or, if there is none, a synthetic one of 15,000.
	Generate int
	// GraphName is what the results call the loaded graph.
	GraphName string
	// Locations is how many the experiment on precision has. The default is 150,000.
	Locations int
	// Photos is how many each peer has in the experiment on the album. The default is 200.
	Photos int
	// Seed settles the graph and every random choice.
	Seed uint64
	// Time is how long each ratio of reads is measured for. The default is 1.5 seconds.
	Time time.Duration
	// Clients is how many requests of the mixed workload are under way at once. The default is 8.
	Clients int

	// Dir gets results.json, results.csv and the plots. By default no file is written.
	Dir string
	// Output gets the results as tables or, with JSON, as one object.
	Output io.Writer
	JSON   bool
	// Progress hears of each step.
	Progress io.Writer
}

const (
	defaultTime    = 1500 * time.Millisecond
	defaultClients = 8
	maxClients     = 256
	minLocations   = 1_000
	maxLocations   = 15_000_000
	maxPhotos      = 2_000
)

// Check reports the first option that [Run] would refuse.
func (o Options) Check() error {
	names := make([]string, len(experiments))
	for i, e := range experiments {
		names[i] = e.name
	}
	for _, name := range o.Only {
		if !slices.Contains(names, name) {
			return fmt.Errorf("there is no experiment %q; choose from %s", name, strings.Join(names, ", "))
		}
	}
	switch {
	case o.Generate != 0 && (o.Generate < synthetic.MinUsers || o.Generate > synthetic.MaxUsers):
		return errors.New(report.Sprintf("a generated graph has %d to %d users", synthetic.MinUsers, synthetic.MaxUsers))
	case o.Locations != 0 && (o.Locations < minLocations || o.Locations > maxLocations):
		return errors.New(report.Sprintf("there can be %d to %d locations", minLocations, maxLocations))
	case o.Photos < 0 || o.Photos > maxPhotos:
		return errors.New(report.Sprintf("a peer can have 1 to %d photos", maxPhotos))
	case o.Time < 0:
		return errors.New("the time cannot be negative")
	case o.Clients < 0 || o.Clients > maxClients:
		return fmt.Errorf("there can be 1 to %d clients", maxClients)
	}
	return nil
}

// Run runs the experiments on a migrated database. A goal that is missed is a
// result, but a read that gets the wrong answer is an error.
func Run(ctx context.Context, pool *pgxpool.Pool, opts Options) error {
	return run(ctx, pool, opts, fullSizes)
}

func run(ctx context.Context, pool *pgxpool.Pool, opts Options, sizes sizes) (err error) {
	if err := opts.Check(); err != nil {
		return err
	}
	opts.Time, opts.Clients = cmp.Or(opts.Time, defaultTime), cmp.Or(opts.Clients, defaultClients)
	opts.Output, opts.Progress = cmp.Or(opts.Output, io.Discard), cmp.Or(opts.Progress, io.Discard)
	if opts.Dir != "" {
		if err := os.MkdirAll(opts.Dir, 0o750); err != nil {
			return fmt.Errorf("make the folder for the results: %w", err)
		}
	}
	s := &session{Options: opts, sizes: sizes, report: report.Report{Started: time.Now().UTC(), Seed: opts.Seed}}
	if s.report.Machine, err = describeMachine(ctx, pool); err != nil {
		return err
	}
	if s.lab, err = world.Open(ctx, pool, opts.Seed); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.lab.Close(ctx)) }()

	for _, e := range experiments {
		if len(opts.Only) > 0 && !slices.Contains(opts.Only, e.name) {
			continue
		}
		if err := s.conduct(ctx, e); err != nil {
			return fmt.Errorf("experiment %s: %w", e.name, err)
		}
	}
	s.report.Seconds = time.Since(s.report.Started).Seconds()
	return s.publish()
}
