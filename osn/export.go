package osn

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn/internal/store"
)

// OwnAudiences returns the labels of what [Snapshot.OwnObjects] listed, visible or
// not. It has nil for what the viewer only wrote, since a label is its owner's secret.
func (s *Snapshot) OwnAudiences(ctx context.Context, own []OwnObject) ([]*Audience, error) {
	return serveInPerson(s, func() ([]*Audience, error) {
		nodes, err := s.find(ctx, mapped(own, func(o OwnObject) uuid.UUID { return o.ID })...)
		if err != nil {
			return nil, err
		}
		return mapped(nodes, func(n *node) *Audience {
			if n == nil || n.Owner != s.viewer.user {
				return nil
			}
			return new(s.audienceOf(n.Label))
		}), nil
	})
}

// OwnReport is the viewer's own part of a report.
type OwnReport struct {
	At     time.Time
	Reason string
}

// OwnReports returns the reports that the viewer has open, oldest first.
func (s *Snapshot) OwnReports(ctx context.Context) ([]OwnReport, error) {
	return serveInPerson(s, func() ([]OwnReport, error) {
		var reports []OwnReport
		s.tx.ReportsBy(s.viewer.user, func(r store.Report) { reports = append(reports, OwnReport{At: r.CreatedAt, Reason: r.Reason}) })
		err := s.tx.Flush(ctx)
		return reports, err
	})
}
