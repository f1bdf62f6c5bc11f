// Package node spells a node's id in one way, so that the edges, profiles and
// circles of a graph agree on who is meant.
package node

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/lamplight/lamplight/loader/internal/textfile"
)

// maxLength is the longest id, in bytes.
const maxLength = 1000

// IsNumber reports whether a field is digits alone.
func IsNumber(field []byte) bool {
	for _, c := range field {
		if c < '0' || c > '9' {
			return false
		}
	}
	return len(field) > 0
}

// exactDigits is how many a float holds without rounding.
const exactDigits = 15

var exponential = regexp.MustCompile(`^(\d)(?:\.(\d+))?([eE])\+?(\d\d?)$`)

// Whole returns the digits of a whole number, even one that went through a float:
// 18.0 from pandas, 1.80e+01 from NumPy, 1e+05 from R. It returns nil for anything
// else, and where digits may be lost, as in 1.23E+15, or 1.000 may be a thousand.
func Whole(field []byte) []byte {
	if IsNumber(field) {
		return field
	}
	if whole, fraction, _ := bytes.Cut(field, []byte{'.'}); IsNumber(whole) && len(whole) <= exactDigits && (string(fraction) == "0" || string(fraction) == "00") {
		return whole
	}
	parts := exponential.FindSubmatch(field)
	if parts == nil {
		return nil
	}
	fraction := parts[2]
	places, _ := strconv.Atoi(string(parts[4])) // it has matched
	if len(fraction) == 0 && parts[3][0] == 'e' {
		fraction = bytes.Repeat([]byte{'0'}, places)
	}
	if places >= exactDigits || len(fraction) < places || len(bytes.TrimRight(fraction, "0")) > places {
		return nil
	}
	return slices.Concat(parts[1], fraction[:places])
}

// ID returns the id in a trimmed field: a number without its leading zeros, or a
// name in NFC with plain spaces. It may point into the field.
func ID(field []byte) ([]byte, error) {
	switch {
	case len(field) == 0:
		return nil, errors.New("a node is missing: its column is empty")
	case len(field) > maxLength:
		return nil, fmt.Errorf("the node %s is longer than %d bytes", textfile.Quote(field), maxLength)
	case IsNumber(field):
		for len(field) > 1 && field[0] == '0' {
			field = field[1:]
		}
		return field, nil
	}
	if err := CheckName(field); err != nil {
		return nil, err
	}
	if noBreak := []byte("\u00a0"); bytes.Contains(field, noBreak) {
		field = bytes.ReplaceAll(field, noBreak, []byte(" "))
	}
	if norm.NFC.QuickSpan(field) == len(field) {
		return field, nil
	}
	return norm.NFC.Bytes(field), nil
}

// CheckName reports a name that was not decoded, or is not one line of text.
func CheckName(name []byte) error {
	switch {
	case bytes.ContainsRune(name, utf8.RuneError):
		return fmt.Errorf("%s is damaged or is not UTF-8; name the file's encoding, as in --encoding windows-1252", textfile.Quote(name))
	case bytes.ContainsFunc(name, unicode.IsControl):
		return fmt.Errorf("%s holds a line break or another control character", textfile.Quote(name))
	}
	return nil
}
