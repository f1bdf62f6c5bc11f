package backup_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"log/slog"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/backup"
	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/testdb"
)

func TestMain(m *testing.M) { testdb.Main(m) }

var quiet = slog.New(slog.DiscardHandler)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got error %v, want one with %q", err, part)
	}
}

func open(t *testing.T, url string) *pgxpool.Pool {
	db := must(database.Open(t.Context(), database.Options{URL: url}))
	t.Cleanup(db.Pool.Close)
	return db.Pool
}

func execute(t *testing.T, url, script string) {
	check(database.Connect(t.Context(), database.Options{URL: url}, func(conn *pgx.Conn) error {
		return database.ExecEach(t.Context(), conn, script)
	}))
}

func writeTo(t *testing.T, url string, to io.Writer) error {
	return database.Connect(t.Context(), database.Options{URL: url}, func(conn *pgx.Conn) error {
		_, err := backup.Write(t.Context(), conn, to, quiet)
		return err
	})
}

func take(t *testing.T, url string) []byte {
	var file bytes.Buffer
	check(writeTo(t, url, &file))
	return file.Bytes()
}

func restore(t *testing.T, url string, file []byte) error {
	reader, err := backup.NewReader(bytes.NewReader(file))
	if err != nil {
		return err
	}
	return database.Connect(t.Context(), database.Options{URL: url}, func(conn *pgx.Conn) error {
		_, err := reader.Restore(t.Context(), conn, quiet)
		return err
	})
}

func inspect(t *testing.T, file []byte) (backup.Summary, error) {
	reader, err := backup.NewReader(bytes.NewReader(file))
	if err != nil {
		return backup.Summary{}, err
	}
	return reader.Check(t.Context())
}

func unpack(file []byte) string {
	return string(must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(file))))))
}

func pack(text string) []byte {
	var file bytes.Buffer
	packer := must(gzip.NewWriterLevel(&file, gzip.BestSpeed))
	must(io.WriteString(packer, text))
	check(packer.Close())
	return file.Bytes()
}

// content is all that a backup holds but its time, in an order that does not depend on the disk.
func content(file []byte) (lines []string) {
	table := ""
	for line := range strings.Lines(unpack(file)) {
		if strings.HasPrefix(line, "table ") {
			table = strings.Fields(line)[1]
		}
		if !strings.HasPrefix(line, "taken ") {
			lines = append(lines, table+": "+line)
		}
	}
	slices.Sort(lines)
	return lines
}

func wantSame(t *testing.T, got, want []string) {
	t.Helper()
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			t.Fatalf("got  %.300q\nwant %.300q", got[i], want[i])
		}
	}
	if len(got) != len(want) {
		t.Fatalf("got %d lines, want %d", len(got), len(want))
	}
}
