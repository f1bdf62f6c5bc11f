package circles

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"regexp"

	"github.com/lamplight/lamplight/loader/internal/textfile"
)

// untabbed matches the end of a line whose members something else separates.
var untabbed = regexp.MustCompile(`[,;|]|\s\d+$`)

// isSkipped reports whether a trimmed line is blank or a comment. A circle may be
// called "#1 fans".
func isSkipped(text []byte) bool {
	return len(text) == 0 || textfile.IsComment(text) && (!bytes.ContainsRune(text, '\t') || text[1] == ' ')
}

// split returns a line's fields, at least one, without their quotes and padding.
func split(line []byte) ([][]byte, error) {
	if !bytes.ContainsRune(line, '\t') && untabbed.Match(bytes.TrimSpace(line)) {
		return nil, fmt.Errorf("expected a name and members separated by tabs, found %s; if that is the name of an empty circle, put a tab after it", textfile.Quote(line))
	}
	fields := bytes.Split(line, []byte{'\t'})
	for i, field := range fields {
		fields[i] = bytes.TrimSpace(unquote(bytes.TrimSpace(field)))
	}
	return fields, nil
}

// unquote takes off the quotes that a spreadsheet puts around a whole field.
func unquote(field []byte) []byte {
	if !bytes.HasPrefix(field, []byte{'"'}) {
		return field
	}
	if cells, err := csv.NewReader(bytes.NewReader(field)).Read(); err == nil && len(cells) == 1 {
		return []byte(cells[0])
	}
	return field
}
