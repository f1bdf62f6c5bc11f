package backup_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/testdb"
)

const howToWrite = "go test ./internal/backup -run TestWriteFixture -write-fixture"

var writeFixture = flag.Bool("write-fixture", false, "write the fixture of the newest schema")

func newestFixture() string {
	return fmt.Sprintf("testdata/schema-%04d.backup", database.NewestVersion())
}

func wantEveryTableFilled(t *testing.T, file []byte) {
	t.Helper()
	for table, rows := range must(inspect(t, file)).Rows {
		if rows == 0 {
			t.Errorf("the table %s has no row; give it one in tellStory", table)
		}
	}
}

func TestWriteFixture(t *testing.T) {
	if !*writeFixture {
		t.Skip("it runs only with -write-fixture")
	}
	if _, err := os.Stat(newestFixture()); err == nil {
		t.Fatalf("%s exists; delete it only if its schema was never released", newestFixture())
	}
	url := testdb.URL(t)
	tellStory(t.Context(), open(t, url))
	file := take(t, url)
	if wantEveryTableFilled(t, file); !t.Failed() {
		check(os.WriteFile(newestFixture(), file, 0o644))
	}
}

// A restore makes a fixture's schema, fills it, and migrates on as an upgrade does.
func TestEveryReleasedFormatOpensWhole(t *testing.T) {
	t.Parallel()
	if _, err := os.Stat(newestFixture()); err != nil {
		t.Errorf("the newest schema has no fixture; write it with: %s", howToWrite)
	}
	for _, path := range must(filepath.Glob("testdata/schema-*.backup")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			file, url := must(os.ReadFile(path)), testdb.URL(t)
			wantEveryTableFilled(t, file)
			check(restore(t, url, file))
			pool := open(t, url)
			testdb.CheckInvariants(t, pool)
			readStory(t, pool)
			if filepath.Base(path) >= "schema-0011" {
				readRules(t, pool)
			}
			if filepath.Base(path) >= "schema-0013" {
				readCollections(t, pool)
			}
			if filepath.Base(path) >= "schema-0014" {
				readSnapshot(t, pool)
			}
			readConcealment(t, pool, filepath.Base(path) >= "schema-0015")
		})
	}
}
