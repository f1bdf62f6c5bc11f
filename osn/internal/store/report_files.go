package store

import (
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"
)

const reportFileColumns = ` position, content_type, bytes, thumbnail_type, thumbnail_bytes, width, height, alt `

// CopyToReport gives a report its own copy of a file. The bytes never leave the database.
func (tx *Tx) CopyToReport(report uuid.UUID, m Media) {
	tx.exec(`
		INSERT INTO report_files (report,`+reportFileColumns+`)
		SELECT $1,`+reportFileColumns+`FROM media WHERE id = $2 AND wall = $3`, uuidOf(report), uuidOf(m.ID), int64(m.Wall))
	tx.exec(`
		INSERT INTO report_chunks (report, position, thumbnail, number, data)
		SELECT $1, $4, thumbnail, number, data FROM media_chunks WHERE media = $2 AND wall = $3`,
		uuidOf(report), uuidOf(m.ID), int64(m.Wall), m.Position)
}

// ReportFiles reads the files of these reports, each report's in order. They have no ID.
func (tx *Tx) ReportFiles(reports []uuid.UUID, each func(report uuid.UUID, m Media)) {
	var (
		report pgtype.UUID
		m      Media
	)
	tx.guard(labelled, []any{
		&report, &m.Position, &m.Full.Type, &m.Full.Bytes, &m.Thumbnail.Type, &m.Thumbnail.Bytes, &m.Width, &m.Height, &m.Alt,
	}, func() { each(report.Bytes, m) },
		`SELECT report,`+reportFileColumns+`FROM report_files WHERE report = ANY($1) ORDER BY position`, uuidsOf(reports))
}

// ReportChunk is [Tx.Chunk] for the file at a position in a report.
func (tx *Tx) ReportChunk(report uuid.UUID, position int, thumbnail bool, number int64, data *[]byte) {
	var borrowed pgtype.DriverBytes
	tx.query([]any{&borrowed}, func() { *data = append(*data, borrowed...) },
		`SELECT data FROM report_chunks WHERE report = $1 AND position = $2 AND thumbnail = $3 AND number = $4`,
		uuidOf(report), position, thumbnail, number)
}
