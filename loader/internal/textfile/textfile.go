// Package textfile reads the lines of a user's file, however it was compressed,
// encoded and ended.
package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxLine is the longest line, in bytes.
const maxLine = 1 << 20

// Read calls each with every line, without its ending and valid only during the
// call. Any error begins with the file's name and, where there is one, the
// line's number. It also reports whether the last line had no ending.
func Read(ctx context.Context, name string, r io.Reader, each func(line []byte) error) (unended bool, err error) {
	text, err := decode(r)
	if err != nil {
		return false, fmt.Errorf("%s: %w", name, explain(err))
	}
	lines := bufio.NewScanner(text)
	lines.Buffer(make([]byte, 64<<10), maxLine)
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		advance, line := splitLine(data, atEOF)
		if advance > 0 {
			unended = advance == len(line)
		}
		return advance, line, nil
	})
	number := 1
	// After a failed read, an unended line is a fragment and not the fault.
	for ; lines.Scan() && (!unended || lines.Err() == nil); number++ {
		if number%(1<<14) == 0 && ctx.Err() != nil {
			return false, ctx.Err()
		}
		if err := each(lines.Bytes()); err != nil {
			return false, fmt.Errorf("%s:%d: %w", name, number, err)
		}
	}
	if err := lines.Err(); err != nil {
		return false, fmt.Errorf("%s:%d: %w", name, number, explain(err))
	}
	return unended, nil
}

// splitLine ends a line at LF, CRLF or a lone CR.
func splitLine(data []byte, atEOF bool) (advance int, line []byte) {
	for i, c := range data {
		switch {
		case c != '\n' && c != '\r':
		case c == '\r' && i+1 == len(data) && !atEOF:
			return 0, nil // an LF may follow
		case c == '\r' && i+1 < len(data) && data[i+1] == '\n':
			return i + 2, data[:i]
		default:
			return i + 1, data[:i]
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data
	}
	return 0, nil
}

func explain(err error) error {
	switch {
	case errors.Is(err, bufio.ErrTooLong):
		return fmt.Errorf("the line is longer than %d MB", maxLine>>20)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the gzip stream is cut off; download the file again")
	}
	return err
}

// decode undoes gzip, and turns text with a byte-order mark into plain UTF-8.
func decode(r io.Reader) (io.Reader, error) {
	r, head, err := peek(r)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		if r, err = gzip.NewReader(r); err != nil {
			return nil, err
		}
		if r, head, err = peek(r); err != nil {
			return nil, err
		}
	}
	if err := refuse(head); err != nil {
		return nil, err
	}
	return transform.NewReader(r, unicode.BOMOverride(transform.Nop)), nil
}

// peek returns a reader of all of r, and the first bytes that it will give.
func peek(r io.Reader) (io.Reader, []byte, error) {
	buffered := bufio.NewReaderSize(r, 64<<10)
	head, err := buffered.Peek(512)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return buffered, head, err
}

// signatures are the marks of files that are not text, with what to do instead.
var signatures = []struct {
	offset     int
	mark, says string
}{
	{0, "PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"},
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"},
	{0, "BZh", "compressed with bzip2; unpack it first"},
	{0, "\xfd7zXZ", "compressed with xz; unpack it first"},
	{0, "\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"},
	{0, "\x1f\x8b", "compressed with gzip twice; unpack it first"},
	{257, "ustar", "a tar archive; unpack it first"},
	{0, "\xff\xfe\x00\x00", "UTF-32; save it as UTF-8"},
	{0, "\x00\x00\xfe\xff", "UTF-32; save it as UTF-8"},
}

func refuse(head []byte) error {
	for _, s := range signatures {
		if len(head) > s.offset && bytes.HasPrefix(head[s.offset:], []byte(s.mark)) {
			return errors.New("the file is " + s.says)
		}
	}
	utf16 := bytes.HasPrefix(head, []byte("\xff\xfe")) || bytes.HasPrefix(head, []byte("\xfe\xff"))
	if !utf16 && bytes.IndexByte(head, 0) >= 0 {
		return errors.New("the file is binary, or UTF-16 with no byte-order mark; save it as UTF-8 text")
	}
	return nil
}
