package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/graphapi"
)

// viewsFlag lets an operator replace the built-in security views.
type viewsFlag struct {
	Views string `placeholder:"FILE" env:"LAMPLIGHT_VIEWS" help:"Security views to use in place of the built-in ones."`
}

// readViews returns the views in the file, or the built-in ones for no file.
func (f viewsFlag) readViews() (*graphapi.Views, error) {
	if f.Views == "" {
		return graphapi.BuiltinViews(), nil
	}
	text, err := readSmallFile(f.Views)
	if err != nil {
		return nil, err
	}
	return graphapi.ParseViews(f.Views, text)
}

// checkViews is readViews for an operator, who is warned of views that others cover.
func (f viewsFlag) checkViews(con *console) (*graphapi.Views, error) {
	views, err := f.readViews()
	if err != nil || f.Views == "" {
		return views, err
	}
	for _, warning := range views.Warnings() {
		fmt.Fprintf(con.err, "lamplight: warning: %s\n", warning)
	}
	return views, nil
}

type viewsCmd struct {
	viewsFlag
	Dot bool `help:"Print a graph for Graphviz."`
}

func (*viewsCmd) Help() string {
	return `It checks the views as serve does, and needs no server and no database. "a > b c" says that a covers b and c, with no view between them; "a = b" that the two reveal the same.

Examples:

  lamplight views --views site.views
  lamplight views --dot | dot -Tsvg > views.svg`
}

func (c *viewsCmd) Run(_ context.Context, con *console) error {
	views, err := c.checkViews(con)
	if err != nil {
		return err
	}
	text := orderAsText
	if c.Dot {
		text = orderAsDot
	}
	_, err = io.WriteString(con.out, text(orderOf(views.Describe())))
	return err
}

// A rank is views that reveal the same, and the first view of each rank directly below.
type rank struct{ names, below []string }

// orderOf returns the ranks, in the order of the views file.
func orderOf(views []graphapi.ScopeDescription) []rank {
	covers := map[string][]string{}
	for _, view := range views {
		covers[view.Name] = view.Covers
	}
	var ranks []rank
	var firsts []string
	for _, view := range views {
		i := slices.IndexFunc(firsts, func(first string) bool {
			return slices.Contains(view.Covers, first) && slices.Contains(covers[first], view.Name)
		})
		if i < 0 {
			i, ranks, firsts = len(ranks), append(ranks, rank{}), append(firsts, view.Name)
		}
		ranks[i].names = append(ranks[i].names, view.Name)
	}
	for i, first := range firsts {
		lower := slices.DeleteFunc(slices.Clone(covers[first]), func(name string) bool { return !slices.Contains(firsts, name) })
		ranks[i].below = slices.DeleteFunc(slices.Clone(lower), func(name string) bool {
			return slices.ContainsFunc(lower, func(between string) bool { return slices.Contains(covers[between], name) })
		})
	}
	return ranks
}

func orderAsText(ranks []rank) string {
	var text strings.Builder
	for _, r := range ranks {
		text.WriteString(strings.Join(r.names, " = "))
		if len(r.below) > 0 {
			text.WriteString(" > " + strings.Join(r.below, " "))
		}
		text.WriteString("\n")
	}
	return text.String()
}

// orderAsDot quotes every name, since a view may be called node or graph.
func orderAsDot(ranks []rank) string {
	var text strings.Builder
	text.WriteString("digraph views {\n  rankdir=LR;\n  node [shape=box];\n")
	for _, r := range ranks {
		if len(r.names) > 1 {
			fmt.Fprintf(&text, "  %q [label=%q];\n", r.names[0], strings.Join(r.names, " = "))
		} else {
			fmt.Fprintf(&text, "  %q;\n", r.names[0])
		}
		for _, name := range r.below {
			fmt.Fprintf(&text, "  %q -> %q;\n", r.names[0], name)
		}
	}
	return text.String() + "}\n"
}
