package mediafile

import (
	"bytes"
	"encoding/binary"
	"io"

	"github.com/lamplight/lamplight/internal/limits"
)

// chunk is a part of a RIFF file, the container of WebP. Its data stays in the file.
type chunk struct {
	name string
	data *io.SectionReader
}

const (
	chunkHeaderBytes = 8
	// maxChunks bounds the time that a file of empty chunks takes.
	maxChunks = 2 * limits.Frames
)

// chunkAt returns the chunk at an offset, and the offset of the next.
func chunkAt(r *io.SectionReader, offset int64) (chunk, int64, error) {
	var header [chunkHeaderBytes]byte
	if _, err := r.ReadAt(header[:], offset); err != nil {
		return chunk{}, 0, errDamaged
	}
	start, size := offset+chunkHeaderBytes, int64(binary.LittleEndian.Uint32(header[4:]))
	if start+size > r.Size() {
		return chunk{}, 0, errDamaged
	}
	return chunk{string(header[:4]), io.NewSectionReader(r, start, size)}, start + size + size%2, nil
}

func eachChunk(r *io.SectionReader, offset int64, each func(chunk) error) error {
	for count := 0; offset < r.Size(); count++ {
		c, next, err := chunkAt(r, offset)
		if err != nil || count == maxChunks {
			return errDamaged
		}
		if err := each(c); err != nil {
			return err
		}
		offset = next
	}
	return nil
}

// start returns the first n bytes of the chunk's data.
func (c chunk) start(n int) ([]byte, error) {
	data := make([]byte, n)
	if _, err := c.data.ReadAt(data, 0); err != nil {
		return nil, errDamaged
	}
	return data, nil
}

func (c chunk) copy() piece { return newChunk(c.name, piece{whole(c.data), c.data.Size()}) }

// piece is a part of a new file, whose size is known before it is read.
type piece struct {
	io.Reader
	size int64
}

func literal(data []byte) piece { return piece{bytes.NewReader(data), int64(len(data))} }

func joined(pieces ...piece) piece {
	readers, size := make([]io.Reader, len(pieces)), int64(0)
	for i, p := range pieces {
		readers[i], size = p.Reader, size+p.size
	}
	return piece{io.MultiReader(readers...), size}
}

func newChunk(name string, content ...piece) piece {
	data := joined(content...)
	header := binary.LittleEndian.AppendUint32([]byte(name), uint32(data.size))
	return joined(literal(header), data, literal(make([]byte, data.size%2)))
}
