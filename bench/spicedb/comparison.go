package main

import (
	"context"
	"fmt"
	"os"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/lamplight/lamplight/bench/internal/world"
)

// comparison is one site, as Lamplight and SpiceDB each hold it.
type comparison struct {
	setups    []setup
	home      *world.Site
	site      *site
	random    *randomWorld
	workloads []workload
}

func (c *comparison) build(ctx context.Context, lab *world.Lab, seed uint64) (err error) {
	if c.home, err = generateSite(ctx, lab, seed); err != nil {
		return err
	}
	if c.workloads, err = addWorkloads(ctx, c.home); err != nil {
		return err
	}
	if c.random, err = newRandomWorld(ctx, c.home.Service, seed); err != nil {
		return err
	}
	if _, err := c.home.Pool.Exec(ctx, `VACUUM ANALYZE`); err != nil {
		return err
	}
	c.site, err = readSite(ctx, c.home.Pool)
	return err
}

func (c *comparison) printAgreement(ctx context.Context) error {
	readers := []reader{lamplight(c.home.Service)}
	for _, s := range c.setups {
		readers = append(readers, s.readers()...)
	}
	decisions, denials, err := agree(ctx, readers, c.random.questions(c.site))
	if err == nil {
		fmt.Printf("Under random labels, both agree on all %d decisions, of which %d are denials.\n\n", decisions, denials)
	}
	return err
}

func (c *comparison) printTimes(ctx context.Context, turns int) error {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "Median ms on a synthetic graph of %d users. Lamplight fetches and decides; SpiceDB only decides.\n\n", users)
	fmt.Fprintln(table, "read\tLamplight\trows alone\tSpiceDB by\trules\taudiences\tsets")
	for _, w := range c.workloads {
		questions := w.questions(c.site)
		readers := []reader{lamplight(c.home.Service), unchecked(c.home.Pool)}
		var setups []setup
		for _, s := range c.setups {
			if s.bulk || len(questions[0].post.tree) == 0 {
				setups, readers = append(setups, s), append(readers, s.readers()...)
			}
		}
		times, err := measure(ctx, readers, questions, turns)
		if err != nil {
			return fmt.Errorf("%s: %w", w.name, err)
		}
		start := fmt.Sprintf("%s\t%.3f\t%.3f", w.name, ms(times[0]), ms(times[1]))
		cells := each(times[2:], func(t time.Duration) string { return fmt.Sprintf("%.2f (%.1f×)", ms(t), ms(t)/ms(times[0])) })
		for _, s := range setups {
			n := len(s.readers())
			fmt.Fprintf(table, "%s\t%s\t%s\n", start, s.name, strings.Join(cells[:n], "\t"))
			start, cells = "\t\t", cells[n:]
		}
	}
	return table.Flush()
}

func ms(d time.Duration) float64 { return d.Seconds() * 1000 }
