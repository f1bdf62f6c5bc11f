package faulttest

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// Changes lock in one order, so it takes an outsider, such as an operator's
// script, to deadlock with one. This one holds Bo's clearance and wants Ada's row.
func TestADeadlockIsRetried(t *testing.T) {
	inEachLayout(t, func(t *testing.T, open layout) {
		c := newSite(t, open).scene(1)
		ada := c.texts(`SELECT user_id::text FROM user_handles WHERE handle = 'ada1'`)[0]
		outsider := must(c.pool.Begin(c.ctx))
		defer outsider.Rollback(c.ctx)
		must(outsider.Exec(c.ctx, `SET LOCAL deadlock_timeout = '1h'`))
		must(outsider.Exec(c.ctx, `UPDATE clearances SET level = 5 WHERE owner = `+ada))

		attempts, finished := 0, make(chan error, 1)
		ctx := testdb.Intercept(c.ctx, func(statements []string) error {
			switch {
			case strings.HasPrefix(statements[0], "BEGIN"):
				if attempts++; attempts == 2 {
					return <-finished
				}
			case slices.Contains(statements, "COMMIT") && attempts == 1:
				go func() {
					_, err := outsider.Exec(c.ctx, `UPDATE users SET name = 'Outside' WHERE id = `+ada)
					if err == nil {
						err = outsider.Commit(c.ctx)
					}
					finished <- err
				}()
				c.awaitBlockedOutsider()
			}
			return nil
		})
		if _, err := c.SetClearance(ctx, c.ada.v, c.bo.ID, clearedTo(labels.Low)); err != nil || attempts != 2 {
			t.Fatalf("got %v after %d attempts", err, attempts)
		}
		given := read(c.site, c.ada, func(snap *osn.Snapshot) ([]*osn.Clearance, error) {
			return snap.Clearances(c.ctx, []osn.Member{c.bo.Member, c.cy.Member})
		})
		if given[0].Level != labels.Low || given[1].Level != labels.VeryHigh {
			t.Errorf("Bo has %v and Cy %v, which is not the outsider's change and then Ada's", given[0].Level, given[1].Level)
		}
	})
}

// awaitBlockedOutsider sees to it that the change closes the cycle, and is the one to fail.
func (c scene) awaitBlockedOutsider() {
	waiting := `SELECT query FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`
	if testdb.OnCluster() {
		waiting = `SELECT blocked_statement FROM citus_lock_waits WHERE blocked_statement LIKE '%Outside%'`
		// A worker does not hear of the outsider's setting, and looks for a cycle once, after a second.
		defer time.Sleep(1500 * time.Millisecond)
	}
	for len(c.texts(waiting)) == 0 {
		time.Sleep(time.Millisecond)
	}
}
