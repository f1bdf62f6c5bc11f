package textfile

import (
	"bufio"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// CheckEncoding reports a value of [File.Encoding] that names none.
func CheckEncoding(name string) error {
	_, err := encodingNamed(name)
	return err
}

// encodingNamed returns nil for text that needs no decoding.
func encodingNamed(name string) (encoding.Encoding, error) {
	if name == "" || name == "auto" {
		return nil, nil
	}
	named, err := htmlindex.Get(name)
	switch {
	case err != nil, named == encoding.Replacement:
		return nil, fmt.Errorf("--encoding takes a name such as utf-8, windows-1250, latin1 or macintosh, not %q", name)
	case named == unicode.UTF8: // its decoder would hide bad bytes
		return nil, nil
	}
	return named, nil
}

// decode undoes gzip, and turns the text into UTF-8.
func decode(r io.Reader, encodingName string) (io.Reader, error) {
	from, err := encodingNamed(encodingName)
	if err != nil {
		return nil, err
	}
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
	for _, s := range signatures {
		if len(head) > s.offset && bytes.HasPrefix(head[s.offset:], []byte(s.mark)) {
			return nil, errors.New("the file is " + s.says)
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte(byteOrderMark)):
		from = nil
	case bytes.HasPrefix(head, []byte("\xff\xfe")), from == nil && isHalfZeros(head, 1):
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), from == nil && isHalfZeros(head, 0):
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case from == nil && bytes.IndexByte(head, 0) >= 0:
		return nil, errors.New("the file is binary; if it is UTF-16 text, pass --encoding utf-16le or utf-16be")
	}
	if from == nil {
		return r, nil
	}
	return transform.NewReader(r, from.NewDecoder()), nil
}

// isHalfZeros reports whether head is like UTF-16 in a Latin script: zero in most
// bytes of one parity, and in none of the other.
func isHalfZeros(head []byte, parity int) bool {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	return zeros[1-parity] == 0 && 4*zeros[parity] > len(head)
}

// peek returns a reader of all of r, and the first bytes that it will give. A
// failure after some bytes is left for the reader to meet, at its line.
func peek(r io.Reader) (io.Reader, []byte, error) {
	buffered := bufio.NewReaderSize(r, bufferSize)
	head, err := buffered.Peek(512)
	switch {
	case err == nil:
		return buffered, head, nil
	case errors.Is(err, io.EOF): // a terminal would wait for a second end
		return bytes.NewReader(head), head, nil
	case len(head) == 0:
		return nil, nil, err
	}
	return io.MultiReader(bytes.NewReader(head), failure{err}), head, nil
}

type failure struct{ err error }

func (f failure) Read([]byte) (int, error) { return 0, f.err }

func explain(err error) error {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the gzip stream is cut off; download the file again")
	case corrupt, errors.Is(err, gzip.ErrChecksum), errors.Is(err, gzip.ErrHeader):
		return fmt.Errorf("the gzip stream is damaged (%w); download the file again", err)
	}
	return err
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
