// Package backup copies a whole site to a stream and back, in bounded memory.
//
// A backup is gzip around lines of UTF-8:
//
//	lamplight backup 1          the version of this format
//	schema 10                   the last migration that the site had
//	taken 2026-01-02T03:04:05Z
//	table NAME COLUMN...        once for each table
//	...                         its rows, in the text format of PostgreSQL's COPY
//	\.
//	sequence NAME NEXT          once for each sequence, with its next value
//	end
//
// Every later Lamplight must read it, so any change needs a new version.
package backup

import (
	"bufio"
	"compress/flate"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/lamplight/lamplight/internal/database"
)

const (
	signature     = "lamplight backup"
	formatVersion = 1
	// endOfRows is no row, since COPY doubles a backslash that is data.
	endOfRows = "\\.\n"
	// bufferSize bounds every line but a row, which is passed on in pieces.
	bufferSize = 64 << 10
)

var (
	// ErrDamaged says that a backup is not as it was written.
	ErrDamaged = errors.New("the backup is damaged")

	errCutOff    = fmt.Errorf("%w: it is cut off before its end", ErrDamaged)
	errNotBackup = errors.New("this is not a Lamplight backup, or it has been unpacked or changed since it was written")
)

// Summary describes a backup.
type Summary struct {
	Schema int
	Taken  time.Time
	// Rows counts the rows of each table.
	Rows map[string]int64
}

// Reader reads a backup once.
type Reader struct {
	in      *bufio.Reader
	summary Summary
}

// NewReader reads the start of a backup, and refuses one that is newer than this program.
func NewReader(from io.Reader) (*Reader, error) {
	unpacked, err := gzip.NewReader(from)
	switch {
	case errors.Is(err, gzip.ErrHeader), errors.Is(err, io.EOF):
		return nil, errNotBackup
	case err != nil:
		return nil, readError(err)
	}
	r := &Reader{in: bufio.NewReaderSize(unpacked, bufferSize), summary: Summary{Rows: map[string]int64{}}}
	if start, err := r.in.Peek(len(signature)); string(start) != signature {
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, readError(err)
		}
		return nil, errNotBackup
	}
	if _, err := r.version(signature, "format", formatVersion); err != nil {
		return nil, err
	}
	if r.summary.Schema, err = r.version("schema", "schema", database.NewestVersion()); err != nil {
		return nil, err
	}
	taken, err := r.value("taken")
	if err != nil {
		return nil, err
	}
	if r.summary.Taken, err = time.Parse(time.RFC3339, taken); err != nil {
		return nil, damaged("%.40q is not a time", taken)
	}
	return r, nil
}

func (r *Reader) version(key, what string, newest int) (int, error) {
	text, err := r.value(key)
	if err != nil {
		return 0, err
	}
	switch version, err := strconv.Atoi(text); {
	case err != nil || version < 1:
		return 0, damaged("%.40q is not a version", text)
	case version > newest:
		return 0, fmt.Errorf("the backup is newer than this program: its %s is version %d, and this Lamplight knows up to %d; upgrade Lamplight", what, version, newest)
	default:
		return version, nil
	}
}

func (r *Reader) value(key string) (string, error) {
	line, err := r.line()
	value, found := strings.CutPrefix(line, key+" ")
	if err == nil && !found {
		err = damaged("it lacks the line %q", key)
	}
	return value, err
}

func (r *Reader) line() (string, error) {
	line, err := r.in.ReadSlice('\n')
	if err != nil {
		return "", readError(err)
	}
	return string(line[:len(line)-1]), nil
}

// Check reads the backup to its end, and fails unless it is whole.
func (r *Reader) Check(ctx context.Context) (Summary, error) {
	skip := func(_ table, rows io.Reader) (err error) {
		for err == nil && ctx.Err() == nil {
			_, err = io.CopyN(io.Discard, rows, 16*bufferSize)
		}
		return ctx.Err() // any other is known to the reader of rows
	}
	return r.walk(skip, func(string, int64) error { return nil })
}

// walk passes on each table and sequence. Only its end shows whether they were whole.
func (r *Reader) walk(onTable func(table, io.Reader) error, onSequence func(name string, next int64) error) (Summary, error) {
	for {
		line, err := r.line()
		if err != nil {
			return Summary{}, err
		}
		switch words := strings.Split(line, " "); {
		case words[0] == "table" && len(words) > 2:
			err = r.table(table{Name: words[1], Columns: words[2:]}, onTable)
		case words[0] == "sequence" && len(words) == 3:
			next, bad := strconv.ParseInt(words[2], 10, 64)
			if bad != nil {
				return Summary{}, damaged("%.40q is not a number", words[2])
			}
			err = onSequence(words[1], next)
		case line == "end":
			return r.summary, r.end()
		default:
			err = damaged("a line between its tables makes no sense")
		}
		if err != nil {
			return Summary{}, err
		}
	}
}

func (r *Reader) table(t table, use func(table, io.Reader) error) error {
	if _, seen := r.summary.Rows[t.Name]; seen {
		return damaged("it has the table %.70q twice", t.Name)
	}
	rows := &rowReader{in: r.in}
	err := use(t, rows)
	r.summary.Rows[t.Name] = rows.count
	if rows.err != nil && !errors.Is(rows.err, io.EOF) {
		return rows.err
	}
	return err
}

// end reads on to where gzip compares its checksum.
func (r *Reader) end() error {
	switch _, err := r.in.ReadByte(); {
	case err == nil:
		return damaged("it goes on after its end")
	case errors.Is(err, io.EOF):
		return nil
	default:
		return readError(err)
	}
}

// rowReader gives the rows of one table, as many at a time as fit.
type rowReader struct {
	in      *bufio.Reader
	piece   []byte
	midLine bool
	count   int64
	err     error
}

func (r *rowReader) Read(to []byte) (n int, err error) {
	for n < len(to) && r.err == nil {
		if len(r.piece) == 0 {
			r.next()
		}
		copied := copy(to[n:], r.piece)
		n, r.piece = n+copied, r.piece[copied:]
	}
	return n, r.err
}

func (r *rowReader) next() {
	switch piece, err := r.in.ReadSlice('\n'); {
	case errors.Is(err, bufio.ErrBufferFull):
		r.piece, r.midLine = piece, true
	case err != nil:
		r.err = readError(err)
	case !r.midLine && string(piece) == endOfRows:
		r.err = io.EOF
	default:
		r.piece, r.midLine = piece, false
		r.count++
	}
}

// readError tells a fault of the backup from one of the disk or pipe that it comes through.
func readError(err error) error {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return errCutOff
	case corrupt, errors.Is(err, gzip.ErrChecksum), errors.Is(err, gzip.ErrHeader), errors.Is(err, bufio.ErrBufferFull):
		return damaged("its bytes have changed since it was written")
	default:
		return fmt.Errorf("read the backup: %w", err)
	}
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, args...))
}
