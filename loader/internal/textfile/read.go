package textfile

import (
	"context"
	"io"
)

// Read calls each with every line, and reports whether the last had no ending.
func Read(ctx context.Context, name string, r io.Reader, each func(line []byte) error) (unended bool, err error) {
	lines, err := File{Name: name, Content: r}.Lines(ctx)
	if err != nil {
		return false, err
	}
	for lines.Next() {
		if err := each(lines.Bytes()); err != nil {
			return false, lines.At(lines.Number(), err)
		}
	}
	return lines.unended, lines.Err()
}
