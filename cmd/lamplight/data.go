package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"regexp"
	"strings"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/postgres"
	"github.com/lamplight/lamplight/osn"
)

// dataFlags say where a site's data is.
type dataFlags struct {
	Data     string `placeholder:"DIR" xor:"data" help:"Keep the embedded database in this directory ($$LAMPLIGHT_DATA). The default is ~/.local/share/lamplight."`
	Database string `placeholder:"URL" xor:"data" help:"Use this PostgreSQL instead of the embedded one ($$LAMPLIGHT_DATABASE)."`
}

// options resolves the flags. Either flag wins over both variables.
func (f dataFlags) options() database.Options {
	if f.Data == "" && f.Database == "" {
		f = dataFlags{Data: os.Getenv("LAMPLIGHT_DATA"), Database: os.Getenv("LAMPLIGHT_DATABASE")}
	}
	return database.Options{DataDir: cmp.Or(f.Data, database.DefaultDataDir()), URL: f.Database}
}

// plainWord is what a shell takes as it is.
var plainWord = regexp.MustCompile(`^[\w./-]+$`)

// suggest returns a command line that runs args on the same site. It
// leaves a database's URL to be filled in, since that may hold a password.
func (f dataFlags) suggest(args string) string {
	switch {
	case f.Database != "":
		args += " --database URL"
	case plainWord.MatchString(f.Data):
		args += " --data " + f.Data
	case f.Data != "":
		args += " --data '" + strings.ReplaceAll(f.Data, "'", `'\''`) + "'"
	}
	return "lamplight " + args
}

// withDatabase opens the database, making it if need be, for as long as use runs.
func (f dataFlags) withDatabase(ctx context.Context, con *console, use func(*database.DB) error) (err error) {
	options := f.options()
	options.Log = con.logger()
	db, err := database.Open(ctx, options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	return use(db)
}

// checkExists keeps a mistyped directory from becoming a new, empty site.
func (f dataFlags) checkExists() error {
	if options := f.options(); options.URL == "" && !postgres.HasData(options.DataDir) {
		return fmt.Errorf("there is no site in %s: name yours with --data or --database", options.DataDir)
	}
	return nil
}

// asMember runs use as an existing member.
func (f dataFlags) asMember(ctx context.Context, con *console, handle string, use func(*osn.Service, osn.Viewer) error) error {
	if err := f.checkExists(); err != nil {
		return err
	}
	return f.withDatabase(ctx, con, func(db *database.DB) error {
		site := osn.New(db.Pool)
		v, err := site.ActAs(ctx, handle)
		if err != nil {
			return err
		}
		return use(site, v)
	})
}

func (c *console) logger() *slog.Logger {
	return slog.New(cmp.Or[slog.Handler](c.log, slog.NewTextHandler(c.err, nil)))
}
