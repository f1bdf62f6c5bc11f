// Package mediatest makes photos and videos for tests, with the metadata that
// cameras and editors put in them.
package mediatest

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"image/jpeg"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

// Every file holds some of these, and nothing that is served may.
const (
	camera   = "Quincephone 12"
	position = "+48.8577+002.2950/"
	xmp      = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><exif:GPSLatitude>48,51.462N</exif:GPSLatitude></x:xmpmeta>`
)

// Leaks returns the signs of metadata that a file holds.
func Leaks(file []byte) []string {
	signs := []string{camera, position[:8], "GPSLatitude", "Exif", "EXIF", "eXIf", "ICC_PROFILE", "loci", "x264 - core", "x265 (build"}
	return slices.DeleteFunc(signs, func(sign string) bool { return !bytes.Contains(file, []byte(sign)) })
}

// Corner is the colour of the top left quarter of a [Picture].
var Corner = color.RGBA{R: 255, A: 255}

// Picture returns a blue picture with a red [Corner].
func Picture(width, height int) *image.RGBA {
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	draw.Draw(picture, picture.Rect, image.NewUniform(color.RGBA{B: 255, A: 255}), image.Point{}, draw.Src)
	draw.Draw(picture, image.Rect(0, 0, width/2, height/2), image.NewUniform(Corner), image.Point{}, draw.Src)
	return picture
}

// RedCorner says which quarter of a picture is red, such as "top left".
func RedCorner(picture image.Image) string {
	size, found := picture.Bounds().Size(), ""
	for i, name := range []string{"top left", "top right", "bottom left", "bottom right"} {
		if r, _, b, _ := picture.At(size.X*(1+i%2*2)/4, size.Y*(1+i/2*2)/4).RGBA(); r > b {
			found += name
		}
	}
	return found
}

// Exif returns Exif data with a camera, an orientation, a latitude and an embedded thumbnail.
func Exif(order binary.AppendByteOrder, orientation uint16) []byte {
	const ascii, short, long, rational = 2, 3, 4, 5
	entry := func(tag, kind uint16, count uint32, value []byte) []byte {
		return append(order.AppendUint32(order.AppendUint16(order.AppendUint16(nil, tag), kind), count), value...)
	}
	u16 := func(n uint16) []byte { return order.AppendUint16(nil, n) }
	u32 := func(n int) []byte { return order.AppendUint32(nil, uint32(n)) }
	const gpsAt = 8 + 2 + 3*12 + 4
	const thumbnailsAt = gpsAt + 2 + 12 + 4
	const latitudeAt = thumbnailsAt + 2 + 2*12 + 4
	const cameraAt = latitudeAt + 24
	thumbnail, mark := plainJPEG(Picture(8, 8)), "MM"
	if u16(1)[0] == 1 {
		mark = "II"
	}
	return slices.Concat([]byte(mark), u16(42), u32(8),
		u16(3), entry(0x0110, ascii, uint32(len(camera)+1), u32(cameraAt)), entry(0x0112, short, 1, append(u16(orientation), 0, 0)),
		entry(0x8825, long, 1, u32(gpsAt)), u32(thumbnailsAt),
		u16(1), entry(2, rational, 3, u32(latitudeAt)), u32(0),
		u16(2), entry(0x0201, long, 1, u32(cameraAt+len(camera)+1)), entry(0x0202, long, 1, u32(len(thumbnail))), u32(0),
		u32(48), u32(1), u32(51), u32(1), u32(2772), u32(100), []byte(camera+"\x00"), thumbnail)
}

func plainJPEG(picture image.Image) []byte {
	var file bytes.Buffer
	_ = jpeg.Encode(&file, picture, nil) // into memory
	return file.Bytes()
}

// Segment returns a part of a JPEG.
func Segment(marker byte, content string) []byte {
	return append(binary.BigEndian.AppendUint16([]byte{0xff, marker}, uint16(len(content)+2)), content...)
}

// JPEG returns a phone's photo, with data after its end as a motion photo has.
func JPEG(picture image.Image, orientation uint16) []byte {
	plain := plainJPEG(picture)
	return slices.Concat(plain[:2],
		Segment(0xe1, "Exif\x00\x00"+string(Exif(binary.BigEndian, orientation))),
		Segment(0xe1, "http://ns.adobe.com/xap/1.0/\x00"+xmp), Segment(0xe2, "ICC_PROFILE\x00\x01\x01"+camera), Segment(0xfe, camera),
		plain[2:], []byte(position))
}

func plainPNG(picture image.Image) []byte {
	var file bytes.Buffer
	_ = png.Encode(&file, picture) // into memory
	return file.Bytes()
}

// PNGChunk returns a part of a PNG.
func PNGChunk(name string, content []byte) []byte {
	chunk := slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(content))), []byte(name), content)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
}

// PNG returns a picture with Exif data, texts, and data after its end.
func PNG(picture image.Image, orientation uint16) []byte {
	const headerEnd = 33
	plain := plainPNG(picture)
	return slices.Concat(plain[:headerEnd],
		PNGChunk("tEXt", []byte("Source\x00"+camera)), PNGChunk("eXIf", Exif(binary.LittleEndian, orientation)),
		PNGChunk("iTXt", []byte("XML:com.adobe.xmp\x00\x00\x00\x00\x00"+xmp)), plain[headerEnd:], []byte(position))
}

// GIF returns an animation that plays three times, with a comment, XMP, and data
// after its end. Frame i lasts 10+i hundredths of a second.
func GIF(picture image.Image, frames int) []byte {
	animation := &gif.GIF{LoopCount: 2}
	for i := range frames {
		frame := image.NewPaletted(picture.Bounds(), color.Palette{Corner, color.RGBA{B: 255, A: 255}})
		draw.Draw(frame, frame.Rect, picture, image.Pt(i, 0), draw.Src)
		animation.Image, animation.Delay = append(animation.Image, frame), append(animation.Delay, 10+i)
	}
	var plain bytes.Buffer
	_ = gif.EncodeAll(&plain, animation) // into memory
	return slices.Concat(plain.Bytes()[:plain.Len()-1],
		[]byte{0x21, 0xfe, byte(len(camera))}, []byte(camera+"\x00"),
		[]byte("\x21\xff\x0bXMP DataXMP"), []byte{byte(len(xmp))}, []byte(xmp+"\x00;"+position))
}

// WebP has ffmpeg encode a picture, and adds Exif data, XMP, and data after its end.
func WebP(t testing.TB, picture image.Image, orientation uint16, options ...string) []byte {
	t.Helper()
	chunk := func(name string, content ...[]byte) []byte {
		data := slices.Concat(content...)
		return slices.Concat([]byte(name), binary.LittleEndian.AppendUint32(nil, uint32(len(data))), data, make([]byte, len(data)%2))
	}
	chunks := FFmpeg(t, plainPNG(picture), "out.webp", options...)[12:]
	if string(chunks[:4]) != "VP8X" {
		x, y := picture.Bounds().Dx()-1, picture.Bounds().Dy()-1
		chunks = append(chunk("VP8X", []byte{0, 0, 0, 0, byte(x), byte(x >> 8), 0, byte(y), byte(y >> 8), 0}), chunks...)
	}
	chunks[8] |= 0x0c // it has Exif data and XMP
	return append(chunk("RIFF", []byte("WEBP"), chunks, chunk("EXIF", Exif(binary.LittleEndian, orientation)), chunk("XMP ", []byte(xmp))), position...)
}

// MP4 returns a phone's video of a picture, with sound. It is to be turned a quarter
// to the left, and has a position in its tags, in a track of its own, and after its end.
func MP4(t testing.TB, picture image.Image, codec string) []byte {
	t.Helper()
	captions := filepath.Join(t.TempDir(), "track.srt")
	if err := os.WriteFile(captions, []byte("1\n00:00:00,000 --> 00:00:00,200\n"+position+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	file := FFmpeg(t, plainPNG(picture), "out.mp4", "-f", "lavfi", "-i", "sine=d=0.2", "-i", captions,
		"-vf", "loop=4:1", "-c:v", codec, "-pix_fmt", "yuv420p", "-c:s", "mov_text",
		"-metadata", "location="+position, "-metadata", "comment="+camera, "-metadata:s:v", "handler_name="+camera)
	// The options that set a rotation differ between versions of ffmpeg, so this writes the track's matrix.
	const matrixAt, one = 44, 1 << 16
	matrix := file[bytes.Index(file, []byte("tkhd"))+matrixAt:]
	_, _ = binary.Encode(matrix, binary.BigEndian, []int32{0, -one, 0, one, 0})
	return append(binary.BigEndian.AppendUint32(file, uint32(8+len(xmp))), "uuid"+xmp...)
}

// FFmpeg converts a file to the format that name implies.
func FFmpeg(t testing.TB, file []byte, name string, options ...string) []byte {
	t.Helper()
	dir := t.TempDir()
	in, out := filepath.Join(dir, "in"), filepath.Join(dir, name)
	if err := os.WriteFile(in, file, 0o600); err != nil {
		t.Fatal(err)
	}
	arguments := slices.Concat([]string{"-nostdin", "-loglevel", "error", "-i", in}, options, []string{out})
	if said, err := exec.CommandContext(t.Context(), "ffmpeg", arguments...).CombinedOutput(); err != nil { //nolint:gosec // A test's own arguments.
		t.Fatalf("ffmpeg, which .ci/install provides: %v\n%s", err, said)
	}
	converted, err := os.ReadFile(out)
	if err != nil {
		t.Fatal(err)
	}
	return converted
}
