package mediafile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"image/jpeg"
	"io"

	"github.com/lamplight/lamplight/internal/limits"
)

func cleanJPEG(r *io.SectionReader, c *Cleaned) error {
	turn, scans := surveyJPEG(bufio.NewReader(whole(r)))
	if scans > limits.Scans {
		return tooLarge("a JPEG has at most %d scans", limits.Scans)
	}
	picture, err := decode(r, jpeg.DecodeConfig, jpeg.Decode)
	if err != nil {
		return err
	}
	return c.redraw(turn.upright(picture), JPEG)
}

// surveyJPEG walks the segments of the first picture in a file. It leaves faults to the decoder.
func surveyJPEG(r *bufio.Reader) (turn orientation, scans int) {
	const startOfScan, endOfImage, app1 = 0xda, 0xd9, 0xe1
	segment, seenExif := make([]byte, 1<<16), false
	for {
		marker, err := nextMarker(r)
		if err != nil || marker == endOfImage {
			return turn, scans
		}
		var length uint16
		if binary.Read(r, binary.BigEndian, &length) != nil || length < 2 {
			return turn, scans
		}
		content := segment[:length-2]
		if _, err := io.ReadFull(r, content); err != nil {
			return turn, scans
		}
		switch {
		case marker == startOfScan:
			scans++
		case marker == app1 && !seenExif && bytes.HasPrefix(content, []byte(exifPrefix)):
			turn, seenExif = orientationIn(content), true
		}
	}
}

// nextMarker skips compressed data, padding, and the markers that start no segment.
func nextMarker(r *bufio.Reader) (byte, error) {
	const firstRestart, startOfImage = 0xd0, 0xd8
	for {
		_, err := r.ReadSlice(0xff)
		if errors.Is(err, bufio.ErrBufferFull) {
			continue
		}
		marker := byte(0xff)
		for err == nil && marker == 0xff {
			marker, err = r.ReadByte()
		}
		if err != nil || marker != 0 && (marker < firstRestart || marker > startOfImage) {
			return marker, err
		}
	}
}
