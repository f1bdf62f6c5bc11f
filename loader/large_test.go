package loader

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/loader/internal/table"
)

const (
	schema = `
		SELECT indexdef FROM pg_indexes WHERE schemaname = current_schema() UNION ALL
		SELECT conname || ' ' || pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = current_schema()::regnamespace`
	// clearanceIndex changes when that index is built afresh.
	clearanceIndex = `SELECT 'clearances_pkey'::regclass::oid::text`
)

// manyPairs is a file of so many pairs of distinct nodes.
func manyPairs(pairs int) string {
	var text strings.Builder
	for n := range pairs {
		fmt.Fprintln(&text, 2*n, 2*n+1)
	}
	return text.String()
}

// onProgress is a display that calls then as soon as it shows a text.
type onProgress struct {
	text string
	then func()
}

func (p onProgress) Write(shown []byte) (int, error) {
	if strings.Contains(string(shown), p.text) {
		p.then()
	}
	return len(shown), nil
}

func TestALargeLoadRebuildsIndexesAsTheyWere(t *testing.T) {
	s := newSite(t)
	s.load("0 1\n")
	s.exec(`CREATE INDEX an_operators_own ON clearances (owner) WHERE level > 3`)
	before, index := s.list(schema), s.list(clearanceIndex)

	// There are more users than one statement carries.
	const pairs = 10_001
	var profiles strings.Builder
	for n := range table.Many / 2 {
		profiles.WriteString(profile(n, 0, "north", 30))
	}
	if got := s.loadWith(Options{Edges: file(manyPairs(pairs)), Profiles: file(profiles.String())}); got.NewFriendships != pairs-1 {
		t.Errorf("got %+v", got)
	}
	if slices.Equal(s.list(clearanceIndex), index) {
		t.Error("the index stayed in place")
	}
	s.want(schema, before...)
	s.want(`SELECT count(*)::text FROM clearances UNION ALL SELECT count(*)::text FROM profile_fields`, fmt.Sprint(2*pairs), fmt.Sprint(table.Many))
	if got := s.load(manyPairs(pairs) + "0 20001\n"); got.NewUsers != 0 || got.NewFriendships != 1 {
		t.Errorf("again: got %+v", got)
	}
}

func TestALargeLoadInterruptedWithoutItsIndexesLeavesNothing(t *testing.T) {
	s := newSite(t)
	before := s.list(schema)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	g, err := Read(ctx, Options{Edges: file(manyPairs(table.Many / 2)), Progress: onProgress{"Indexing friendships", cancel}})
	s.check(err)
	if _, err := g.Load(ctx, s.pool); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
	s.want(everything)
	s.want(schema, before...)
}

func TestAServerGoesOnReadingDuringALargeLoad(t *testing.T) {
	s := newSite(t)
	server, err := pgx.ConnectConfig(t.Context(), s.pool.Config().ConnConfig)
	s.check(err)
	defer server.Close(t.Context())
	read := errors.New("the load never came to its last table")
	s.loadWith(Options{Edges: file(manyPairs(table.Many / 2)), Progress: onProgress{"Writing the record", func() {
		_, read = server.Exec(t.Context(), `BEGIN; LOCK users, user_handles, user_ids, clearances IN ROW EXCLUSIVE MODE NOWAIT; COMMIT`)
	}}})
	s.check(read)
}

func TestRealGraphs(t *testing.T) {
	t.Parallel()
	dir := os.Getenv("LAMPLIGHT_TEST_GRAPHS")
	if dir == "" {
		t.Skip("LAMPLIGHT_TEST_GRAPHS is not set")
	}
	open := func(t *testing.T, name string) File {
		text, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		return file(string(text))
	}
	for _, c := range []struct {
		name                              string
		users, edges, friendships, mutual int
	}{
		{"pokec-bfs15k-edges.csv", 15_000, 104_602, 67_951, 36_651},
		{"pokec-relationships-first100.txt", 100, 100, 100, 0},
		{"facebook/facebook_combined.txt", 4_039, 88_234, 88_234, 0},
		{"wiki-Vote.txt.gz", 7_115, 103_689, 100_762, 2_927},
		{"socfb-Caltech36.mtx", 769, 16_656, 16_656, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newSite(t)
			if got := s.loadWith(Options{Edges: open(t, c.name)}); got.Users != c.users || got.Edges != c.edges || got.Friendships != c.friendships || got.ReversedEdges != c.mutual {
				t.Errorf("got %+v", got)
			}
			s.want(`SELECT (SELECT count(*) FROM users) || ' ' || count(*) FROM clearances`, fmt.Sprint(c.users, 2*c.friendships))
			if !strings.HasPrefix(c.name, "facebook") {
				return
			}
			got := s.loadWith(Options{Edges: open(t, c.name), Circles: Folder{Files: os.DirFS(filepath.Join(dir, "facebook"))}})
			if got.Circles.NewGroups != 193 || got.Circles.NewMemberships != 4_233 {
				t.Errorf("with circles: got %+v", got)
			}
			s.want(`SELECT (SELECT count(*) FROM groups) || ' ' || sum(bit_count(groups::bit(64)) - 1) FROM clearances`, "193 4233")
		})
	}
	t.Run("profiles", func(t *testing.T) {
		s := newSite(t)
		got := s.loadWith(Options{Edges: open(t, "pokec-relationships-first100.txt"), Profiles: open(t, "pokec-profiles-made-up.txt")})
		if got.Profiles.Users != 6 {
			t.Errorf("got %+v", got)
		}
		s.want(fields+` WHERE field = 'AGE'`, "u1 AGE 31 2 1", "u16 AGE 24 2 1", "u3 AGE 102 2 1", "u5 AGE 19 2 1")
	})
}
