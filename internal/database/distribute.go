package database

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/jackc/pgx/v5"
)

// IsCluster reports whether the database has the Citus extension.
func IsCluster(ctx context.Context, conn Conn) (cluster bool, err error) {
	err = conn.QueryRow(ctx, `SELECT EXISTS (SELECT 1 FROM pg_extension WHERE extname = 'citus')`).Scan(&cluster)
	return cluster, err
}

// Distribute spreads the tables that are still local over a Citus cluster, all or
// none, each by the column that its comment names. Without Citus it does nothing.
// The caller has called [LockSchema].
func Distribute(ctx context.Context, conn Conn, log *slog.Logger) error {
	if cluster, err := IsCluster(ctx, conn); err != nil || !cluster {
		return err
	}
	rows, _ := conn.Query(ctx, distributionSteps)
	steps, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil || len(steps) == 0 {
		return err
	}
	var outdated bool
	if err := conn.QueryRow(ctx, askOutdatedServers, serverName).Scan(&outdated); err != nil || outdated {
		return cmp.Or(err, errors.New("this database has gained Citus while a server runs on it: stop every server, then try again"))
	}
	log.Info("distributing the tables over the Citus cluster")
	return pgx.BeginFunc(ctx, conn, func(tx pgx.Tx) error {
		for _, step := range append([]string{`SET LOCAL statement_timeout = 0`}, steps...) {
			if _, err := tx.Exec(ctx, step); err != nil {
				return fmt.Errorf("distribute the tables: %s: %w", step, err)
			}
		}
		return nil
	})
}

// A server that started before there was Citus would go on trusting in snapshots.
const askOutdatedServers = `
	SELECT EXISTS (SELECT FROM pg_stat_activity WHERE datname = current_database() AND application_name = $1)
		AND NOT EXISTS (SELECT FROM pg_dist_partition WHERE logicalrelid = 'users'::regclass AND partmethod = 'h')`

// checkCoordinator refuses a worker of a Citus cluster.
func checkCoordinator(ctx context.Context, conn Conn) error {
	if cluster, err := IsCluster(ctx, conn); err != nil || !cluster {
		return err
	}
	var worker bool
	if err := conn.QueryRow(ctx, `SELECT groupid <> 0 FROM pg_dist_local_group`).Scan(&worker); err != nil || !worker {
		return err
	}
	return errors.New("this is a worker of a Citus cluster; name its coordinator")
}

// distributionSteps selects the statements to run. Citus allows no foreign key from a
// local table to a distributed one, so those are set aside meanwhile. It keeps tables
// whose keys have one type together, which puts all of a member's rows on one node.
// Keys of text stay apart, since their collations may differ.
const distributionSteps = `
	WITH local AS (
		SELECT oid::regclass AS name, attname AS key, CASE attcollation WHEN 0 THEN 'default' ELSE 'none' END AS company
		FROM pg_class JOIN pg_attribute ON attrelid = oid AND obj_description(oid, 'pg_class') = 'distributed by ' || attname
		WHERE relkind = 'r' AND relnamespace = current_schema()::regnamespace
			AND oid NOT IN (SELECT logicalrelid FROM pg_dist_partition WHERE partmethod = 'h')
	), links AS (
		SELECT name, conname, pg_get_constraintdef(oid) AS definition
		FROM local JOIN pg_constraint ON conrelid = name AND contype = 'f'
	)
	SELECT step FROM (
		SELECT 1 AS phase, format('ALTER TABLE %s DROP CONSTRAINT %I', name, conname) AS step FROM links
		UNION ALL SELECT 2, format('SELECT create_distributed_table(%L, %L, colocate_with => %L)', name, key, company) FROM local
		UNION ALL SELECT 3, format('SELECT truncate_local_data_after_distributing_table(%L)', name) FROM local
		UNION ALL SELECT 4, format('ALTER TABLE %s ADD CONSTRAINT %I %s', name, conname, definition) FROM links
	) steps ORDER BY phase, step`
