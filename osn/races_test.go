package osn_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// together runs calls at once, and returns their errors in order.
func together(calls ...func() error) []error {
	var wg sync.WaitGroup
	errs := make([]error, len(calls))
	for i, call := range calls {
		wg.Go(func() { errs[i] = call() })
	}
	wg.Wait()
	return errs
}

// overlap starts second while first has decided but not yet committed, and lets
// first commit once second is waiting for it or done. Luck plays no part.
func (s *site) overlap(first, second func() error) (firstErr, secondErr error) {
	s.t.Helper()
	var held atomic.Bool
	gate := make(chan struct{})
	s.ctx = testdb.Intercept(s.ctx, func(statements []string) error {
		if slices.Contains(statements, "COMMIT") && held.CompareAndSwap(false, true) {
			<-gate
		}
		return nil
	})
	start := func(call func() error, waits func() bool) chan error {
		result := make(chan error, 1)
		go func() { result <- call() }()
		for len(result) == 0 && !waits() {
			time.Sleep(time.Millisecond)
		}
		return result
	}
	firstResult := start(first, held.Load)
	if len(firstResult) > 0 {
		s.t.Fatalf("the first change was not held: %v", <-firstResult)
	}
	secondResult := start(second, func() bool {
		return s.number(`SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`) > 0
	})
	close(gate)
	return <-firstResult, <-secondResult
}

// A race is two changes, and a description of the state that they leave.
type race struct {
	changes [2]func() error
	state   func() string
}

