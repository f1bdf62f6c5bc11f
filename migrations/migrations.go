// Package migrations holds Lamplight's database schema, as SQL for
// golang-migrate. A released migration is never edited; a change is a new file.
package migrations

import "embed"

// FS holds the migrations, named NNNN_subject.up.sql, at its root.
//
//go:embed *.sql
var FS embed.FS
