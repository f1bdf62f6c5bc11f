package main

import (
	"cmp"
	"fmt"

	"github.com/lamplight/lamplight/apppermissions"
	"github.com/lamplight/lamplight/graphapi"
)

// reportOnDatalog labels conjunctive queries over relations of the user's own.
func reportOnDatalog(schemaFile, viewsFile string, files []graphapi.File) (*report, error) {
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

	r, total := &report{Answerable: true}, labeler.Label()
	for _, file := range files {
		queries, err := schema.ParseQueries(file.Name, file.Text)
		if err != nil {
			return nil, err
		}
		if len(queries) == 0 {
			return nil, fmt.Errorf("%s: there is no query", file.Name)
		}
		for _, q := range queries {
			label := labeler.Label(q)
			if r.add(labelDatalog(labeler, file.Name, q, label)); label.Answerable() {
				total = total.Union(label)
			}
		}
	}
	r.Scopes = total.Least()
	return r, nil
}

func labelDatalog(labeler *apppermissions.Labeler, source string, q apppermissions.Query, label apppermissions.Label) labelled {
	l := labelled{Source: source, Name: q.Name(), Answerable: label.Answerable(), Scopes: label.Least(), Label: label.Atoms()}
	for _, atom := range apppermissions.Dissect(q) {
		l.Queries = append(l.Queries, atom.String())
		if !labeler.Label(atom.Query()).Answerable() {
			l.Uncovered = append(l.Uncovered, atom.String())
		}
	}
	return l
}
