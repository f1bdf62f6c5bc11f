package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"golang.org/x/term"

	"github.com/lamplight/lamplight/graphapi"
)

type discloseCmd struct {
	Queries []string `arg:"" optional:"" name:"query" help:"A query's text, a file of queries, a folder of .graphql files, or - for standard input, which is the default."`
	viewsFlag
	Schema  string  `placeholder:"FILE" xor:"mode" help:"Relations of your own. The queries are then Datalog, and --views is required."`
	List    bool    `xor:"mode" help:"List the scopes in plain words, and label nothing."`
	Expect  *string `placeholder:"\"A B\"|FILE" xor:"mode" help:"Fail if the operations need more than these scopes, or those in this file."`
	Explain bool    `help:"Also print the conjunctive queries that are labelled."`
	JSON    bool    `name:"json" help:"Print the result as JSON."`
}

func (*discloseCmd) Help() string {
	return `It needs no server and no database. A GraphQL operation gets the least scopes that cover it
for any value of its variables. One that no scopes cover is reported as not answerable.
It also names the links that an operation could reveal, which a member may conceal.
All the files share their fragments.

Examples:

  lamplight disclose '{ me { friends { nodes { name birthday } } } }'
  lamplight disclose --json operations.graphql
  lamplight disclose src --expect "friends_name friends_birthday"
  lamplight disclose --list
  lamplight disclose --schema meetings.schema --views meetings.views "Q1(x) :- Meetings(x, 'Cathy')"`
}

// Validate is called by kong, which reports its error as bad usage.
func (c *discloseCmd) Validate() error {
	switch {
	case c.Schema != "" && c.Views == "":
		return errors.New("--schema needs --views, since the built-in views are not over your relations")
	case c.List && len(c.Queries) > 0:
		return errors.New("--list takes no queries")
	}
	return nil
}

func (c *discloseCmd) Run(_ context.Context, con *console) error {
	if c.List {
		views, err := c.readViews()
		if err != nil {
			return err
		}
		return printScopes(con.out, views.Describe(), c.JSON)
	}
	files, err := c.files(con.in)
	if err != nil {
		return err
	}
	var r *report
	if c.Schema != "" {
		r, err = reportOnDatalog(c.Schema, c.Views, files)
	} else {
		r, err = c.reportOnGraphQL(files)
	}
	if err != nil {
		return err
	}
	if err := r.print(con.out, c.Explain, c.JSON); err != nil || c.Expect == nil {
		return err
	}
	return r.unexpected()
}

// files reads what the arguments stand for. A file that two of them reach counts once.
func (c *discloseCmd) files(stdin io.Reader) ([]graphapi.File, error) {
	if len(c.Queries) == 0 {
		if in, ok := stdin.(*os.File); ok && term.IsTerminal(int(in.Fd())) {
			return nil, errors.New("give a query, or a file or folder of them (see lamplight disclose --help)")
		}
		c.Queries = []string{"-"}
	}
	var files []graphapi.File
	for _, argument := range c.Queries {
		found, err := readQueries(argument, stdin)
		if err != nil {
			return nil, err
		}
		files = append(files, slices.DeleteFunc(found, func(f graphapi.File) bool {
			return slices.ContainsFunc(files, func(g graphapi.File) bool { return f.Name == g.Name && bytes.Equal(f.Text, g.Text) })
		})...)
	}
	return files, nil
}

func (c *discloseCmd) reportOnGraphQL(files []graphapi.File) (*report, error) {
	views, err := c.readViews()
	if err != nil {
		return nil, err
	}
	var expected []string
	if c.Expect != nil {
		if expected, err = readExpected(*c.Expect, views); err != nil {
			return nil, fmt.Errorf("--expect: %w", err)
		}
	}
	disclosures, err := views.DiscloseFiles(files)
	switch {
	case err != nil && slices.ContainsFunc(files, func(f graphapi.File) bool { return bytes.Contains(f.Text, []byte(":-")) }):
		return nil, fmt.Errorf("%w (if this is Datalog, give its relations with --schema and its views with --views)", err)
	case err != nil:
		return nil, err
	case len(disclosures) == 0 && len(files) == 1:
		return nil, fmt.Errorf("%s holds no operation", files[0].Name)
	case len(disclosures) == 0:
		return nil, fmt.Errorf("none of the %d files holds an operation", len(files))
	}

	r := &report{Answerable: true}
	for _, d := range disclosures {
		l := labelled{
			Source: d.File, Name: d.Operation, Answerable: d.Answerable, Scopes: d.Scopes,
			Fields: d.Fields, Uncovered: d.Uncovered, Queries: d.Queries,
		}
		l.Reveals = map[string][]string{}
		for link, fields := range d.Revealing {
			l.Reveals[link.String()] = fields
		}
		if c.Expect != nil {
			var excess []string
			excess, l.Excess = d.Beyond(expected)
			r.Excess = append(r.Excess, excess...)
		}
		r.add(l)
		r.Scopes = append(r.Scopes, d.Scopes...)
	}
	r.Scopes, r.Excess = views.Least(r.Scopes), views.Least(r.Excess)
	return r, nil
}
