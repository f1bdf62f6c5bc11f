// Package world builds what the experiments read: posts, share chains and trees,
// among the members of a real or a generated graph.
//
// All of it lies in scratch schemas beside the site's own tables. No server
// looks there, so no member can see it, and whatever a killed run leaves behind
// is dropped by the next.
package world

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/synthetic"
	"github.com/lamplight/lamplight/loader"
	"github.com/lamplight/lamplight/migrations"
	"github.com/lamplight/lamplight/osn"
)

const (
	// labLock is the key of the advisory lock that an open Lab holds: "lampbnch" in ASCII.
	labLock int64 = 0x6c616d70626e6368
	// scratchMark is the comment on a scratch schema. No schema without it is ever dropped.
	scratchMark  = "scratch data of lamplight bench; safe to drop"
	closeTimeout = time.Minute
)

// borrowed are the tables that a [Lab.Loaded] site reads from the real one.
// Experiments change nothing in them.
var borrowed = []string{"users", "user_handles", "user_ids", "groups", "clearances", "blocks", "profile_fields"}

// Lab makes scratch sites in a database. Only one is open on a database at a time.
type Lab struct {
	home *pgxpool.Pool
	// conn holds the lock.
	conn  *pgx.Conn
	seed  uint64
	sites []*Site
}

// Open takes a pool on a migrated database, and drops what an earlier run left.
// The seed settles every random choice of its sites.
func Open(ctx context.Context, pool *pgxpool.Pool, seed uint64) (*Lab, error) {
	if cluster, err := database.IsCluster(ctx, pool); err != nil || cluster {
		return nil, cmp.Or(err, errors.New("the experiments run on a single PostgreSQL, and this is a Citus cluster"))
	}
	conn, err := pgx.ConnectConfig(ctx, pool.Config().ConnConfig)
	if err != nil {
		return nil, err
	}
	lab := &Lab{home: pool, conn: conn, seed: seed}
	var locked bool
	err = conn.QueryRow(ctx, `SELECT pg_try_advisory_lock($1)`, labLock).Scan(&locked)
	if err == nil && !locked {
		err = errors.New("another benchmark is running on this database; wait for it to end")
	}
	if err == nil {
		err = lab.sweep(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, conn.Close(ctx))
	}
	return lab, nil
}

// Close drops the lab's sites, even if ctx has ended.
func (l *Lab) Close(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), closeTimeout)
	defer cancel()
	for _, site := range l.sites {
		site.Pool.Close()
	}
	err := l.sweep(ctx)
	if err == nil {
		// Closing would free the lock too, but only some time after it returns.
		_, err = l.conn.Exec(ctx, `SELECT pg_advisory_unlock($1)`, labLock)
	}
	return errors.Join(err, l.conn.Close(ctx))
}

func (l *Lab) sweep(ctx context.Context) error {
	rows, _ := l.conn.Query(ctx, `
		SELECT quote_ident(nspname) FROM pg_namespace WHERE obj_description(oid, 'pg_namespace') = $1`, scratchMark)
	schemas, err := pgx.CollectRows(rows, pgx.RowTo[string])
	for i := 0; err == nil && i < len(schemas); i++ {
		_, err = l.conn.Exec(ctx, `DROP SCHEMA `+schemas[i]+` CASCADE`)
	}
	if err != nil {
		return fmt.Errorf("drop the scratch schemas: %w", err)
	}
	return nil
}

// Loaded returns a site that has the real one's members and labels, read from
// the very same tables and indexes, but objects, tokens and notifications of its
// own. It returns nil if no graph has been loaded.
func (l *Lab) Loaded(ctx context.Context) (*Site, error) {
	var (
		home   string
		loaded bool
	)
	err := l.home.QueryRow(ctx, `
		SELECT relnamespace::regnamespace::text, EXISTS (SELECT FROM users WHERE origin = 'loaded')
		FROM pg_class WHERE oid = 'users'::regclass`).Scan(&home, &loaded)
	if err != nil || !loaded {
		return nil, err
	}
	site, err := l.newSite(ctx, home)
	if err != nil {
		return nil, err
	}
	return site, site.survey(ctx)
}

