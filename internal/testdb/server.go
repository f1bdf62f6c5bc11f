package testdb

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/postgres"
)

// pristine is the empty database that every server has.
const pristine = "template0"

// server is the PostgreSQL that a test binary's databases live on.
type server struct {
	once sync.Once
	err  error

	url   string
	admin *pgxpool.Pool
	// cluster is empty unless the server is a Citus coordinator.
	cluster []node
	// template is migrated once and copied for each test.
	template string
	// cleanups run in reverse.
	cleanups []func() error
}

func (s *server) ready() error {
	s.once.Do(func() { s.err = s.start(context.Background()) })
	return s.err
}

func (s *server) start(ctx context.Context) error {
	if s.url = os.Getenv("LAMPLIGHT_TEST_DATABASE"); s.url == "" {
		dir, err := os.MkdirTemp("", "lamplight-testdb-")
		if err != nil {
			return err
		}
		s.cleanups = append(s.cleanups, func() error { return os.RemoveAll(dir) })
		embedded, err := postgres.Start(ctx, postgres.Options{DataDir: dir, Disposable: true})
		if err != nil {
			return err
		}
		s.cleanups = append(s.cleanups, embedded.Close)
		s.url = embedded.URL()
	}

	config, err := database.PoolConfig(s.url)
	if err != nil {
		return err
	}
	if s.admin, err = pgxpool.NewWithConfig(ctx, config); err != nil {
		return err
	}
	s.cleanups = append(s.cleanups, func() error { s.admin.Close(); return nil })

	if s.cluster, err = findCluster(ctx, s.admin); err != nil {
		return err
	}

	if s.template, err = s.create(pristine); err != nil {
		return err
	}
	s.cleanups = append(s.cleanups, func() error { return s.drop(s.template) })
	db, err := database.Open(ctx, database.Options{URL: s.urlOf(s.template)})
	if err != nil {
		return err
	}
	if err := db.Close(); err != nil || len(s.cluster) == 0 {
		return err
	}
	// Citus keeps a connection to each database, and none may be open to a template.
	return errors.Join(
		s.administer("ALTER DATABASE "+s.template+" ALLOW_CONNECTIONS false"),
		s.administer("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '"+s.template+"'"))
}

func (s *server) administer(sql string) error {
	return s.everywhere(s.admin.Config().ConnConfig.Database, sql)
}

func (s *server) close() (err error) {
	for _, cleanup := range slices.Backward(s.cleanups) {
		err = errors.Join(err, cleanup())
	}
	return err
}

// create copies a database under a name that no other test binary will choose.
func (s *server) create(template string) (string, error) {
	name := "lamplight_test_" + strings.ToLower(rand.Text())
	err := s.administer("CREATE DATABASE " + name + " TEMPLATE " + template + " ENCODING 'UTF8' STRATEGY file_copy")
	if err == nil && template == pristine && len(s.cluster) > 0 {
		err = s.join(name)
	}
	if err != nil {
		return "", fmt.Errorf("create a database: %w", err)
	}
	return name, nil
}

func (s *server) drop(name string) error {
	var err error
	// Citus may be starting a process in it just then.
	for range 3 {
		if err = s.administer("DROP DATABASE IF EXISTS " + name + " WITH (FORCE)"); err == nil {
			return nil
		}
	}
	return fmt.Errorf("drop a database: %w", err)
}

// urlOf returns the server's URL with another database as its path.
func (s *server) urlOf(name string) string {
	base, query, hasQuery := strings.Cut(s.url, "?")
	scheme, rest, _ := strings.Cut(base, "://")
	authority, _, _ := strings.Cut(rest, "/")
	url := scheme + "://" + authority + "/" + name
	if hasQuery {
		url += "?" + query
	}
	return url
}
