package loader

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/testdb"
)

func TestMain(m *testing.M) { testdb.Main(m) }

type site struct {
	t    testing.TB
	pool *pgxpool.Pool
}

func newSite(t *testing.T) site {
	t.Helper()
	t.Parallel()
	return site{t, testdb.New(t)}
}

func (s site) check(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s site) tryLoad(ctx context.Context, text string) (Summary, error) {
	g, err := read(ctx, text)
	if err != nil {
		return Summary{}, err
	}
	return g.Load(ctx, s.pool)
}

func (s site) load(text string) Summary {
	s.t.Helper()
	summary, err := s.tryLoad(s.t.Context(), text)
	s.check(err)
	return summary
}

func (s site) loadWith(opts Options) Summary {
	s.t.Helper()
	g, err := Read(s.t.Context(), opts)
	s.check(err)
	defer g.Close()
	summary, err := g.Load(s.t.Context(), s.pool)
	s.check(err)
	return summary
}

// expand turns each @handle in SQL into that user's key.
func expand(sql string) string {
	return regexp.MustCompile(`@(\w+)`).ReplaceAllString(sql, `(SELECT user_id FROM user_handles WHERE handle = '$1')`)
}

func (s site) exec(sql string) {
	s.t.Helper()
	_, err := s.pool.Exec(s.t.Context(), expand(sql))
	s.check(err)
}

// list returns a query's one column, sorted.
func (s site) list(sql string) []string {
	s.t.Helper()
	rows, err := s.pool.Query(s.t.Context(), sql)
	s.check(err)
	found, err := pgx.CollectRows(rows, pgx.RowTo[string])
	s.check(err)
	slices.Sort(found)
	return found
}

func (s site) want(sql string, want ...string) {
	s.t.Helper()
	slices.Sort(want)
	if got := s.list(sql); !slices.Equal(got, want) {
		s.t.Errorf("got  %q\nwant %q", got, want)
	}
}

const (
	// clearances lists each as: owner>friend level types groups.
	clearances = `
		SELECT concat_ws(' ', o.handle || '>' || f.handle, level, types, groups)
		FROM clearances JOIN users o ON o.id = owner JOIN users f ON f.id = friend`
	// everything changes when any row that a load writes is written again.
	everything = `
		SELECT xmin || t::text FROM users t UNION ALL SELECT xmin || t::text FROM user_handles t UNION ALL
		SELECT xmin || t::text FROM user_ids t UNION ALL SELECT xmin || t::text FROM clearances t UNION ALL
		SELECT xmin || t::text FROM groups t UNION ALL SELECT xmin || t::text FROM profile_fields t UNION ALL
		SELECT xmin || t::text FROM loaded_nodes t`
	// madeU2 is a person's account under a node's handle.
	madeU2 = `
		WITH made AS (INSERT INTO users (public_id, origin, handle, name, words) VALUES (gen_random_uuid(), 'made', 'U2', 'Ada', '{}') RETURNING id)
		INSERT INTO user_handles SELECT 'u2', id FROM made`
)

func TestLoadMakesUsersAndBothSides(t *testing.T) {
	s := newSite(t)
	const huge = "36893488147419103232" // 2^65
	text := "5 5\n18 22\n22 18\n22 " + huge + "\n"
	if got := s.load(text); got.Users != 4 || got.NewUsers != 4 || got.Friendships != 2 || got.NewFriendships != 2 || got.Warnings != nil {
		t.Errorf("got %+v", got)
	}
	s.want(`
		SELECT u.handle FROM users u JOIN user_handles h ON (h.handle, h.user_id) = (u.handle, u.id)
		JOIN user_ids i ON (i.public_id, i.user_id) = (u.public_id, u.id)
		WHERE origin = 'loaded' AND password_hash IS NULL AND NOT admin AND words = ARRAY[u.handle]`, "u5", "u18", "u22", "u"+huge)
	s.want(clearances, "u18>u22 3 255 1", "u22>u18 3 255 1", "u22>u"+huge+" 3 255 1", "u"+huge+">u22 3 255 1")
	s.want(`SELECT DISTINCT tablename::text FROM pg_stats WHERE tablename IN ('users', 'clearances')`, "users", "clearances")

	before := s.list(everything)
	if got := s.load(text); got.Users != 4 || got.NewUsers != 0 || got.Friendships != 2 || got.NewFriendships != 0 {
		t.Errorf("again: got %+v", got)
	}
	s.want(everything, before...)
}

