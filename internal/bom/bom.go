// Package bom reads small texts as editors save them.
package bom

import (
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Decode drops a byte-order mark, and converts the text to UTF-8 if the mark says
// that it is UTF-16. A text with no mark is left as it is, valid or not.
func Decode(text []byte) string {
	text, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), text) // These decoders never fail.
	return string(text)
}
