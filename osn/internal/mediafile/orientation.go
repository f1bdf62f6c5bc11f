package mediafile

import (
	"bytes"
	"encoding/binary"
	"image"
	"io"
)

// orientation says how stored pixels are to be turned: first mirrored, then
// transposed. The zero value leaves them as they are.
type orientation struct{ mirrorX, mirrorY, transpose bool }

// orientations is indexed by the value of the Exif tag.
var orientations = [...]orientation{
	2: {mirrorX: true},
	3: {mirrorX: true, mirrorY: true},
	4: {mirrorY: true},
	5: {transpose: true},
	6: {mirrorY: true, transpose: true},
	7: {mirrorX: true, mirrorY: true, transpose: true},
	8: {mirrorX: true, transpose: true},
}

const (
	exifPrefix   = "Exif\x00\x00"
	maxExifBytes = 1 << 20
)

// orientationIn reads Exif data. Like a browser, it takes what it cannot read as upright.
func orientationIn(exif []byte) orientation {
	const headerBytes, entryBytes, orientationTag = 8, 12, 0x0112
	tiff := bytes.TrimPrefix(exif, []byte(exifPrefix))
	if len(tiff) < headerBytes {
		return orientation{}
	}
	var order binary.ByteOrder = binary.BigEndian
	if tiff[0] == 'I' {
		order = binary.LittleEndian
	}
	directory := int64(order.Uint32(tiff[4:]))
	if directory+2 > int64(len(tiff)) {
		return orientation{}
	}
	entries := tiff[directory+2:]
	for left := order.Uint16(tiff[directory:]); left > 0 && len(entries) >= entryBytes; left-- {
		if value := int(order.Uint16(entries[8:])); order.Uint16(entries) == orientationTag && value < len(orientations) {
			return orientations[value]
		}
		entries = entries[entryBytes:]
	}
	return orientation{}
}

// upright returns the picture as it is meant to be seen.
func (o orientation) upright(picture image.Image) image.Image {
	if o == (orientation{}) {
		return picture
	}
	return o.turn(picture)
}

func (o orientation) turn(picture image.Image) *image.RGBA {
	size := picture.Bounds().Size()
	bounds := image.Rectangle{Max: size}
	if o.transpose {
		bounds.Max = image.Pt(size.Y, size.X)
	}
	turned := image.NewRGBA(bounds)
	eachRow(picture, func(y int, row []byte) {
		for x := range size.X {
			toX, toY := x, y
			if o.mirrorX {
				toX = size.X - 1 - x
			}
			if o.mirrorY {
				toY = size.Y - 1 - y
			}
			if o.transpose {
				toX, toY = toY, toX
			}
			copy(turned.Pix[turned.PixOffset(toX, toY):], row[4*x:4*x+4])
		}
	})
	return turned
}

// readOrientation is orientationIn for data that is still in a file.
func readOrientation(exif io.Reader) orientation {
	start, _ := io.ReadAll(io.LimitReader(exif, maxExifBytes))
	return orientationIn(start)
}