// races has, for each race, what it must end in when its first change comes
// first, and when its second does: the outcomes in that order, and the state.
var races = map[string]struct {
	setUp func(s *site, ines, omar *member) race
	want  [2]string
}{
	"share and relabel": {func(s *site, ines, omar *member) race {
		post := ines.posts("Hello", allFriends)
		return race{[2]func() error{
			func() error { return errorOf(s.Share(s.ctx, omar.v, post.ID, osn.Post{Audience: allFriends})) },
			func() error {
				return s.SetAudience(s.ctx, ines.v, post.ID, audience(labels.Medium, osn.FriendsGroup), nil)
			},
		}, omar.ownTypes}
	}, [2]string{"ok, ok: TEXT", "ok, DENIED: "}},

	"share a copy and withdraw its original": {func(s *site, ines, omar *member) race {
		post, vera := ines.posts("Hello", everyone), s.member("vera")
		shared := vera.shares(post, everyone)
		return race{[2]func() error{
			func() error { return errorOf(s.Share(s.ctx, omar.v, shared.ID, osn.Post{Audience: everyone})) },
			func() error { return s.SetAudience(s.ctx, ines.v, post.ID, everyone, new(false)) },
		}, omar.ownTypes}
	}, [2]string{"ok, ok: TEXT", "ok, NOT_FOUND: "}},

	"share and edit": {func(s *site, ines, omar *member) race {
		post := ines.posts("Quince", allFriends)
		return race{[2]func() error{
			func() error { return errorOf(s.Share(s.ctx, omar.v, post.ID, osn.Post{Audience: allFriends})) },
			func() error { return s.EditText(s.ctx, ines.v, post.ID, "Medlar") },
		}, func() string { return s.total(omar.search("quince")) + " " + s.total(omar.search("medlar")) }}
	}, [2]string{"ok, ok: 0 2", "ok, ok: 0 2"}},

	"comment and block": {func(s *site, ines, omar *member) race {
		post := ines.posts("Hello", everyone)
		return race{[2]func() error{
			func() error { return errorOf(s.Comment(s.ctx, omar.v, post.ID, "Hello", nil)) },
			func() error { return s.Block(s.ctx, ines.v, omar.ID) },
		}, omar.ownTypes}
	}, [2]string{"ok, ok: COMMENT", "ok, NOT_FOUND: "}},

	"accept and block": {func(s *site, ines, _ *member) race {
		piet := s.member("piet")
		s.ok(s.RequestFriend(s.ctx, ines.v, piet.ID, nil))
		return race{[2]func() error{
			func() error { return errorOf(s.AcceptFriend(s.ctx, piet.v, ines.ID, nil)) },
			func() error { return s.Block(s.ctx, ines.v, piet.ID) },
		}, func() string { return fmt.Sprint(ines.clearanceOf(piet), piet.clearanceOf(ines)) }}
	}, [2]string{"ok, ok: <nil> <nil>", "ok, NOT_FOUND: <nil> <nil>"}},

	"crossing requests": {func(s *site, ines, _ *member) race {
		piet := s.member("piet")
		return race{[2]func() error{
			func() error { return s.RequestFriend(s.ctx, piet.v, ines.ID, nil) },
			func() error { return s.RequestFriend(s.ctx, ines.v, piet.ID, nil) },
		}, func() string { return fmt.Sprint("friends is ", ines.clearanceOf(piet) != nil) }}
	}, [2]string{"ok, ok: friends is true", "ok, ok: friends is true"}},

	"like and like": {func(s *site, ines, omar *member) race {
		post := ines.posts("Hello", allFriends)
		var likes [2]osn.Object
		like := func(i int) func() error {
			return func() (err error) {
				likes[i], err = s.Like(s.ctx, omar.v, post.ID, nil)
				return err
			}
		}
		return race{[2]func() error{like(0), like(1)}, func() string {
			return fmt.Sprint(omar.ownTypes(), ", the same is ", likes[0].ID == likes[1].ID)
		}}
	}, [2]string{"ok, ok: LIKE, the same is true", "ok, ok: LIKE, the same is true"}},

	"likes of two members": {func(s *site, ines, omar *member) race {
		post, vera := ines.posts("Hello", everyone), s.member("vera")
		return race{[2]func() error{
			func() error { return errorOf(s.Like(s.ctx, omar.v, post.ID, nil)) },
			func() error { return errorOf(s.Like(s.ctx, vera.v, post.ID, nil)) },
		}, s.rows}
	}, [2]string{"ok, ok: 3 objects, 3 ids, 2 in trees", "ok, ok: 3 objects, 3 ids, 2 in trees"}},

	"reply and delete": {func(s *site, ines, omar *member) race {
		vera := s.member("vera")
		comment := vera.comments(ines.posts("Hello", everyone), "Hello")
		return race{[2]func() error{
			func() error { return errorOf(s.Comment(s.ctx, omar.v, comment.ID, "Hello", nil)) },
			func() error { return s.Delete(s.ctx, vera.v, comment.ID) },
		}, s.rows}
	}, [2]string{"ok, ok: 1 objects, 1 ids, 0 in trees", "ok, NOT_FOUND: 1 objects, 1 ids, 0 in trees"}},

	"share and delete": {func(s *site, ines, omar *member) race {
		post := ines.posts("Hello", everyone)
		shared := s.member("vera").shares(post, everyone)
		omar.comments(shared, "Hello")
		return race{[2]func() error{
			func() error { return errorOf(s.Share(s.ctx, omar.v, shared.ID, osn.Post{Audience: everyone})) },
			func() error { return s.Delete(s.ctx, ines.v, post.ID) },
		}, s.rows}
	}, [2]string{"ok, ok: 0 objects, 0 ids, 0 in trees", "ok, NOT_FOUND: 0 objects, 0 ids, 0 in trees"}},

	"post and delete the group": {func(s *site, ines, omar *member) race {
		ines.makesGroup("Choir")
		return race{[2]func() error{
			func() error {
				return errorOf(s.Post(s.ctx, ines.v, osn.Post{Text: "Hello", Audience: audience(labels.Low, "Choir")}))
			},
			func() error { return s.DeleteGroup(s.ctx, ines.v, "Choir") },
		}, func() string {
			ines.makesGroup("Neighbours", omar)
			return s.total(ines.wallOf(ines)) + " " + s.total(omar.wallOf(ines))
		}}
	}, [2]string{"ok, ok: 1 0", "ok, BAD_INPUT: 0 0"}},

	"write on a wall and delete the group": {func(s *site, ines, omar *member) race {
		ines.makesGroup("Choir", omar)
		vera := s.member("vera")
		ines.befriends(vera)
		return race{[2]func() error{
			func() error { return errorOf(s.WriteOnWall(s.ctx, omar.v, ines.ID, osn.WallPost{Text: "Hello"})) },
			func() error { return s.DeleteGroup(s.ctx, ines.v, "Choir") },
		}, func() string {
			ines.makesGroup("Neighbours")
			ines.gives(vera, cleared(labels.VeryHigh, "Neighbours"))
			return s.total(ines.wallOf(ines)) + " " + s.total(vera.wallOf(ines))
		}}
	}, [2]string{"ok, ok: 1 0", "ok, ok: 1 0"}},
}

