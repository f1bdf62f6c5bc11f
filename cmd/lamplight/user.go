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

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

type userCmd struct {
	Add  userAddCmd  `cmd:"" help:"Create an account."`
	Link userLinkCmd `cmd:"" help:"Print a one-time sign-in link."`
}

func (*userCmd) Help() string {
	return `Example:

  lamplight user add ines --name "Inês Costa"
  lamplight user link ines`
}

type userAddCmd struct {
	dataFlags
	Handle        string `arg:"" help:"2 to 64 letters, digits, _, . or -. Case does not count."`
	Name          string `placeholder:"TEXT" help:"The name that others see. The default is the handle."`
	Admin         bool   `help:"Make them an admin, who invites people and handles reports."`
	PasswordStdin bool   `help:"Read a password of at least 8 characters from standard input."`
}

func (*userAddCmd) Help() string {
	return `An account with no password signs in through "lamplight user link".

Example:

  lamplight user add ines --name "Inês Costa" --password-stdin < password.txt`
}

func (c *userAddCmd) Run(ctx context.Context, con *console) (err error) {
	member := osn.NewMember{Handle: c.Handle, Name: c.Name, Admin: c.Admin}
	if c.PasswordStdin {
		if member.Password, err = readPassword(con); err != nil {
			return err
		}
	}
	if err := member.Check(); err != nil {
		return err
	}
	return c.withDatabase(ctx, con, func(db *database.DB) error {
		made, err := osn.New(db.Pool).AddMember(ctx, member)
		if err != nil {
			return err
		}
		fmt.Fprintf(con.out, "Added %s, with the id %s\n", made.Handle, made.ID)
		if member.Password == "" {
			fmt.Fprintf(con.err, "The account has no password. To sign in: %s\n", c.suggest("user link "+made.Handle))
		}
		return nil
	})
}

// readPassword reads one line, without showing it on a terminal.
func readPassword(con *console) (string, error) {
	const maxBytes = 1 << 16
	var (
		input []byte
		err   error
	)
	if file, ok := con.in.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		fmt.Fprint(con.err, "Password: ")
		input, err = term.ReadPassword(int(file.Fd()))
		fmt.Fprintln(con.err)
	} else {
		input, err = io.ReadAll(io.LimitReader(con.in, maxBytes))
	}
	password := strings.TrimRight(strings.TrimPrefix(string(input), "\uFEFF"), "\r\n")
	switch {
	case err != nil:
		return "", fmt.Errorf("read the password: %w", err)
	case password == "":
		return "", errors.New("--password-stdin: standard input held no password")
	case strings.ContainsAny(password, "\r\n"):
		return "", errors.New("--password-stdin: a password is one line, but standard input held several")
	}
	return password, nil
}

type userLinkCmd struct {
	dataFlags
	Handle string `arg:"" help:"Who will sign in."`
	URL    string `placeholder:"PUBLIC_URL" help:"The site's address. The default is where it was last served."`
}

func (*userLinkCmd) Help() string {
	return `The link works once, within a day. Whoever opens it is signed in as that member.

It is also how a forgotten password is reset: for 15 minutes after opening it, the member can choose a new one on the Account page without the old one.

Example:

  lamplight user link u18`
}

func (c *userLinkCmd) Run(ctx context.Context, con *console) error {
	return c.asMember(ctx, con, c.Handle, func(site *osn.Service, v osn.Viewer) error {
		served, err := site.Address(ctx)
		if err != nil {
			return err
		}
		base, err := parseSiteURL(cmp.Or(c.URL, served, "http://"+defaultListen))
		if err != nil {
			return err
		}
		secret, err := site.SignInLink(ctx, v)
		if err != nil {
			return err
		}
		_, err = fmt.Fprintln(con.out, web.SignInLink(base, secret))
		return err
	})
}
