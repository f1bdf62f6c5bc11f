package faulttest

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// sideDoors are stories in which what changes is not just a clearance and a label.
var sideDoors = map[string]func(scene) story{
	"demote then report": func(c scene) story {
		post := c.post(c.cy, secret, labels.Unclassified)
		setAdmin := func(admin bool) { c.ok(c.SetAdmin(c.ctx, c.ada.v, c.bo.Handle, admin)) }
		report := func() { c.ok(c.Report(c.ctx, c.ada.v, post.ID, osn.Complaint{})) }
		reports := func(snap *osn.Snapshot) (osn.List[osn.Report], error) { return snap.Reports(c.ctx, page) }
		setAdmin(true)
		return story{
			change: func() { setAdmin(false); report() },
			undo: func() {
				c.ok(c.DismissReport(c.ctx, c.ada.v, read(c.site, c.ada, reports).Items[0].ID))
				setAdmin(true)
			},
			reveal: report,
			look:   func(ctx context.Context, snap *osn.Snapshot) outcome { return of(snap.Reports(ctx, page)) },
		}
	},

	// An app that may read friends' posts gets those of the feed.
	"unfriend then post in public": func(c scene) story {
		r := c.made(func() osn.Object { return c.post(c.ada, secret, labels.Unclassified) }, nil)
		return story{
			change: func() { c.ok(c.RemoveFriend(c.ctx, c.ada.v, c.bo.ID)); r.publish() },
			undo:   func() { r.withdraw(); c.befriend(c.ada, c.bo) },
			reveal: r.publish,
			look: func(ctx context.Context, snap *osn.Snapshot) outcome {
				return of(snap.Feed(ctx, labels.AllTypes, false, osn.Page{First: 20}))
			},
		}
	},

	"block then rename": func(c scene) story {
		ask := func() { c.ok(c.RequestFriend(c.ctx, c.ada.v, c.bo.ID, nil)) }
		rename := func(name string) { c.ok(c.SetName(c.ctx, c.ada.v, name)) }
		c.ok(c.RemoveFriend(c.ctx, c.ada.v, c.bo.ID))
		ask()
		return story{
			change: func() { c.ok(c.Block(c.ctx, c.ada.v, c.bo.ID)); rename(secret) },
			undo:   func() { rename("Ada"); c.ok(c.Unblock(c.ctx, c.ada.v, c.bo.ID)); ask() },
			reveal: func() { rename(secret) },
			look:   func(ctx context.Context, snap *osn.Snapshot) outcome { return of(snap.FriendRequests(ctx, page)) },
		}
	},

	// The post is public. The secret is that Ada likes it, which puts it in her collection.
	"lower then like": func(c scene) story {
		post := c.post(c.cy, secret, labels.Unclassified)
		liked := must(c.CreateCollection(c.ctx, c.ada.v, osn.NewCollection{
			Name: "liked", Audience: low, Rules: []string{fmt.Sprintf("liked@%s($p) :- like@%s($p, %[1]s)", c.ada.Handle, c.cy.Handle)},
		}))
		r := c.made(func() osn.Object { return must(c.Like(c.ctx, c.ada.v, post.ID, new(friendsAt(labels.High)))) }, nil)
		c.clearBo(labels.High)
		return story{
			change: func() { c.clearBo(labels.Low); r.publish() },
			undo:   func() { r.withdraw(); c.clearBo(labels.High) },
			reveal: r.publish,
			look: func(ctx context.Context, snap *osn.Snapshot) outcome {
				return of(snap.CollectionItems(ctx, []osn.Collection{liked}, page))
			},
		}
	},

	// The secret is that Cy has shared the post twice. A count reads only one of the two.
	"delete a copy then widen": func(c scene) story {
		post := c.post(c.ada, "Hello", labels.Low)
		share := func() osn.Object {
			return must(c.Share(c.ctx, c.cy.v, post.ID, osn.Post{Audience: friendsAt(labels.Low)}))
		}
		// No copy follows this cursor, so only the count reads them.
		rest := osn.Page{First: 1, Count: true, After: read(c.site, c.ada, func(snap *osn.Snapshot) (osn.List[osn.Object], error) {
			return snap.Feed(c.ctx, labels.AllTypes, true, page)
		}).Cursor}
		c.clearBo(labels.VeryLow)
		share()
		second := share()
		return story{
			change: func() { c.ok(c.Delete(c.ctx, c.cy.v, second.ID)); c.clearBo(labels.Low) },
			undo:   func() { c.clearBo(labels.VeryLow); second = share() },
			reveal: func() { c.clearBo(labels.Low) },
			look: func(ctx context.Context, snap *osn.Snapshot) outcome {
				if must(snap.Walls(ctx, []osn.Member{c.cy.Member}, labels.AllTypes, rest))[0].Total == 2 {
					return of(secret, nil)
				}
				return of(nil)
			},
		}
	},
}

