package osn

import (
	"cmp"
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/cursor"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Report is an object as it was when a member reported it.
type Report struct {
	ID uuid.UUID
	At time.Time
	// Reporter is nil once their account is deleted.
	Reporter *Account
	Reason   string

	Type      labels.Type
	IsCopy    bool
	WrittenAt time.Time
	Author    Account
	// Owner is set where that is not the author, as on a wall post or a tag.
	Owner *Account
	// OriginalAuthor is set on a copy, and wrote its Text. Author wrote only the Note.
	OriginalAuthor *Account
	// Text and Note are as in [Object]. On a location, Text names the place.
	Text, Note string
	// Media has no IDs. [Service.OpenReportedFile] reads each.
	Media []Media
}

// Reports lists the open reports for an admin, newest first. It reads no object,
// and so tells nothing of what has become of one.
func (s *Snapshot) Reports(ctx context.Context, page Page) (List[Report], error) {
	return serveAdmin(ctx, s, func() (List[Report], error) {
		before, err := page.objectsAfter(limits.Page)
		if err != nil {
			return List[Report]{}, err
		}
		var (
			stored   []store.Report
			keys     []objects.UserID
			accounts = map[objects.UserID]*Account{}
			files    = map[uuid.UUID][]Media{}
		)
		s.tx.Reports(before, page.First+1, func(r store.Report) {
			stored, keys = append(stored, r), append(keys, r.Reporter, r.Author, r.Owner, r.OriginalAuthor)
		})
		if err := s.tx.Flush(ctx); err != nil {
			return List[Report]{}, err
		}
		s.tx.ReportFiles(reportIDs(stored), func(report uuid.UUID, m store.Media) { files[report] = append(files[report], mediaOf(m)) })
		s.tx.Accounts(keys, func(a store.Account) { accounts[a.ID] = new(accountOf(a)) })
		if err := s.tx.Flush(ctx); err != nil {
			return List[Report]{}, err
		}
		reports := mapped(stored, func(r store.Report) Report {
			return Report{
				ID: r.PublicID, At: r.CreatedAt, Reporter: accounts[r.Reporter], Reason: r.Reason,
				Type: r.Type, IsCopy: r.OriginalAuthor != 0, WrittenAt: r.WrittenAt,
				Author: valueOr(accounts[r.Author], Account{}), Owner: accounts[r.Owner], Text: r.Body, Note: r.Note,
				OriginalAuthor: accounts[r.OriginalAuthor], Media: files[r.PublicID],
			}
		})
		return cut(page, reports, 0, func(r Report) string { return cursor.Object(r.At, r.ID) }), nil
	})
}

// DismissReport lets an admin close a report, and so delete its copy of the
// object. An unknown id changes nothing.
func (s *Service) DismissReport(ctx context.Context, v Viewer, id uuid.UUID) error {
	return s.administer(ctx, v, func(c *change) error {
		c.tx.DeleteReport(id)
		return nil
	})
}

// RemoveReported is [Service.DismissReport], and deletes the object as its owner
// could, if it still exists. The original of a copy stays. With no open report it is [Denied].
func (s *Service) RemoveReported(ctx context.Context, v Viewer, id uuid.UUID) error {
	return s.removeReported(ctx, v, id, func(r store.Report) uuid.UUID { return r.Object })
}

// RemoveReportedOriginal is [Service.RemoveReported], except that for a copy it deletes
// the original, and so all its copies, even if the reported one is gone already.
func (s *Service) RemoveReportedOriginal(ctx context.Context, v Viewer, id uuid.UUID) error {
	return s.removeReported(ctx, v, id, func(r store.Report) uuid.UUID { return cmp.Or(r.Original, r.Object) })
}

func (s *Service) removeReported(ctx context.Context, v Viewer, id uuid.UUID, target func(store.Report) uuid.UUID) error {
	return s.change(ctx, v, func(c *change) error {
		var unlocked, report store.Report
		c.tx.Report(id, &unlocked)
		if err := c.requireAdmin(ctx); err != nil {
			return err
		}
		h := c.newHaul()
		c.tx.Objects([]uuid.UUID{target(unlocked)}, h.pick(func(*node, int) {}))
		if err := h.gather(ctx); err != nil {
			return err
		}
		var owners []objects.UserID
		for _, n := range h.nodes {
			owners = append(owners, n.Owner)
		}
		if err := c.lock(ctx, owners...); err != nil {
			return err
		}
		c.tx.Report(id, &report)
		if err := c.requireAdmin(ctx); err != nil || report.Object == uuid.Nil {
			return cmp.Or(err, errReportClosed)
		}
		c.tx.DeleteReport(id)
		n, err := only(c.find(ctx, target(report)))
		if n == nil {
			return err
		}
		return c.tx.DeleteObject(ctx, n.Object)
	})
}

var errReportClosed = denied("that report has been closed already")
