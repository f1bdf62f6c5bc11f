package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

type tokenCmd struct {
	dataFlags
	viewsFlag
	Handle  string   `arg:"" help:"Whom the token acts for."`
	Name    string   `placeholder:"TEXT" help:"What a personal token is for, as the member's settings will list it."`
	App     *string  `placeholder:"NAME" help:"Make the token for this app, which is created if need be."`
	Scope   []string `placeholder:"\"A B\"" sep:"none" help:"What the app may ask, separated by spaces. \"lamplight disclose\" finds the scopes of a query."`
	Either  []string `placeholder:"\"A B\"" sep:"none" help:"One side of a wall; give the flag once for each. The app gets the scopes of whichever side it uses first."`
	Ceiling *string  `placeholder:"LEVEL" help:"The highest level that the app reads. The default is MEDIUM."`
	Floor   *string  `placeholder:"LEVEL" help:"The lowest level at which the app labels anything. The default is LOW."`
	Group   []string `placeholder:"NAME" sep:"none" help:"A group that the app may post to, besides friends. The flag may be repeated."`
	Conceal []string `placeholder:"LINK" sep:"none" help:"A link that the app may not learn: comment-author, like-author, location-owner or tag-person. Give a list, or repeat the flag."`
}

func (*tokenCmd) Help() string {
	return `A personal token can do all that the member can. An app's token can ask only what its scopes cover. Making one replaces the member's earlier grant to that app, for its older tokens too, with a warning if that lifts a concealment.

Examples:

  lamplight token walt --name "Backup script"
  lamplight token walt --app birthdays --scope "friends_name friends_birthday"
  lamplight token walt --app moods --scope "my_posts comments_on_my_posts anyone_name" --conceal comment-author
  lamplight token walt --app quiz --scope my_name --either friends_birthday --either "my_posts my_region"`
}

// Validate keeps a forgotten --app from giving an app a personal token.
func (c *tokenCmd) Validate() error {
	switch {
	case c.App == nil && (c.Scope != nil || c.Either != nil || c.Ceiling != nil || c.Floor != nil || c.Group != nil || c.Conceal != nil):
		return errors.New("--scope, --either, --ceiling, --floor, --group and --conceal need --app NAME, since a personal token has no bounds")
	case c.App == nil:
		return nil
	case *c.App == "":
		return errors.New("--app needs a name")
	case c.Name != "":
		return errors.New("--name is for a personal token; an app is named by --app")
	case c.Scope == nil && c.Either == nil:
		return errors.New(`--app needs --scope or --either; for an app that may only learn the member's id, give --scope ""`)
	case len(c.Either) == 1:
		return errors.New("a wall has at least two sides: give --either once for each")
	}
	return nil
}

func (c *tokenCmd) Run(ctx context.Context, con *console) error {
	grant, err := c.grant(con)
	if err != nil {
		return err
	}
	return c.asMember(ctx, con, c.Handle, func(site *osn.Service, v osn.Viewer) error {
		if c.App != nil {
			return c.connect(ctx, con, site, v, grant)
		}
		token, err := site.PersonalToken(ctx, v, cmp.Or(c.Name, "Made on the command line"))
		if err == nil {
			_, err = fmt.Fprintln(con.out, token)
		}
		return err
	})
}

// connect prints an app's token. It warns of each protection that went with the grant it replaces, or comes too late.
func (c *tokenCmd) connect(ctx context.Context, con *console, site *osn.Service, v osn.Viewer, grant osn.Grant) error {
	before, err := grantsOf(ctx, site, v)
	if err != nil {
		return err
	}
	token, err := site.AppToken(ctx, v, *c.App, grant)
	if err != nil {
		return err
	}
	if _, err := fmt.Fprintln(con.out, token); err != nil {
		return err
	}
	after, err := grantsOf(ctx, site, v)
	for app, now := range after {
		if was, replaced := before[app]; replaced {
			for _, loss := range c.losses(was, now) {
				fmt.Fprintf(con.err, "warning: for this app's older tokens too, %s\n", loss)
			}
			if added := now.Concealed &^ was.Concealed; added != 0 {
				fmt.Fprintf(con.err, "warning: concealing %s cannot take back the answers that this app has had already\n", added)
			}
		}
	}
	return err
}

