// Package textfile reads the lines of a user's file, however it was compressed,
// encoded and ended.
package textfile

import (
	"fmt"
	"io"
)

const (
	// MaxLine is the longest line, in bytes.
	MaxLine = 1 << 20

	bufferSize    = 64 << 10
	byteOrderMark = "\ufeff"
)

// A File is a user's text, plain or gzip.
type File struct {
	// Name stands for the file in errors and warnings.
	Name    string
	Content io.Reader
	// Encoding is the value of --encoding, such as "windows-1250". If it is empty
	// the file is UTF-8 or UTF-16. A byte-order mark overrules it.
	Encoding string
}

// Quote makes a user's text short, and safe for a terminal.
func Quote(text []byte) string {
	const limit = 40
	if short := []rune(string(text[:min(len(text), 4*limit+1)])); len(short) > limit {
		return fmt.Sprintf("%.*q...", limit, text)
	}
	return fmt.Sprintf("%q", text)
}
