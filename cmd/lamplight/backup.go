package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5"
	"golang.org/x/term"

	"github.com/lamplight/lamplight/internal/backup"
	"github.com/lamplight/lamplight/internal/database"
)

type backupCmd struct {
	dataFlags
	File string `arg:"" help:"Where to write the backup, or - for standard output."`
}

func (*backupCmd) Help() string {
	return `The backup holds everything, media included, as it was at one moment. It is not encrypted, so only you may read the file. An earlier FILE is replaced once the new one is whole. On a Citus cluster, writes wait until the backup is done.

Examples:

  lamplight backup site.backup
  lamplight backup - --data /var/lib/lamplight | lamplight restore - --database postgres://localhost/lamplight`
}

func (c *backupCmd) Run(ctx context.Context, con *console) (err error) {
	if err := c.checkExists(); err != nil {
		return err
	}
	var summary backup.Summary
	write := func(to io.Writer) error {
		return c.withConn(ctx, con, func(conn *pgx.Conn) (err error) {
			summary, err = backup.Write(ctx, conn, to, con.logger())
			return err
		})
	}
	switch {
	case c.File == "":
		return errors.New("the file's name is empty")
	case c.File != "-":
		err = backup.ToFile(c.File, write)
	case isTerminal(con.out):
		return errors.New("a backup is not for a terminal: name a file, or pipe it to a command")
	default:
		// A reader that leaves must not end this process before it has left the database.
		signal.Ignore(syscall.SIGPIPE)
		err = write(con.out)
	}
	if err != nil {
		return err
	}
	fmt.Fprintf(con.err, "Backed up %s\n", describeBackup(summary))
	return nil
}

// withConn is withDatabase for a command that must not migrate.
func (f dataFlags) withConn(ctx context.Context, con *console, use func(*pgx.Conn) error) error {
	options := f.options()
	options.Log = con.logger()
	return database.Connect(ctx, options, use)
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func describeBackup(s backup.Summary) string {
	return fmt.Sprintf("the site as of %s (accounts: %d, objects: %d, media files: %d, schema version: %d)",
		s.Taken.Format(time.RFC3339), s.Rows["users"], s.Rows["objects"], s.Rows["media"], s.Schema)
}
