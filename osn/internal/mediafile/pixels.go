package mediafile

import (
	"bufio"
	"image"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"

	"github.com/lamplight/lamplight/internal/limits"
)

const (
	thumbnailSide    = 800
	photoQuality     = 90
	thumbnailQuality = 80
)

func checkPixels(width, height int) error {
	switch {
	case width < 1 || height < 1:
		return errDamaged
	case width > limits.PhotoSide || height > limits.PhotoSide || width*height > limits.PhotoPixels:
		return tooLarge("the photo is %d by %d pixels, and the most is %d megapixels and %d pixels a side",
			width, height, limits.PhotoPixels/1_000_000, limits.PhotoSide)
	}
	return nil
}

// decode returns the pixels of a file whose header is within the limits.
func decode(r *io.SectionReader, header func(io.Reader) (image.Config, error), pixels func(io.Reader) (image.Image, error)) (image.Image, error) {
	config, err := header(bufio.NewReader(whole(r)))
	if err != nil {
		return nil, errDamaged
	}
	if err := checkPixels(config.Width, config.Height); err != nil {
		return nil, err
	}
	picture, err := pixels(bufio.NewReader(whole(r)))
	if err != nil || picture.Bounds().Empty() {
		return nil, errDamaged
	}
	return picture, nil
}

// redraw makes both files from pixels alone.
func (c *Cleaned) redraw(picture image.Image, contentType string) error {
	if err := c.Full.encode(picture, contentType, photoQuality); err != nil {
		return err
	}
	return c.preview(picture)
}

// preview sets the size, and makes the thumbnail.
func (c *Cleaned) preview(picture image.Image) error {
	c.Size = picture.Bounds().Size()
	small := shrink(picture, thumbnailSide)
	return c.Thumbnail.encode(small, typeFor(small), thumbnailQuality)
}

// typeFor picks JPEG unless that would lose transparency.
func typeFor(picture *image.RGBA) string {
	if picture.Opaque() {
		return JPEG
	}
	return PNG
}

func (f *File) encode(picture image.Image, contentType string, quality int) error {
	return f.write(contentType, func(w io.Writer) error {
		if contentType == JPEG {
			return jpeg.Encode(w, picture, &jpeg.Options{Quality: quality})
		}
		return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, picture)
	})
}

// eachRow gives the rows of a picture from the top, four bytes to a pixel.
func eachRow(picture image.Image, each func(y int, row []byte)) {
	bounds := picture.Bounds()
	row := image.NewRGBA(image.Rect(0, 0, bounds.Dx(), 1))
	for y := range bounds.Dy() {
		draw.Draw(row, row.Rect, picture, bounds.Min.Add(image.Pt(0, y)), draw.Src)
		each(y, row.Pix)
	}
}

// shrink fits a picture into a square, each new pixel the mean of those it
// covers. It holds one row at a time, where the scalers of x/image/draw that do
// not alias take more memory than the picture itself.
func shrink(picture image.Image, side int) *image.RGBA {
	from := picture.Bounds().Size()
	longest := max(from.X, from.Y, side)
	to := image.Pt(max(1, from.X*side/longest), max(1, from.Y*side/longest))
	small := image.NewRGBA(image.Rectangle{Max: to})
	sums, counts := make([]int, 4*to.X), make([]int, to.X)
	columns := make([]int, from.X)
	for x := range columns {
		columns[x] = x * to.X / from.X
	}
	eachRow(picture, func(y int, row []byte) {
		for x, column := range columns {
			counts[column]++
			for channel, value := range row[4*x : 4*x+4] {
				sums[4*column+channel] += int(value)
			}
		}
		if line := y * to.Y / from.Y; (y+1)*to.Y/from.Y > line {
			for i, sum := range sums {
				small.Pix[line*small.Stride+i] = byte(sum / counts[i/4])
			}
			clear(sums)
			clear(counts)
		}
	})
	return small
}

// onCanvas places the first frame of an animation, which may cover only a part of it.
func onCanvas(frame image.Image, at, canvas image.Point) image.Image {
	size := frame.Bounds().Size()
	if size == canvas {
		return frame
	}
	placed := image.NewRGBA(image.Rectangle{Max: canvas})
	draw.Draw(placed, image.Rectangle{at, at.Add(size)}, frame, frame.Bounds().Min, draw.Src)
	return placed
}