// A picture and its label are two statements of one batch.
func TestAnOldPictureNeverMeetsANewLabel(t *testing.T) {
	inEachLayout(t, func(t *testing.T, open layout) {
		c := newSite(t, open).scene(1)
		c.ok(c.SetPicture(c.ctx, c.ada.v, c.upload(c.ada, secret), friendsAt(labels.VeryHigh)))
		next := c.upload(c.ada, "For all")

		gate := must(c.pool.Begin(c.ctx))
		defer gate.Rollback(c.ctx)
		must(gate.Exec(c.ctx, `SELECT pg_advisory_xact_lock(-1)`))
		changed := make(chan error, 1)
		go func() {
			var err error
			for waits := false; !waits && err == nil; time.Sleep(time.Millisecond) {
				err = c.pool.QueryRow(c.ctx, `SELECT count(*) > 0 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'`).Scan(&waits)
			}
			if err == nil {
				err = c.SetPicture(c.ctx, c.ada.v, next, friendsAt(labels.Unclassified))
			}
			_ = gate.Rollback(c.ctx) // if this fails, the connection closes
			changed <- err
		}()

		held := testdb.Interpose(c.ctx, func(statement string) string {
			if strings.Contains(statement, "FROM profile_fields") {
				return `SELECT pg_advisory_xact_lock_shared(-1)`
			}
			return ""
		})
		if c.sees(held, func(ctx context.Context, snap *osn.Snapshot) outcome {
			return of(snap.Pictures(ctx, []osn.Member{c.ada.Member}))
		}) {
			t.Error("Bo saw the secret")
		}
		c.ok(<-changed)
	})
}

// GraphQL answers with the fields that it has, and an error for each that it has not.
func TestAReadThatCouldNotBeRecheckedFails(t *testing.T) {
	t.Parallel()
	c := newSite(t, testdb.AsCluster).scene(1)
	failing := testdb.Interpose(c.ctx, func(string) string { return testdb.Failing })
	err := c.Read(c.ctx, c.bo.v, func(snap *osn.Snapshot) error {
		must(snap.Me(c.ctx))
		_, _ = snap.Unread(failing)
		return nil
	})
	if err == nil || osn.Describe(err).Code != osn.Internal {
		t.Errorf("got %v", err)
	}
}

// The nodes of a cluster commit one after another. Between the two halves of a
// block Bo would be a stranger, whom Ada's clearance no longer keeps from Cy's copy.
func TestHalfABlockIsABlock(t *testing.T) {
	t.Parallel()
	for _, pending := range []string{"made", "NOT made"} {
		c := newSite(t, testdb.AsCluster).scene(1)
		shared := must(c.Share(c.ctx, c.cy.v, c.post(c.ada, secret, labels.Low).ID, osn.Post{Audience: friendsAt(labels.Low)}))
		c.ok(c.Block(c.ctx, c.ada.v, c.bo.ID))
		must(c.pool.Exec(c.ctx, `DELETE FROM blocks WHERE `+pending))
		if c.sees(c.ctx, func(ctx context.Context, snap *osn.Snapshot) outcome { return of(snap.Object(ctx, shared.ID)) }) {
			t.Errorf("Bo saw the secret while the row with %s was pending", pending)
		}
	}
}
