package mediafile

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"image"
	"image/gif"
	"io"

	"github.com/lamplight/lamplight/internal/limits"
)

// cleanGIF copies the frames as they are, so an animation is never decoded whole.
func cleanGIF(r *io.SectionReader, c *Cleaned) error {
	first, err := decode(r, gif.DecodeConfig, gif.Decode)
	if err != nil {
		return err
	}
	var canvas image.Point
	err = c.Full.write(GIF, func(w io.Writer) error {
		g := gifCopier{from: bufio.NewReader(whole(r)), to: bufio.NewWriter(w)}
		canvas = g.copyFile()
		return cmp.Or(g.err, g.to.Flush())
	})
	if err != nil {
		return err
	}
	return c.preview(onCanvas(first, first.Bounds().Min, canvas))
}

// gifCopier copies the blocks of a GIF that are needed to play it. After a fault
// it reads only zeros, which end every loop.
type gifCopier struct {
	from *bufio.Reader
	// to keeps its first error for Flush.
	to     *bufio.Writer
	buffer [3 << 8]byte // the largest palette
	err    error
}

// The bytes that start a block, and the labels of the extensions that are kept.
const (
	gifExtension, gifFrame, gifTrailer = 0x21, 0x2c, 0x3b
	gifTiming, gifApplication          = 0xf9, 0xff
)

// read returns the next n bytes, which last until it is called again.
func (g *gifCopier) read(n int) []byte {
	if _, err := io.ReadFull(g.from, g.buffer[:n]); err != nil || g.err != nil {
		g.err = cmp.Or(g.err, error(errDamaged))
		clear(g.buffer[:n])
	}
	return g.buffer[:n]
}

func (g *gifCopier) write(data ...byte) { _, _ = g.to.Write(data) }

func (g *gifCopier) copy(n int) []byte {
	data := g.read(n)
	g.write(data...)
	return data
}

// subBlock returns the next piece of a block's data, which is empty at its end.
func (g *gifCopier) subBlock() []byte { return g.read(int(g.read(1)[0])) }

func gifPoint(data []byte) image.Point {
	return image.Pt(int(binary.LittleEndian.Uint16(data)), int(binary.LittleEndian.Uint16(data[2:])))
}

func (g *gifCopier) copyFile() (canvas image.Point) {
	g.copy(len("GIF89a"))
	screen := g.copy(7)
	canvas = gifPoint(screen)
	g.copyPalette(screen[4])
	for frames := 0; g.err == nil; {
		// Browsers play a file that lacks only its trailer.
		switch block, err := g.from.ReadByte(); {
		case err != nil, block == gifTrailer:
			g.write(gifTrailer)
			return canvas
		case block == gifExtension:
			g.copyExtension()
		case block != gifFrame:
			g.err = errDamaged
		case frames == limits.Frames:
			g.err = errFrames
		default:
			frames++
			g.copyFrame(canvas)
		}
	}
	return canvas
}

func (g *gifCopier) copyPalette(flags byte) {
	if flags&0x80 != 0 {
		g.copy(3 << (flags&7 + 1))
	}
}

func (g *gifCopier) copyFrame(canvas image.Point) {
	g.write(gifFrame)
	descriptor := g.copy(9)
	if corner := gifPoint(descriptor).Add(gifPoint(descriptor[4:])); corner.X > canvas.X || corner.Y > canvas.Y {
		g.err = errDamaged
	}
	g.copyPalette(descriptor[8])
	g.copy(1) // the size of its codes
	for size := g.copy(1)[0]; size > 0; size = g.copy(1)[0] {
		g.copy(int(size))
	}
}

// copyExtension keeps a frame's timing and the number of loops, and nothing else.
func (g *gifCopier) copyExtension() {
	const looping = "NETSCAPE2.0"
	label := g.read(1)[0]
	data := g.subBlock()
	switch {
	case label == gifTiming && len(data) == 4:
		g.write(gifExtension, gifTiming, 4, data[0], data[1], data[2], data[3], 0)
	case label == gifApplication && string(data) == looping:
		if data = g.subBlock(); len(data) == 3 && data[0] == 1 {
			g.write(gifExtension, gifApplication, byte(len(looping)))
			g.write([]byte(looping)...)
			g.write(3, 1, data[1], data[2], 0)
		}
	}
	for len(data) > 0 {
		data = g.subBlock()
	}
}
