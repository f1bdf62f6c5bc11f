package mediafile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"testing"

	"github.com/lamplight/lamplight/internal/mediatest"
)

// These reach the walkers of each format with no decoder before them, which in
// FuzzPhoto refuses most files first.

func FuzzMetadata(f *testing.F) {
	small := mediatest.Picture(2, 1)
	f.Add(mediatest.JPEG(small, 6))
	f.Add(mediatest.PNG(small, 3))
	f.Fuzz(func(t *testing.T, file []byte) {
		fromJPEG, scans := surveyJPEG(bufio.NewReader(bytes.NewReader(file)))
		if marks := bytes.Count(file, []byte{0xff, 0xda}); scans > marks {
			t.Errorf("%d scans, from %d markers", scans, marks)
		}
		known := map[orientation]bool{}
		for value := range uint16(9) {
			known[orientationIn(mediatest.Exif(binary.BigEndian, value))] = true
		}
		if fromPNG := pngOrientation(bufio.NewReader(bytes.NewReader(file))); !known[fromJPEG] || !known[fromPNG] {
			t.Errorf("one of %v and %v is no orientation", fromJPEG, fromPNG)
		}
	})
}

func FuzzGIFBlocks(f *testing.F) {
	f.Add(mediatest.GIF(mediatest.Picture(2, 1), 2))
	strip := func(file []byte) ([]byte, error) {
		var out bytes.Buffer
		g := gifCopier{from: bufio.NewReader(bytes.NewReader(file)), to: bufio.NewWriter(&out)}
		g.copyFile()
		_ = g.to.Flush() // a buffer takes everything
		return out.Bytes(), g.err
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		once, err := strip(file)
		if err != nil {
			return
		}
		if twice, err := strip(once); err != nil || !bytes.Equal(once, twice) {
			t.Errorf("%x was stripped further, to %x: %v", once, twice, err)
		}
	})
}

func FuzzWebPChunks(f *testing.F) {
	f.Add(animatedWebP(f))
	f.Add(mediatest.WebP(f, mediatest.Picture(2, 1), 8, "-c:v", "libwebp", "-lossless", "1"))
	read := func(file []byte) (*webpFile, error) {
		return readWebP(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		first, err := read(file)
		if err != nil {
			return
		}
		stripped, err := io.ReadAll(first.content())
		if err != nil {
			t.Fatal(err)
		}
		if second, err := read(stripped); err != nil || second.canvas != first.canvas || len(second.frames) != len(first.frames) {
			t.Errorf("%d frames of %v came back as %+v: %v", len(first.frames), first.canvas, second, err)
		}
	})
}
