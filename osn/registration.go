package osn

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// applyTo vets r, and writes it into app.
func (r Registration) applyTo(app *store.App) error {
	name, err := cleanName("app's name", r.Name)
	if err = cmp.Or(err,
		checkText("description", r.Description, limits.DescriptionLength),
		checkText("text of the operations", r.Operations, limits.OperationsLength),
		checkText("list of optional operations", strings.Join(r.Optional, " "), limits.OperationsLength),
	); err != nil {
		return err
	}
	if len(r.RedirectURIs) > limits.RedirectURIs {
		return pastLimit("an app has at most %d redirect addresses", limits.RedirectURIs)
	}
	for _, uri := range r.RedirectURIs {
		if err := checkRedirectURI(uri); err != nil {
			return err
		}
	}
	app.Name, app.Description = name, strings.TrimSpace(r.Description)
	app.Operations, app.Optional, app.RedirectURIs = r.Operations, r.Optional, r.RedirectURIs
	return nil
}

// checkRedirectURI allows what OAuth 2.1 and RFC 8252 do: https, http on the
// member's own machine, and a native app's scheme in reverse domain order.
func checkRedirectURI(uri string) error {
	if err := checkText("redirect address", uri, limits.URILength); err != nil {
		return err
	}
	refuse := func(why string) error { return badInput("the redirect address %s %s", quote(uri), why) }
	u, err := url.Parse(uri)
	switch {
	case err != nil || !u.IsAbs() || strings.ContainsFunc(uri, func(r rune) bool { return r <= ' ' || r > '~' || r == '\\' }):
		return refuse("is not a whole URL in plain ASCII, such as https://app.example/done")
	case strings.ContainsAny(uri, "#*") || u.User != nil:
		return refuse("cannot hold a fragment, a wildcard or a user name")
	case u.Scheme == "https" && u.Hostname() != "", strings.Contains(u.Scheme, "."):
		return nil
	case u.Scheme == "http" && (u.Hostname() == "127.0.0.1" || u.Hostname() == "::1" || u.Hostname() == "localhost"):
		return nil
	}
	return refuse("must use https, http on 127.0.0.1, [::1] or localhost, or a scheme such as org.example.app")
}
