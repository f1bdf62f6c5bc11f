package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/lamplight/lamplight/apppermissions/conceal"
)

type concealCmd struct {
	Document    string   `arg:"" optional:"" help:"An XML file, or - for standard input. That is the default, except with --schema."`
	Rules       string   `required:"" placeholder:"FILE" help:"The rules, one a line: for PATH exclude PATH."`
	Query       *string  `placeholder:"XPATH" help:"Answer this query, or refuse it if it would reveal what the rules conceal."`
	Param       []string `sep:"none" placeholder:"NAME=VALUE" help:"Set a $$NAME of the rules and the query. May be repeated."`
	Schema      string   `placeholder:"FILE" xor:"schema" help:"Also check for every document of this schema, which has lines like Course: Name, Student. With no document, check only that."`
	InferSchema bool     `xor:"schema" help:"Do so with the schema that the document itself shows."`
	JSON        bool     `name:"json" help:"Print the report as JSON."`

	params conceal.Params
}

func (*concealCmd) Help() string {
	return `It needs no server and no database. It reports whether the rules are coherent, so that nothing
they conceal follows from what is left, and k: the least number of elements that a concealed one
could belong to. It exits with 1 if the rules are incoherent or the query is refused.
The report names concealed relationships. Pass on only the answer.

Examples:

  lamplight conceal --rules university.rules university.xml
  lamplight conceal --rules university.rules university.xml --query '//Student/Grade' --json
  lamplight conceal --rules own.rules university.xml --param userid=12345 --query '//Student[SID=$userid]/Grade'
  lamplight conceal --rules university.rules --schema university.schema --query '//Course//Grade'`
}

// Validate is called by kong, which reports its error as bad usage.
func (c *concealCmd) Validate() error {
	c.params = conceal.Params{}
	for _, param := range c.Param {
		name, value, hasValue := strings.Cut(strings.TrimPrefix(param, "$"), "=")
		if !hasValue || name == "" {
			return fmt.Errorf("--param: %q is not NAME=VALUE", param)
		}
		if _, set := c.params[name]; set {
			return fmt.Errorf("--param: %s is set twice", name)
		}
		c.params[name] = value
	}
	return nil
}

func (c *concealCmd) Run(_ context.Context, con *console) error {
	rules, err := parseFile(c.Rules, conceal.ParseRules)
	if err != nil {
		return err
	}
	var query *conceal.Query
	if c.Query != nil {
		parsed, err := conceal.ParseQuery(*c.Query)
		if err != nil {
			return err
		}
		query = &parsed
	}
	var schema *conceal.Schema
	if c.Schema != "" {
		if schema, err = parseFile(c.Schema, conceal.ParseSchema); err != nil {
			return err
		}
	}

	r := &concealReport{Warnings: c.paramWarnings(rules, query)}
	if len(rules) == 0 {
		r.Warnings = append(r.Warnings, c.Rules+" holds no rule, so nothing is concealed.")
	}
	if c.Document != "" || schema == nil {
		document, err := c.readDocument(con.in)
		if err != nil {
			return err
		}
		if c.InferSchema {
			schema, err = conceal.InferSchema(document)
		} else if schema != nil {
			err = schema.Admit(document)
		}
		if err != nil {
			return err
		}
		pruning, err := conceal.Prune(document, rules, c.params)
		if err != nil {
			return fmt.Errorf("%s: %w", c.Rules, err)
		}
		r.addDocument(pruning, query)
	}
	if schema != nil {
		r.addSchema(schema, rules, c.params, query)
	}
	if err := r.print(con.out, c.JSON); err != nil {
		return err
	}
	if c.JSON {
		r.printWarnings(con.err) // A program reads the report, and may pass over them.
	}
	return r.failure()
}

func parseFile[T any](name string, parse func(file string, text []byte) (T, error)) (parsed T, err error) {
	text, err := readSmallFile(name)
	if err != nil {
		return parsed, err
	}
	return parse(name, text)
}

func (c *concealCmd) readDocument(stdin io.Reader) (*conceal.Document, error) {
	if in, ok := stdin.(*os.File); ok && c.Document == "" && term.IsTerminal(int(in.Fd())) {
		return nil, errors.New("give an XML document (see lamplight conceal --help)")
	}
	if c.Document == "" || c.Document == "-" {
		return conceal.ReadXML("stdin", stdin)
	}
	file, err := os.Open(c.Document)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return conceal.ReadXML(c.Document, file)
}

// paramWarnings points to what may be a misspelt name.
func (c *concealCmd) paramWarnings(rules []conceal.Rule, query *conceal.Query) (warnings []string) {
	var used []string
	for _, rule := range rules {
		used = append(used, rule.Parameters()...)
	}
	if query != nil {
		used = append(used, query.Parameters()...)
	}
	for _, name := range used {
		if _, set := c.params[name]; !set {
			warnings = append(warnings, fmt.Sprintf("$%s is not set, so every comparison with it is false. Set it with --param %[1]s=VALUE.", name))
		}
	}
	for name := range c.params {
		if !slices.Contains(used, name) {
			warnings = append(warnings, fmt.Sprintf("$%s is set, but nothing uses it.", name))
		}
	}
	slices.Sort(warnings)
	return slices.Compact(warnings)
}
