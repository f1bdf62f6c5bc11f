package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/internal/backup"
)

type restoreCmd struct {
	dataFlags
	File  string `arg:"" help:"A file that lamplight backup wrote, or - for standard input."`
	Check bool   `help:"Only check that the backup is whole. It needs no database."`
}

func (*restoreCmd) Help() string {
	return `It restores all or nothing, and refuses a damaged backup and a target that has data. A backup from an older Lamplight is migrated.

Examples:

  lamplight restore site.backup --data /var/lib/lamplight
  lamplight restore site.backup --check`
}

func (c *restoreCmd) Run(ctx context.Context, con *console) error {
	from, name := con.in, "standard input"
	if c.File != "-" {
		file, err := os.Open(c.File)
		if err != nil {
			return err
		}
		defer file.Close()
		from, name = file, c.File
	}
	if isTerminal(from) {
		return errors.New("a backup does not come from a terminal: name a file, or pipe it in")
	}
	if c.Check {
		summary, err := checkBackup(ctx, from)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		fmt.Fprintf(con.out, "A whole backup of %s\n", describeBackup(summary))
		return nil
	}
	reader, err := openBackup(ctx, from)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return c.withConn(ctx, con, func(conn *pgx.Conn) error {
		switch summary, err := reader.Restore(ctx, conn, con.logger()); {
		case errors.Is(err, backup.ErrNotEmpty):
			return fmt.Errorf("%w; name a new directory with --data, or an empty database with --database", err)
		case err != nil:
			return err
		default:
			fmt.Fprintf(con.out, "Restored %s\n", describeBackup(summary))
			return nil
		}
	})
}

// openBackup checks first whatever can be read twice, so that a damaged file does not
// even make a data directory.
func openBackup(ctx context.Context, from io.Reader) (*backup.Reader, error) {
	if file, ok := from.(io.Seeker); ok {
		if start, err := file.Seek(0, io.SeekCurrent); err == nil {
			if _, err := checkBackup(ctx, from); err != nil {
				return nil, err
			}
			if _, err := file.Seek(start, io.SeekStart); err != nil {
				return nil, err
			}
		}
	}
	return backup.NewReader(from)
}

func checkBackup(ctx context.Context, from io.Reader) (backup.Summary, error) {
	reader, err := backup.NewReader(from)
	if err != nil {
		return backup.Summary{}, err
	}
	return reader.Check(ctx)
}
