package database

import (
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// parseURL never repeats the URL in an error: in a malformed one there is no
// telling which part is the password.
func parseURL(url string) (*pgxpool.Config, error) {
	scheme, rest, _ := strings.Cut(url, "://")
	if scheme != "postgres" && scheme != "postgresql" {
		return nil, errors.New("bad database URL: it must have the form postgres://USER:PASSWORD@HOST:PORT/DATABASE")
	}
	// Past the first @, or past a /, another @ means that a password was cut
	// short, and that its rest would be taken for the host or the database.
	if i := strings.IndexAny(rest, "@/"); i >= 0 && strings.Contains(rest[i+1:], "@") {
		return nil, errors.New("bad database URL: only one @ may appear, before the host; in a name or password write @ as %40 and / as %2F")
	}
	config, err := pgxpool.ParseConfig(url)
	if err == nil {
		return config, nil
	}
	cause := "it cannot be parsed"
	if parseErr, ok := errors.AsType[*pgconn.ParseConfigError](err); ok {
		parseErr.ConnString = ""
		cause = strings.TrimPrefix(parseErr.Error(), "cannot parse ``: ")
		if before, _, quotes := strings.Cut(cause, `: "`); quotes {
			cause = strings.Replace(before, " (", ": ", 1)
		}
	}
	return nil, errors.New("bad database URL: " + cause)
}

// connectError says where the connection was to go, and gives one cause where
// pgx lists each attempt.
func connectError(config *pgx.ConnConfig, err error) error {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		err = refusal
	} else if failure, ok := errors.AsType[*net.OpError](err); ok {
		err = failure.Err
	}
	address := net.JoinHostPort(config.Host, strconv.Itoa(int(config.Port)))
	return fmt.Errorf("cannot connect to the database at %s as %q: %w", address, config.User, err)
}
