package testdb

import (
	"context"
	"fmt"
	"net"
	"strconv"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/database"
)

// A node is a member of a Citus cluster. Citus leaves it to its users to create a
// database on each, and to introduce them to each other in it.
type node struct {
	Host        string
	Port        uint16
	Coordinator bool
}

// findCluster returns the nodes that a database knows, or none if it has no Citus.
func findCluster(ctx context.Context, admin *pgxpool.Pool) ([]node, error) {
	if cluster, err := database.IsCluster(ctx, admin); err != nil || !cluster {
		return nil, err
	}
	rows, _ := admin.Query(ctx, `SELECT nodename, nodeport, groupid = 0 FROM pg_dist_node WHERE noderole = 'primary' ORDER BY groupid`)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[node])
}

// everywhere runs a statement on the server and on each of its workers, in the
// database with this name.
func (s *server) everywhere(name, sql string) error {
	if err := s.exec(node{Coordinator: true}, name, sql); err != nil {
		return err
	}
	for _, n := range s.cluster {
		if !n.Coordinator {
			if err := s.exec(n, name, sql); err != nil {
				return fmt.Errorf("on %s: %w", net.JoinHostPort(n.Host, strconv.Itoa(int(n.Port))), err)
			}
		}
	}
	return nil
}

func (s *server) exec(n node, name, sql string, args ...any) error {
	ctx, config := context.Background(), s.admin.Config().ConnConfig
	if n.Coordinator && name == config.Database {
		_, err := s.admin.Exec(ctx, sql, args...)
		return err
	}
	if config.Database = name; !n.Coordinator {
		config.Host, config.Port, config.Fallbacks = n.Host, n.Port, nil
	}
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, sql, args...)
	return err
}

// join makes one cluster of the new databases with this name.
func (s *server) join(name string) error {
	if err := s.everywhere(name, `CREATE EXTENSION citus`); err != nil {
		return err
	}
	for _, n := range s.cluster {
		introduce := `SELECT citus_add_node($1, $2)`
		if n.Coordinator {
			introduce = `SELECT citus_set_coordinator_host($1, $2)`
		}
		if err := s.exec(node{Coordinator: true}, name, introduce, n.Host, n.Port); err != nil {
			return err
		}
	}
	return nil
}
