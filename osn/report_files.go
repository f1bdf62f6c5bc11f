package osn

import (
	"context"
	"io"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// keepFiles copies the files that n shows into a new report, beside the viewer's open ones.
func (c *change) keepFiles(ctx context.Context, report uuid.UUID, n *node, open []store.Report) error {
	files := n.original().Media
	if len(files) == 0 {
		return nil
	}
	var bytes int64
	for _, m := range files {
		bytes += m.Full.Bytes
	}
	c.tx.ReportFiles(reportIDs(open), func(_ uuid.UUID, m store.Media) { bytes += m.Full.Bytes })
	if err := c.tx.Flush(ctx); err != nil {
		return err
	}
	if bytes > limits.ReportedBytes {
		return pastLimit("your open reports can hold at most %d GB of files; wait until an admin has seen them", limits.ReportedBytes>>30)
	}
	for _, m := range files {
		c.tx.CopyToReport(report, m)
	}
	return nil
}

func reportIDs(reports []store.Report) []uuid.UUID {
	return mapped(reports, func(r store.Report) uuid.UUID { return r.PublicID })
}

// OpenReportedFile gives an admin the content, or the thumbnail, of the file at an
// index of [Report.Media]. ctx governs all reading of it.
func (s *Service) OpenReportedFile(ctx context.Context, v Viewer, report uuid.UUID, index int, thumbnail bool) (Content, error) {
	var files []store.Media
	err := s.Read(ctx, v, func(snap *Snapshot) error {
		files = nil
		snap.tx.ReportFiles([]uuid.UUID{report}, func(_ uuid.UUID, m store.Media) { files = append(files, m) })
		return snap.requireAdmin(ctx)
	})
	if err != nil {
		return Content{}, err
	}
	if index < 0 || index >= len(files) {
		return Content{}, ErrNotFound
	}
	content := files[index].Full
	if thumbnail {
		content = files[index].Thumbnail
	}
	read := func(number int64, data *[]byte) error {
		return s.db.Once(ctx, func(tx *store.Tx) { tx.ReportChunk(report, files[index].Position, thumbnail, number, data) })
	}
	return Content{io.NewSectionReader(&chunkReader{read: read}, 0, content.Bytes), content.Type}, nil
}
