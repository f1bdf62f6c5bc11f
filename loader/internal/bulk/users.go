package bulk

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/google/uuid"
	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/loader/internal/graph"
	"github.com/lamplight/lamplight/loader/internal/handles"
	"github.com/lamplight/lamplight/loader/internal/table"
)

// addUsers makes an account for each newcomer.
func (w *writer) addUsers(ctx context.Context) error {
	if w.NewUsers = len(w.newcomers); w.NewUsers == 0 {
		return nil
	}
	if err := w.copyUsers(ctx); err != nil {
		if pgErr, ok := errors.AsType[*pgconn.PgError](err); ok && pgErr.Code == pgerrcode.UniqueViolation {
			return errors.New("someone took one of the file's handles during the load; nothing was loaded")
		}
		return err
	}
	// The schema decides what a new member's default is.
	var c clearance
	if err := c.scan(w.tx.QueryRow(ctx, selectDefault, w.members[w.newcomers[0]].key)); err != nil {
		return fmt.Errorf("read the default clearance: %w", err)
	}
	for _, n := range w.newcomers {
		w.members[n].fallback = c
	}
	return nil
}

func (w *writer) copyUsers(ctx context.Context) error {
	publicIDs := make([]uuid.UUID, len(w.members))
	for _, n := range w.newcomers {
		publicIDs[n] = uuid.New()
	}
	for _, t := range []struct {
		name, what string
		columns    []string
		row        func(*table.Rows, graph.Node, *member)
	}{
		{"users", "users", []string{"id", "public_id", "origin", "handle", "name", "words", "list_level"}, func(row *table.Rows, n graph.Node, m *member) {
			name := handles.Name(w.Graph.IDs[n], m.handle)
			row.Bigint(m.key).Bytes(publicIDs[n][:]).Text("loaded").Text(m.handle).Text(name)
			if handles.IsNumber(w.Graph.IDs[n]) {
				row.Texts(m.handle) // as words.Of has it, at no cost
			} else {
				row.Texts(words.Of(m.handle + " " + name)...)
			}
			row.Smallint(int16(w.listLevel(n)))
		}},
		{"user_handles", "handles", []string{"handle", "user_id"}, func(row *table.Rows, _ graph.Node, m *member) {
			row.Text(strings.ToLower(m.handle)).Bigint(m.key)
		}},
		{"user_ids", "public ids", []string{"public_id", "user_id"}, func(row *table.Rows, n graph.Node, m *member) {
			row.Bytes(publicIDs[n][:]).Bigint(m.key)
		}},
	} {
		err := w.fill(ctx, table.Batch{Table: t.name, Columns: t.columns, What: t.what, Count: len(w.newcomers), Write: func(rows *table.Rows) error {
			for _, n := range w.newcomers {
				if t.row(rows.Next(), n, &w.members[n]); !rows.End() {
					break
				}
			}
			return nil
		}})
		if err != nil {
			return err
		}
	}
	return nil
}

// listLevel returns the level of a newcomer's friend list: that of any new
// member, unless their profile says that it is public.
func (w *writer) listLevel(n graph.Node) labels.Level {
	if w.Profiles.Profile(n).PublicFriends {
		return labels.Unclassified
	}
	return labels.VeryLow
}
