package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// viewsFlag lets an operator replace the built-in security views.
type viewsFlag struct {
	Views string `placeholder:"FILE" env:"LAMPLIGHT_VIEWS" help:"Security views to use in place of the built-in ones."`
}

type tokenCmd struct {
	dataFlags
	viewsFlag
	Handle  string   `arg:"" help:"Whom the token acts for."`
	App     *string  `placeholder:"NAME" help:"Make the token for this app, which is created if need be."`
	Scope   []string `placeholder:"\"A B\"" help:"What the app may ask, separated by spaces. \"lamplight disclose\" finds the scopes of a query."`
	Ceiling string   `placeholder:"LEVEL" help:"The highest level that the app reads. The default is MEDIUM."`
}

func (*tokenCmd) Help() string {
	return `A personal token can do all that the member can. An app's token can ask only what its scopes cover. Making one replaces the member's earlier grant to that app, for its older tokens too.

Examples:

  lamplight token walt
  lamplight token walt --app birthdays --scope "friends_name friends_birthday"`
}

// Validate keeps a forgotten --app from giving an app a personal token.
func (c *tokenCmd) Validate() error {
	switch {
	case c.App == nil && (c.Scope != nil || c.Ceiling != ""):
		return errors.New("--scope and --ceiling need --app NAME, since a personal token has no bounds")
	case c.App != nil && *c.App == "":
		return errors.New("--app needs a name")
	case c.App != nil && c.Scope == nil:
		return errors.New(`--app needs --scope; for an app that may only learn the member's id, give --scope ""`)
	}
	return nil
}

func (c *tokenCmd) Run(ctx context.Context, con *console) error {
	grant, err := c.grant()
	if err != nil {
		return err
	}
	return c.asMember(ctx, con, c.Handle, func(site *osn.Service, v osn.Viewer) (err error) {
		var token string
		if c.App == nil {
			token, err = site.PersonalToken(ctx, v, "Made on the command line")
		} else {
			token, err = site.AppToken(ctx, v, *c.App, grant)
		}
		if err == nil {
			_, err = fmt.Fprintln(con.out, token)
		}
		return err
	})
}

func (c *tokenCmd) grant() (grant osn.Grant, err error) {
	views, err := readViews(c.Views)
	if err != nil {
		return grant, err
	}
	if grant.Scopes, err = views.Scopes(strings.Fields(strings.Join(c.Scope, " "))); err != nil {
		return grant, fmt.Errorf("--scope: %w", err)
	}
	if c.Ceiling != "" {
		level, err := labels.ParseLevel(c.Ceiling)
		if err != nil {
			return grant, fmt.Errorf("--ceiling: %w", err)
		}
		grant.Ceiling = &level
	}
	return grant, nil
}
