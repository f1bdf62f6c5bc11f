package mediafile

import (
	"bufio"
	"encoding/binary"
	"image/png"
	"io"
)

const pngSignature = "\x89PNG\r\n\x1a\n"

func cleanPNG(r *io.SectionReader, c *Cleaned) error {
	picture, err := decode(r, png.DecodeConfig, png.Decode)
	if err != nil {
		return err
	}
	return c.redraw(pngOrientation(bufio.NewReader(whole(r))).upright(picture), PNG)
}

func pngOrientation(r *bufio.Reader) orientation {
	const checksumBytes = 4
	var header [8]byte
	for skip := int64(len(pngSignature)); ; {
		if _, err := io.CopyN(io.Discard, r, skip); err != nil {
			return orientation{}
		}
		if _, err := io.ReadFull(r, header[:]); err != nil || string(header[4:]) == "IEND" {
			return orientation{}
		}
		length := int64(binary.BigEndian.Uint32(header[:]))
		if string(header[4:]) == "eXIf" {
			return readOrientation(io.LimitReader(r, length))
		}
		skip = length + checksumBytes
	}
}
