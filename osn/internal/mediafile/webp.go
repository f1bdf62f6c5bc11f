package mediafile

import (
	"encoding/binary"
	"image"
	"io"

	"golang.org/x/image/webp"

	"github.com/lamplight/lamplight/internal/limits"
)

// cleanWebP copies the chunks that hold pixels into a new file, since Go has no
// encoder for WebP. A still picture that has to be turned becomes a JPEG or PNG.
func cleanWebP(r *io.SectionReader, c *Cleaned) error {
	file, err := readWebP(r)
	if err != nil {
		return err
	}
	first, err := file.frames[0].decode()
	if err != nil {
		return err
	}
	if file.loop == nil && file.turn != (orientation{}) {
		turned := file.turn.turn(first)
		return c.redraw(turned, typeFor(turned))
	}
	err = c.Full.write(WebP, func(w io.Writer) error {
		_, err := io.Copy(w, file.content())
		return err
	})
	if err != nil {
		return err
	}
	return c.preview(onCanvas(first, file.frames[0].place.Min, file.canvas))
}

// webpFile is what is kept of a WebP. A still picture has one frame and no loop.
type webpFile struct {
	canvas image.Point
	turn   orientation
	// transparent is a hint to whoever shows it.
	transparent bool
	// loop is the chunk ANIM: an animation's background, and how often it plays.
	loop   []byte
	frames []webpFrame
}

type webpFrame struct {
	place image.Rectangle
	// header starts the chunk ANMF of an animation.
	header        []byte
	alpha, pixels *chunk
}

// Flags of the chunk VP8X.
const webpAnimated, webpTransparent = 0x02, 0x10

func readWebP(r *io.SectionReader) (*webpFile, error) {
	riff, _, err := chunkAt(r, 0)
	if err != nil {
		return nil, err
	}
	var (
		file  webpFile
		still webpFrame
	)
	err = eachChunk(riff.data, int64(len("WEBP")), func(c chunk) (err error) {
		switch c.name {
		case "VP8X":
			return file.readHeader(c)
		case "EXIF":
			file.turn = readOrientation(c.data)
		case "ANIM":
			file.loop, err = c.start(6)
		case "ANMF":
			return file.readFrame(c)
		default:
			still.take(c)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if still.pixels != nil {
		if file.canvas == (image.Point{}) {
			if file.canvas, err = still.size(); err != nil {
				return nil, err
			}
		}
		still.place = image.Rectangle{Max: file.canvas}
		file.loop, file.frames = nil, []webpFrame{still}
	}
	if len(file.frames) == 0 || still.pixels == nil && file.loop == nil {
		return nil, errDamaged
	}
	return &file, file.check()
}

func (f *webpFile) readHeader(c chunk) error {
	header, err := c.start(10)
	if err != nil {
		return err
	}
	f.transparent, f.canvas = header[0]&webpTransparent != 0, webpPoint(header[4:]).Add(image.Pt(1, 1))
	return checkPixels(f.canvas.X, f.canvas.Y)
}

func (f *webpFile) readFrame(c chunk) error {
	if len(f.frames) == limits.Frames {
		return errFrames
	}
	header, err := c.start(16)
	if err != nil {
		return err
	}
	at, size := webpPoint(header).Mul(2), webpPoint(header[6:]).Add(image.Pt(1, 1))
	frame := webpFrame{place: image.Rectangle{at, at.Add(size)}, header: header}
	err = eachChunk(c.data, int64(len(header)), func(c chunk) error {
		frame.take(c)
		return nil
	})
	f.frames = append(f.frames, frame)
	return err
}

// check holds the size that each frame's pixels state to its place on the canvas.
func (f *webpFile) check() error {
	for _, frame := range f.frames {
		size, err := frame.size()
		if err != nil {
			return err
		}
		if size != frame.place.Size() || !frame.place.In(image.Rectangle{Max: f.canvas}) {
			return errDamaged
		}
	}
	return nil
}

func (f *webpFile) content() piece {
	if f.loop == nil {
		return f.frames[0].still()
	}
	flags := byte(webpAnimated)
	if f.transparent {
		flags |= webpTransparent
	}
	chunks := []piece{webpHeader(flags, f.canvas), newChunk("ANIM", literal(f.loop))}
	for _, frame := range f.frames {
		chunks = append(chunks, newChunk("ANMF", literal(frame.header), frame.chunks()))
	}
	return newWebP(chunks...)
}

// take keeps a chunk if it is one of the frame's.
func (f *webpFrame) take(c chunk) {
	switch {
	case f.pixels != nil:
	case c.name == "ALPH":
		f.alpha = &c
	case c.name == "VP8 ":
		f.pixels = &c
	case c.name == "VP8L": // which holds its own transparency
		f.pixels, f.alpha = &c, nil
	}
}

// size returns what the frame's pixels state, if that is within the limits.
func (f *webpFrame) size() (image.Point, error) {
	if f.pixels == nil {
		return image.Point{}, errDamaged
	}
	config, err := webp.DecodeConfig(newWebP(f.pixels.copy()))
	if err != nil {
		return image.Point{}, errDamaged
	}
	return image.Pt(config.Width, config.Height), checkPixels(config.Width, config.Height)
}

func (f *webpFrame) decode() (image.Image, error) {
	picture, err := webp.Decode(f.still())
	if err != nil {
		return nil, errDamaged
	}
	return picture, nil
}

func (f *webpFrame) chunks() piece {
	if f.alpha == nil {
		return f.pixels.copy()
	}
	return joined(f.alpha.copy(), f.pixels.copy())
}

// still returns the frame as a file of its own.
func (f *webpFrame) still() piece {
	if f.alpha == nil {
		return newWebP(f.chunks())
	}
	return newWebP(webpHeader(webpTransparent, f.place.Size()), f.chunks())
}

func newWebP(chunks ...piece) piece {
	return newChunk("RIFF", literal([]byte("WEBP")), joined(chunks...))
}

func webpHeader(flags byte, canvas image.Point) piece {
	header := []byte{flags, 0, 0, 0}
	for _, side := range [...]int{canvas.X, canvas.Y} {
		header = append(header, binary.LittleEndian.AppendUint32(nil, uint32(side-1))[:3]...)
	}
	return newChunk("VP8X", literal(header))
}

// webpPoint reads two numbers of three bytes each.
func webpPoint(data []byte) image.Point {
	number := func(b []byte) int { return int(b[0]) | int(b[1])<<8 | int(b[2])<<16 }
	return image.Pt(number(data), number(data[3:]))
}