func TestOverlappingChangesEndAsIfOneCameFirst(t *testing.T) {
	for name, c := range races {
		for leader, want := range c.want {
			t.Run(fmt.Sprint(name, " ", leader+1), func(t *testing.T) {
				s := newSite(t)
				ines, omar := s.member("ines"), s.member("omar")
				ines.befriends(omar)
				r := c.setUp(s, ines, omar)
				first, second := s.overlap(r.changes[leader], r.changes[1-leader])
				if got := outcome(first) + ", " + outcome(second) + ": " + r.state(); got != want {
					t.Errorf("got %q (%v, %v), want %q", got, first, second, want)
				}
				testdb.CheckInvariants(t, s.pool)
			})
		}
	}
}

func TestASnapshotStaysAtOneMomentAndTheNextIsFresh(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	ines.befriends(omar)
	before := ines.posts("While we were friends", allFriends)

	var (
		kept  *osn.Snapshot
		after osn.Object
	)
	// The old friendship must never meet the new post.
	s.fails(osn.NotFound, s.Read(s.ctx, omar.v, func(snap *osn.Snapshot) error {
		if kept == nil {
			s.made(snap.Object(s.ctx, before.ID))
			ines.unfriends(omar)
			after = ines.posts("Now that he is gone", allFriends)
		}
		kept = snap
		return errorOf(snap.Object(s.ctx, after.ID))
	}))
	s.fails(osn.Internal, errorOf(kept.Object(s.ctx, before.ID)))
	s.holds(omar.wallOf(ines))
}

func outcome(err error) string {
	if err == nil {
		return "ok"
	}
	return string(osn.Describe(err).Code)
}

func (m *member) ownTypes() string {
	var types []string
	for _, o := range m.ownObjects() {
		types = append(types, o.Type.String())
	}
	return strings.Join(types, " ")
}

func (s *site) total(l list) string {
	s.t.Helper()
	page, err := l(osn.Page{Count: true})
	s.ok(err)
	return fmt.Sprint(page.Total)
}

// rows counts what is stored, which shows orphans that no reader would.
func (s *site) rows() string {
	return fmt.Sprint(s.number(`SELECT count(*) FROM objects`), " objects, ", s.number(`SELECT count(*) FROM object_ids`), " ids, ",
		s.number(`SELECT coalesce(sum(size), 0) FROM trees`), " in trees")
}

func TestWritesThatWaitForALockLeaveConnectionsForReads(t *testing.T) {
	s := newSite(t)
	ines := s.member("ines")
	post := ines.posts("Hello", everyone)
	holder, err := pgx.ConnectConfig(s.ctx, s.pool.Config().ConnConfig)
	s.ok(err)
	defer holder.Close(s.ctx)
	s.ok(errorOf(holder.Exec(s.ctx, `BEGIN; UPDATE users SET name = name`)))

	var writers sync.WaitGroup
	size := s.pool.Stat().MaxConns()
	for range size {
		writers.Go(func() { _, _ = s.Post(s.ctx, ines.v, osn.Post{Text: "Later", Audience: everyone}) })
	}
	for s.pool.Stat().AcquiredConns() < size-size/4 {
		time.Sleep(time.Millisecond)
	}
	ctx, cancel := context.WithTimeout(s.ctx, 20*time.Second)
	defer cancel()
	_, readErr := s.Object(ctx, ines.v, post.ID)
	s.ok(errorOf(holder.Exec(s.ctx, `ROLLBACK`)))
	writers.Wait()
	s.ok(readErr)
}
