// Package source decodes the files that people bring, and places faults in them.
package source

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"

	"github.com/lamplight/lamplight/apppermissions"
)

// A File is a text in UTF-8, with no byte-order mark, whose lines end in line feeds.
type File struct {
	Name string
	Text []byte
}

// Fault places a cause at a byte offset of the text.
func (f File) Fault(offset int, cause error) error {
	before := f.Text[:min(offset, len(f.Text))]
	return &apppermissions.ParseError{
		File:   f.Name,
		Line:   1 + bytes.Count(before, []byte("\n")),
		Column: 1 + utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:]),
		Err:    cause,
	}
}

// Decode reads a file as its first bytes say, or else in the declared encoding, if that
// is not empty, or else as UTF-8. Bytes that mean nothing there are an error.
func Decode(name string, raw []byte, declared string) (File, error) {
	f := File{Name: name}
	from, raw, err := detect(raw, declared)
	if err != nil {
		return f, f.Fault(0, err)
	}
	f.Text = raw
	if from != nil {
		if f.Text, err = from.NewDecoder().Bytes(raw); err != nil {
			return f, f.Fault(0, err)
		}
	}
	// A decoder puts U+FFFD for what it cannot read. If the file really has one, it encodes back.
	lossy := false
	if from != nil && bytes.ContainsRune(f.Text, utf8.RuneError) {
		back, _ := from.NewEncoder().Bytes(f.Text)
		lossy = !bytes.Equal(back, raw)
	}
	if bytes.ContainsRune(f.Text, '\r') {
		f.Text = bytes.ReplaceAll(bytes.ReplaceAll(f.Text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	if lossy {
		return f, f.Fault(bytes.IndexRune(f.Text, utf8.RuneError), errors.New("these bytes are no character in the file's encoding"))
	}
	if !utf8.Valid(f.Text) {
		at := firstInvalid(f.Text)
		return f, f.Fault(at, fmt.Errorf("the byte 0x%X is not UTF-8; save the file as UTF-8, or in XML declare its encoding", f.Text[at]))
	}
	return f, nil
}

// detect returns the encoding, which is nil for UTF-8, and the text after any byte-order mark.
func detect(raw []byte, declared string) (encoding.Encoding, []byte, error) {
	little, big := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	switch {
	case bytes.HasPrefix(raw, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(raw, []byte("\x00\x00\xfe\xff")):
		return nil, nil, errors.New("the encoding UTF-32 is not supported; save the file as UTF-8")
	case bytes.HasPrefix(raw, []byte("\xef\xbb\xbf")):
		return nil, raw[3:], nil
	case bytes.HasPrefix(raw, []byte("\xff\xfe")):
		return little, raw[2:], nil
	case bytes.HasPrefix(raw, []byte("\xfe\xff")):
		return big, raw[2:], nil
	case len(raw) > 1 && raw[0] != 0 && raw[1] == 0:
		return little, raw, nil
	case len(raw) > 1 && raw[0] == 0 && raw[1] != 0:
		return big, raw, nil
	case declared == "":
		return nil, raw, nil
	}
	from := lookUp(declared)
	if from == nil {
		return nil, nil, fmt.Errorf("the encoding %q is not supported; save the file as UTF-8", declared)
	}
	// A declaration that was read a byte at a time is not in UTF-16, whatever it says.
	if name, _ := htmlindex.Name(from); name == "utf-8" || name == "utf-16le" || name == "utf-16be" {
		return nil, raw, nil
	}
	return from, raw, nil
}

// lookUp returns the encoding of a name, or nil. The web's names come first, as they are looser, except that
// the web reads ASCII as Windows-1252, which would garble a file in UTF-8 that is declared wrongly.
func lookUp(name string) encoding.Encoding {
	if slices.Contains([]string{"ascii", "us-ascii", "ansi_x3.4-1968"}, strings.ToLower(name)) {
		name = "US-ASCII"
	} else if from, err := htmlindex.Get(name); err == nil && from != encoding.Replacement {
		return from
	}
	from, _ := ianaindex.IANA.Encoding(name)
	return from
}

func firstInvalid(text []byte) int {
	at := 0
	for {
		r, size := utf8.DecodeRune(text[at:])
		if r == utf8.RuneError && size <= 1 {
			return at
		}
		at += size
	}
}