// grantsOf returns a member's grants by the id of their app.
func grantsOf(ctx context.Context, site *osn.Service, v osn.Viewer) (grants map[uuid.UUID]osn.Grant, err error) {
	err = site.Read(ctx, v, func(s *osn.Snapshot) error {
		connections, err := s.Connections(ctx)
		grants = map[uuid.UUID]osn.Grant{}
		for _, connection := range connections {
			grants[connection.App.ID] = connection.Grant
		}
		return err
	})
	return grants, err
}

// losses says what protected the member in one grant, and was left out of the flags for the next.
func (c *tokenCmd) losses(was, now osn.Grant) (losses []string) {
	for _, link := range (was.Concealed &^ now.Concealed).List() {
		losses = append(losses, fmt.Sprintf("%s is no longer concealed; to conceal it again, repeat this with --conceal %s", link.Words(), link))
	}
	if c.Ceiling == nil && *now.Ceiling > *was.Ceiling {
		losses = append(losses, fmt.Sprintf("the ceiling has risen to %s; to restore it, repeat this with --ceiling %s", now.Ceiling, was.Ceiling))
	}
	if c.Floor == nil && *now.Floor < *was.Floor {
		losses = append(losses, fmt.Sprintf("the floor has fallen to %s; to restore it, repeat this with --floor %s", now.Floor, was.Floor))
	}
	if len(was.Sides) > 0 && len(now.Sides) == 0 {
		losses = append(losses, "the wall is gone; to restore it, repeat this with --either for each side")
	}
	return losses
}

func (c *tokenCmd) grant(con *console) (grant osn.Grant, err error) {
	views, err := c.readViews()
	if err != nil {
		return grant, err
	}
	if grant.Scopes, err = views.Scopes(scopeNames(strings.Join(c.Scope, " "))); err != nil {
		return grant, fmt.Errorf("--scope: %w", err)
	}
	for _, names := range c.Either {
		side, err := views.Scopes(scopeNames(names))
		if err != nil {
			return grant, fmt.Errorf("--either: %w", err)
		}
		if len(side) == 0 {
			return grant, errors.New("--either: each side needs a scope besides my_id")
		}
		grant.Sides = append(grant.Sides, side)
	}
	for i, side := range c.Either {
		elsewhere := scopeNames(strings.Join(slices.Concat(c.Scope, c.Either[:i], c.Either[i+1:]), " "))
		if len(views.Excess(elsewhere, scopeNames(side))) == 0 {
			fmt.Fprintf(con.err, "warning: the other scopes cover all of --either %q, so it keeps nothing apart\n", side)
		}
	}
	if grant.Concealed, err = linksNamed(c.Conceal); err != nil {
		return grant, fmt.Errorf("--conceal: %w", err)
	}
	grant.Groups = c.Group
	return grant, errors.Join(setLevel(&grant.Ceiling, "--ceiling", c.Ceiling), setLevel(&grant.Floor, "--floor", c.Floor))
}

// linksNamed reads lists of links. An empty list is an error, lest an unset
// variable in a script conceal nothing.
func linksNamed(lists []string) (links osn.Links, err error) {
	for _, list := range lists {
		names := scopeNames(list)
		if len(names) == 0 {
			return 0, fmt.Errorf("name one or more of %s", osn.AllLinks)
		}
		for _, name := range names {
			link, err := osn.ParseLink(name)
			if err != nil {
				return 0, err
			}
			links |= osn.LinksOf(link)
		}
	}
	return links, nil
}

// setLevel reads a flag's level, if the flag was given.
func setLevel(to **labels.Level, flag string, value *string) error {
	if value == nil {
		return nil
	}
	level, err := labels.ParseLevel(*value)
	if err != nil {
		return fmt.Errorf("%s: %w", flag, err)
	}
	*to = &level
	return nil
}