func TestLoadKeepsWhatMembersChose(t *testing.T) {
	s := newSite(t)
	s.load("1 2\n3 3\n4 4\n5 5\n")
	s.exec(`
		UPDATE clearances SET level = 1 WHERE owner = @u1;
		UPDATE users SET default_level = 2, default_types = 7, default_groups = 5 WHERE id = @u1;
		INSERT INTO blocks VALUES (@u3, @u1, true), (@u1, @u3, false);
		INSERT INTO friend_requests (sender, recipient, level, types, groups)
		VALUES (@u4, @u1, 0, 1, 0), (@u5, @u1, NULL, NULL, NULL), (@u4, @u5, NULL, NULL, NULL)`)

	if got := s.load("1 2\n1 3\n1 4\n1 5\n1 6\n"); got.Friendships != 5 || got.NewFriendships != 3 || got.BlockedPairs != 1 || got.NewUsers != 1 {
		t.Errorf("got %+v", got)
	}
	s.want(clearances,
		"u1>u2 1 255 1", "u2>u1 3 255 1", // as they were
		"u1>u4 2 7 5", "u4>u1 0 1 0", // u4's request chose a label
		"u1>u5 2 7 5", "u5>u1 3 255 1",
		"u1>u6 2 7 5", "u6>u1 3 255 1")
	s.want(`SELECT s.handle || '>' || r.handle FROM friend_requests JOIN users s ON s.id = sender JOIN users r ON r.id = recipient`, "u4>u5")
}

func TestLoadNeverTakesOverAnAccount(t *testing.T) {
	s := newSite(t)
	s.load("1 7\n")
	s.exec(madeU2)
	before := s.list(everything)
	// One brings more members than the site has, and one fewer.
	for _, text := range []string{"1 3\n4 5\n1 2\n", "1 2\n"} {
		if _, err := s.tryLoad(t.Context(), text); err == nil || !strings.Contains(err.Error(), "the handle u2 belongs to") {
			t.Errorf("%q: got error %v", text, err)
		}
	}
	s.want(everything, before...)
}

// loadDuring starts a load while another transaction has run sql and is still
// open, waits for the load to be held up by it, and then calls finish.
func (s site) loadDuring(ctx context.Context, sql, text string, finish func(pgx.Tx) error) error {
	s.t.Helper()
	tx, err := s.pool.Begin(s.t.Context())
	s.check(err)
	defer tx.Rollback(s.t.Context())
	_, err = tx.Exec(s.t.Context(), expand(sql))
	s.check(err)

	done := make(chan error, 1)
	go func() {
		_, err := s.tryLoad(ctx, text)
		done <- err
	}()
	for len(s.list(`SELECT query FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`)) == 0 {
		select {
		case err := <-done:
			s.t.Fatalf("the load did not wait, and gave the error %v", err)
		case <-time.After(time.Millisecond):
		}
	}
	s.check(finish(tx))
	return <-done
}

func (s site) commit(tx pgx.Tx) error { return tx.Commit(s.t.Context()) }

func TestLoadSeesChangesMadeUnderAMembersLock(t *testing.T) {
	s := newSite(t)
	s.load("1 1\n2 2\n3 3\n")
	s.check(s.loadDuring(t.Context(), `
		SELECT FROM users WHERE id IN (@u1, @u2) ORDER BY id FOR NO KEY UPDATE;
		INSERT INTO blocks VALUES (@u1, @u2, true), (@u2, @u1, false);
		UPDATE users SET default_level = 1 WHERE id = @u1`, "1 2\n1 3\n", s.commit))
	s.want(clearances, "u1>u3 1 255 1", "u3>u1 3 255 1")
}

func TestHandleTakenDuringALoad(t *testing.T) {
	s := newSite(t)
	if err := s.loadDuring(t.Context(), madeU2, "1 2\n", s.commit); err == nil || !strings.Contains(err.Error(), "someone took") {
		t.Errorf("got error %v", err)
	}
	s.want(`SELECT handle FROM user_handles`, "u2")
	s.want(clearances)
}

func TestInterruptedLoadLeavesNothing(t *testing.T) {
	s := newSite(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	// The load is held up with the users already written.
	err := s.loadDuring(ctx, `LOCK clearances IN SHARE MODE`, "1 2\n", func(pgx.Tx) error {
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
	s.want(everything)
}

func TestOverlappingLoadsAtOnceGiveTheirUnion(t *testing.T) {
	s := newSite(t)
	random := rand.New(rand.NewPCG(1, 2))
	users, sides := map[string]bool{}, map[string]bool{}
	const loads = 4
	done := make(chan error, loads)
	for range loads {
		var text strings.Builder
		for range 500 {
			a, b := random.IntN(40), random.IntN(200)
			fmt.Fprintln(&text, a, b)
			for _, side := range [][2]int{{a, b}, {b, a}} {
				users[fmt.Sprint("u", side[0])] = true
				if a != b {
					sides[fmt.Sprintf("u%d>u%d 3 255 1", side[0], side[1])] = true
				}
			}
		}
		go func() {
			_, err := s.tryLoad(t.Context(), text.String())
			done <- err
		}()
	}
	for range loads {
		s.check(<-done)
	}
	s.want(`SELECT handle FROM users`, slices.Collect(maps.Keys(users))...)
	s.want(clearances, slices.Collect(maps.Keys(sides))...)
}
