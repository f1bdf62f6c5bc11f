package faulttest

import (
	"testing"

	"github.com/lamplight/lamplight/internal/testdb"
)

// complaints counts errors instead of failing the test.
type complaints struct {
	testing.TB
	count int
}

func (c *complaints) Errorf(string, ...any) { c.count++ }

func TestTheInvariantsNoticeHalfAChange(t *testing.T) {
	t.Parallel()
	w, before := newWorld(newSite(t, testdb.New)), 0
	for _, half := range []string{
		`DELETE FROM object_ids`, `DELETE FROM user_ids`, `DELETE FROM user_handles`, `DELETE FROM places`, `DELETE FROM apps`, `UPDATE grants SET connection = app_id`,
		`UPDATE trees SET size = size + 1`, `DELETE FROM media_chunks WHERE thumbnail`,
		`UPDATE precision_rules SET licensee = (SELECT max(id) FROM users WHERE id NOT IN (SELECT friend FROM clearances)) WHERE source IS NOT NULL`,
		`UPDATE precision_rules SET licensee = -1 WHERE source IS NOT NULL`, `UPDATE precision_rules SET delegable = false`,
		`UPDATE precision_rules SET source_groups = 2 WHERE source IS NOT NULL`, `UPDATE precision_rules SET licensee = 0, groups = 64 WHERE source IS NULL`,
		`INSERT INTO precision_rules (id, owner, maker, app, level, named) SELECT gen_random_uuid(), id, id, public_id, 0, true FROM users`,
		`UPDATE collections SET writers = writers || -1::bigint`, `UPDATE collection_rules SET author = -1 WHERE groups = 0`, `UPDATE collections SET groups = 64`,
		`DELETE FROM clearances WHERE owner < friend`, `DELETE FROM blocks WHERE made`,
	} {
		must(w.pool.Exec(w.ctx, half))
		heard := &complaints{TB: t}
		if testdb.CheckInvariants(heard, w.pool); heard.count != before+1 {
			t.Errorf("%s broke %d more rules, want one", half, heard.count-before)
		}
		before = heard.count
	}
}
