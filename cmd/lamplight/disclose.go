package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"github.com/lamplight/lamplight/apppermissions"
	"github.com/lamplight/lamplight/graphapi"
)

type discloseCmd struct {
	Queries []string `arg:"" optional:"" name:"query" help:"A query's text, a file of queries, or - for standard input, which is the default."`
	viewsFlag
	Schema  string `placeholder:"FILE" xor:"mode" help:"Relations of your own. The queries are then Datalog, and --views is required."`
	List    bool   `xor:"mode" help:"List the scopes in plain words, and label nothing."`
	Explain bool   `help:"Also print the conjunctive queries that are labelled."`
	JSON    bool   `name:"json" help:"Print the result as JSON."`
}

func (*discloseCmd) Help() string {
	return `It needs no server and no database. A GraphQL operation gets the least scopes that cover it
for any value of its variables. One that no scopes cover is reported as not answerable.

Examples:

  lamplight disclose '{ me { friends { nodes { name birthday } } } }'
  lamplight disclose --json operations.graphql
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
		views, err := readViews(c.Views)
		if err != nil {
			return err
		}
		return printScopes(con.out, views.Describe(), c.JSON)
	}
	label, err := c.labeler()
	if err != nil {
		return err
	}
	if len(c.Queries) == 0 {
		if in, ok := con.in.(*os.File); ok && term.IsTerminal(int(in.Fd())) {
			return errors.New("give a query or a file of them (see lamplight disclose --help)")
		}
		c.Queries = []string{"-"}
	}
	var all []labelled
	for _, argument := range c.Queries {
		source, text, err := readQueries(argument, con.in)
		if err != nil {
			return err
		}
		found, err := label(source, text)
		if err != nil {
			return err
		}
		all = append(all, found...)
	}
	return printLabelled(con.out, all, c.Explain, c.JSON)
}

// A labelFunc labels each query in a text. source names the text.
type labelFunc func(source string, text []byte) ([]labelled, error)

func (c *discloseCmd) labeler() (labelFunc, error) {
	if c.Schema != "" {
		return datalogLabeler(c.Schema, c.Views)
	}
	views, err := readViews(c.Views)
	if err != nil {
		return nil, err
	}
	return func(source string, text []byte) ([]labelled, error) {
		disclosures, err := views.Disclose(source, text)
		if err != nil && strings.Contains(string(text), ":-") {
			err = fmt.Errorf("%w (if this is Datalog, give its relations with --schema and its views with --views)", err)
		}
		found := make([]labelled, len(disclosures))
		for i, d := range disclosures {
			found[i] = labelled{
				Source: source, Name: d.Operation, Answerable: d.Answerable, Scopes: d.Scopes,
				Fields: d.Fields, Uncovered: d.Uncovered, Queries: d.Queries,
			}
		}
		return found, err
	}, nil
}

func datalogLabeler(schemaFile, viewsFile string) (labelFunc, error) {
	schemaText, schemaErr := readSmallFile(schemaFile)
	viewsText, viewsErr := readSmallFile(viewsFile)
	if err := cmp.Or(schemaErr, viewsErr); err != nil {
		return nil, err
	}
	schema, err := apppermissions.ParseSchema(schemaFile, schemaText)
	if err != nil {
		return nil, err
	}
	views, err := schema.ParseViews(viewsFile, viewsText)
	if err != nil {
		return nil, err
	}
	if len(views) == 0 {
		return nil, fmt.Errorf("%s: the file defines no views", viewsFile)
	}
	labeler, err := apppermissions.NewLabeler(views...)
	if err != nil {
		return nil, err
	}
	return func(source string, text []byte) ([]labelled, error) {
		queries, err := schema.ParseQueries(source, text)
		if err == nil && len(queries) == 0 {
			err = fmt.Errorf("%s: there is no query", source)
		}
		found := make([]labelled, len(queries))
		for i, q := range queries {
			found[i] = labelDatalog(labeler, source, q)
		}
		return found, err
	}, nil
}

func labelDatalog(labeler *apppermissions.Labeler, source string, q apppermissions.Query) labelled {
	label := labeler.Label(q)
	l := labelled{Source: source, Name: q.Name(), Answerable: label.Answerable(), Scopes: label.Least(), Label: label.Atoms()}
	for _, atom := range apppermissions.Dissect(q) {
		l.Queries = append(l.Queries, atom.String())
		if !labeler.Label(atom.Query()).Answerable() {
			l.Uncovered = append(l.Uncovered, atom.String())
		}
	}
	return l
}

// readViews returns the views in a file, or the built-in ones for no file.
func readViews(file string) (*graphapi.Views, error) {
	if file == "" {
		return graphapi.BuiltinViews(), nil
	}
	text, err := readSmallFile(file)
	if err != nil {
		return nil, err
	}
	return graphapi.ParseViews(file, text)
}

// readQueries returns the text that an argument stands for, and a name for it.
// Every query has a bracket, so an argument with none can only be a file.
func readQueries(argument string, stdin io.Reader) (source string, text []byte, err error) {
	if argument == "-" {
		text, err = readSmall("standard input", stdin)
		return "stdin", text, err
	}
	if _, err := os.Stat(argument); err != nil && strings.ContainsAny(argument, "{(") {
		return "argument", []byte(argument), nil
	}
	text, err = readSmallFile(argument)
	return argument, text, err
}

func readSmallFile(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return readSmall(name, file)
}

// readSmall reads a text that a person wrote, and not a data file named by mistake.
func readSmall(name string, r io.Reader) ([]byte, error) {
	const maxMiB = 16
	text, err := io.ReadAll(io.LimitReader(r, maxMiB<<20+1))
	if err == nil && len(text) > maxMiB<<20 {
		return nil, fmt.Errorf("%s is larger than %d MiB", name, maxMiB)
	}
	return text, err
}
