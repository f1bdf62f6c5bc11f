package faulttest

import (
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
)

// unguarded are parts of the statements that a cluster's read need not send again.
var unguarded = map[string]string{
	"o.version":                     "the version of each such object is read again",
	"p.version":                     "the version of each row that an item rests on is read again",
	"SELECT collection, items":      "when each snapshot was taken is read again",
	"FROM object_ids":               "a directory only leads to a row that is checked",
	"FROM user_ids":                 "a directory only leads to a row that is checked",
	"FROM user_handles":             "a directory only leads to a row that is checked",
	"SELECT id, body":               "an edit changes the object's version",
	"FROM places":                   "a place never changes",
	"FROM notifications":            "a notification only points to what is then decided",
	"SELECT count(*) FROM objects":  "the count of what the viewer owns or wrote",
	"groups, sources FROM objects":  "the viewer's own labels",
	"count(*) FROM precision_rules": "counts that decide nothing, and that others could keep changing",
	"FROM credentials":              "the viewer's own",
	"FROM grants":                   "the viewer's own, or counts for their app",
	"FROM app_requests":             "the viewer's own",
	"FROM apps":                     "a registration is public",
	"FROM reports":                  "the viewer's own, or read after the check that they are an admin",
	"FROM invitations":              "read after the check that the viewer is an admin",
	"FROM site":                     "read after the check that the viewer is an admin",
}

// A new statement fails this test until it is guarded, or has a reason not to be.
func TestAClusterRechecksAllThatAReadReliesOn(t *testing.T) {
	t.Parallel()
	w := newWorld(newSite(t, testdb.AsCluster))
	var sent []string
	ctx := testdb.Intercept(w.ctx, func(statements []string) error {
		sent = append(sent, statements...)
		return nil
	})
	for _, c := range snapshotCases(ctx, w) {
		var reads []string
		w.ok(w.Read(ctx, c.reader.v, func(snap *osn.Snapshot) error {
			sent = nil
			err := c.call(snap).err()
			reads, sent = sent, nil
			return err
		}))
		for _, statement := range reads {
			excused := slices.Contains(sent, statement)
			for part := range unguarded {
				excused = excused || strings.Contains(statement, part)
			}
			if !excused {
				t.Errorf("%s does not recheck %s", c.method, strings.Join(strings.Fields(statement), " "))
			}
		}
	}
}