// Generate is [Lab.Load] for a synthetic graph with this many users.
func (l *Lab) Generate(ctx context.Context, users int) (*Site, error) {
	graph, err := synthetic.New(users, l.seed)
	if err != nil {
		return nil, err
	}
	edges, w := io.Pipe()
	defer edges.Close()
	go func() { w.CloseWithError(graph.WriteEdges(w)) }()
	return l.Load(ctx, edges)
}

// Load returns a site that shares nothing with the real one, and holds the graph
// in an edge list.
func (l *Lab) Load(ctx context.Context, edges io.Reader) (*Site, error) {
	graph, err := loader.Read(ctx, loader.Options{Edges: loader.File{Name: "the generated graph", Content: edges}})
	if err != nil {
		return nil, err
	}
	site, err := l.newSite(ctx, "")
	if err != nil {
		return nil, err
	}
	if _, err := graph.Load(ctx, site.Pool); err != nil {
		return nil, err
	}
	return site, site.survey(ctx)
}

// newSite borrows members from the schema home, unless that is empty.
func (l *Lab) newSite(ctx context.Context, home string) (*Site, error) {
	return l.openSchema(ctx, home, func(tx pgx.Tx, schema string) error { return createTables(ctx, tx, schema, home != "") })
}

// without returns a service that reads the tables of site, but finds one of them empty.
func (l *Lab) without(ctx context.Context, site *Site, table string) (*osn.Service, error) {
	twin, err := l.openSchema(ctx, site.schema, func(tx pgx.Tx, schema string) error {
		_, err := tx.Exec(ctx, fmt.Sprintf(`CREATE TABLE %[1]s.%[3]s (LIKE %[2]s.%[3]s INCLUDING INDEXES)`, schema, site.schema, table))
		return err
	})
	if err != nil {
		return nil, err
	}
	return twin.Service, nil
}

// openSchema makes a site in a new scratch schema. The tables that fill does not
// create there are looked for in the schema home.
func (l *Lab) openSchema(ctx context.Context, home string, fill func(tx pgx.Tx, schema string) error) (*Site, error) {
	schema := fmt.Sprint("lamplight_bench_", len(l.sites)+1)
	err := pgx.BeginFunc(ctx, l.conn, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, `CREATE SCHEMA `+schema+`; COMMENT ON SCHEMA `+schema+` IS '`+scratchMark+`'`); err != nil {
			return err
		}
		return fill(tx, schema)
	})
	if err != nil {
		return nil, fmt.Errorf("create the scratch schema %s: %w", schema, err)
	}
	config := l.home.Config()
	config.ConnConfig.RuntimeParams["search_path"] = schema
	if home != "" {
		config.ConnConfig.RuntimeParams["search_path"] += ", " + home
	}
	pool, err := pgxpool.NewWithConfig(context.WithoutCancel(ctx), config)
	if err != nil {
		return nil, err
	}
	site := &Site{
		Pool: pool, Service: osn.New(pool), schema: schema, clock: time.Now().Add(-time.Hour),
		dice: rand.New(rand.NewPCG(l.seed, 0)), //nolint:gosec // Runs must be repeatable.
	}
	l.sites = append(l.sites, site)
	return site, nil
}

// createTables gives the schema every table of the product, so that a table which
// a later migration adds is private too. Nothing in it depends on the real site,
// so one that is left behind stands in the way of no load and no migration.
func createTables(ctx context.Context, tx pgx.Tx, schema string, borrows bool) error {
	statements := []string{`SET LOCAL search_path = ` + schema}
	files, err := fs.Glob(migrations.FS, "*.up.sql")
	if err != nil {
		return err
	}
	for _, file := range files {
		sql, err := migrations.FS.ReadFile(file)
		if err != nil {
			return err
		}
		statements = append(statements, string(sql))
	}
	statements = append(statements, fmt.Sprintf(`ALTER TABLE %s.objects ALTER id RESTART %d`, schema, firstServiceID))
	if borrows {
		for _, table := range borrowed {
			statements = append(statements, `DROP TABLE `+schema+`.`+table+` CASCADE`)
		}
	}
	for _, sql := range statements {
		if _, err := tx.Exec(ctx, sql); err != nil {
			return err
		}
	}
	return nil
}
