package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/osn"
)

type explainCmd struct {
	dataFlags
	Handle   string `arg:"" help:"Who reads."`
	ObjectID string `arg:"" name:"object-id" help:"What they read: its id in the API, or the address of its page."`
}

func (*explainCmd) Help() string {
	return `It prints labels and reasons, but no content.

Example:

  lamplight explain mina 0b6f5c1e-2d3a-4b7c-8e9f-a1b2c3d4e5f6`
}

func (c *explainCmd) Run(ctx context.Context, con *console) error {
	id, err := uuid.Parse(c.ObjectID[strings.LastIndex(c.ObjectID, "/")+1:])
	if err != nil {
		return fmt.Errorf("%q is not an object's id, which is a UUID", c.ObjectID)
	}
	return c.asMember(ctx, con, c.Handle, func(site *osn.Service, v osn.Viewer) error {
		e, err := site.Explain(ctx, v, id)
		if err != nil {
			return err
		}
		for i, step := range e.Steps {
			printStep(con.out, i+1, step)
		}
		printPropagation(con.out, e.Propagation)
		_, err = fmt.Fprintf(con.out, "Read %s: %s.\n", verdict(e.Decision.Granted()), e.Decision.Reason)
		return err
	})
}

var checkTitles = map[enforcement.Check]string{
	enforcement.CheckLabel:     "FSP: may %s read",
	enforcement.CheckSource:    "NoHorDisclosure: may %s read the source,",
	enforcement.CheckShare:     "Share chain: may %s still hold a copy of",
	enforcement.CheckCeilings:  "Ceilings: may an app of %s read",
	enforcement.CheckPrecision: "Precision: do the rules let %s see",
}

func printStep(w io.Writer, number int, s osn.Step) {
	fmt.Fprintf(w, "%d. %s %s?\n", number, fmt.Sprintf(checkTitles[s.Check], s.Tested), objectName(s))
	fmt.Fprintf(w, "   label      (%v, %v, %s)", s.Audience.Level, s.Type, set(s.Audience.Groups))
	if s.LevelInForce != s.Audience.Level {
		fmt.Fprintf(w, ", raised to %v by a source", s.LevelInForce)
	}
	fmt.Fprintln(w)
	if c := s.Clearance; c != nil {
		fmt.Fprintf(w, "   clearance  (%v, %s, %s)\n", c.Level, set(slices.Collect(c.Types.All())), set(c.Groups))
	} else if s.Owner != s.Tested {
		fmt.Fprintf(w, "   clearance  none: %s is not a friend of %s\n", s.Tested, s.Owner)
	}
	fmt.Fprintf(w, "   %-9s  %s\n\n", verdict(s.Passed), s.Reason)
}

func printPropagation(w io.Writer, steps []osn.Step) {
	const maxIndent = 20
	if len(steps) == 0 {
		return
	}
	fmt.Fprintln(w, "Propagate, depth first; nothing below a denied object is read:")
	for _, s := range steps {
		indent := strings.Repeat("  ", min(s.Depth-steps[0].Depth, maxIndent))
		fmt.Fprintf(w, "   %-9s  %s%s: %s\n", verdict(s.Passed), indent, objectName(s), s.Reason)
	}
	fmt.Fprintln(w)
}

func objectName(s osn.Step) string { return fmt.Sprintf("%s's %v %s", s.Owner, s.Type, s.Object) }

func set[T any](members []T) string {
	names := make([]string, len(members))
	for i, member := range members {
		names[i] = fmt.Sprint(member)
	}
	return "{" + strings.Join(names, ", ") + "}"
}

func verdict(granted bool) string {
	if granted {
		return "granted"
	}
	return "denied"
}
