package mediafile

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/mediatest"
)

// result is a cleaned file in memory.
type result struct {
	*Cleaned
	full, thumbnail []byte
}

func clean(t testing.TB, file []byte) (result, error) {
	t.Helper()
	c, err := Clean(t.Context(), bytes.NewReader(file))
	if err != nil {
		return result{}, err
	}
	defer c.Close()
	full, fullErr := os.ReadFile(c.Full.Path)
	thumbnail, thumbnailErr := os.ReadFile(c.Thumbnail.Path)
	if err := errors.Join(fullErr, thumbnailErr); err != nil {
		t.Fatal(err)
	}
	return result{c, full, thumbnail}, nil
}

// mustClean also checks that the upload has metadata, and that what is served has none.
func mustClean(t *testing.T, file []byte, contentType string, size image.Point) result {
	t.Helper()
	if len(mediatest.Leaks(file)) < 3 {
		t.Fatalf("the upload holds only %q", mediatest.Leaks(file))
	}
	r, err := clean(t, file)
	if err != nil {
		t.Fatal(err)
	}
	if leaks := mediatest.Leaks(slices.Concat(r.full, r.thumbnail)); len(leaks) > 0 {
		t.Errorf("%q survived", leaks)
	}
	if r.Full.ContentType != contentType || r.Size != size || r.Full.Bytes != int64(len(r.full)) {
		t.Errorf("got %s of %v in %d bytes, want %s of %v in %d", r.Full.ContentType, r.Size, r.Full.Bytes, contentType, size, len(r.full))
	}
	return r
}

func wantPicture(t *testing.T, file []byte, size image.Point, red string) image.Image {
	t.Helper()
	picture, _, err := image.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	if got := mediatest.RedCorner(picture); got != red || picture.Bounds().Size() != size {
		t.Errorf("a picture of %v that is red at %q, want %v and %q", picture.Bounds().Size(), got, size, red)
	}
	return picture
}

var (
	picture    = mediatest.Picture(64, 32)
	wide, tall = image.Pt(64, 32), image.Pt(32, 64)
)

func TestPhotosComeOutUprightAndBare(t *testing.T) {
	// Where the Exif standard puts the first stored row and column.
	for value, red := range []string{"top left", "top left", "top right", "bottom right", "bottom left", "top left", "top right", "bottom right", "bottom left", "top left"} {
		size := wide
		if 5 <= value && value <= 8 {
			size = tall
		}
		for contentType, file := range map[string][]byte{JPEG: mediatest.JPEG(picture, uint16(value)), PNG: mediatest.PNG(picture, uint16(value))} {
			r := mustClean(t, file, contentType, size)
			wantPicture(t, r.full, size, red)
			wantPicture(t, r.thumbnail, size, red)
			if n := bytes.Count(r.full, []byte("\xff\xd8\xff")); contentType == JPEG && n != 1 {
				t.Errorf("the JPEG holds %d pictures", n)
			}
		}
	}
}

func TestThumbnailsAreSmallAndKeepTransparency(t *testing.T) {
	large := mediatest.Picture(1700, 850)
	r := mustClean(t, mediatest.JPEG(large, 1), JPEG, large.Rect.Max)
	wantPicture(t, r.thumbnail, image.Pt(800, 400), "top left")

	clear(large.Pix[len(large.Pix)/2:])
	r = mustClean(t, mediatest.PNG(large, 1), PNG, large.Rect.Max)
	if got := wantPicture(t, r.thumbnail, image.Pt(800, 400), "top left").At(700, 399); got != (color.NRGBA{}) {
		t.Errorf("a transparent pixel became %v", got)
	}
	r = mustClean(t, mediatest.PNG(mediatest.Picture(2000, 1), 1), PNG, image.Pt(2000, 1))
	wantPicture(t, r.thumbnail, image.Pt(800, 1), "")
}

func TestAGIFKeepsItsAnimation(t *testing.T) {
	r := mustClean(t, mediatest.GIF(picture, 3), GIF, wide)
	wantPicture(t, r.thumbnail, wide, "top left")
	played, err := gif.DecodeAll(bytes.NewReader(r.full))
	if err != nil || !slices.Equal(played.Delay, []int{10, 11, 12}) || played.LoopCount != 2 {
		t.Errorf("it plays as %+v, %v", played, err)
	}
}

func TestWebP(t *testing.T) {
	seeThrough := mediatest.Picture(64, 32)
	clear(seeThrough.Pix[len(seeThrough.Pix)/2:])
	for name, options := range map[string][]string{"lossy": {"-c:v", "libwebp"}, "lossless": {"-c:v", "libwebp", "-lossless", "1"}} {
		t.Run(name, func(t *testing.T) {
			r := mustClean(t, mediatest.WebP(t, seeThrough, 1, options...), WebP, wide)
			if _, _, _, alpha := wantPicture(t, r.full, wide, "top left").At(60, 30).RGBA(); alpha != 0 {
				t.Error("the transparency is lost")
			}
			r = mustClean(t, mediatest.WebP(t, picture, 6, options...), JPEG, tall)
			wantPicture(t, r.full, tall, "top right")
		})
	}
	r := mustClean(t, animatedWebP(t), WebP, wide)
	wantPicture(t, r.thumbnail, wide, "top left")
	if n := bytes.Count(r.full, []byte("ANMF")); n != 3 {
		t.Errorf("the animation has %d frames, want 3", n)
	}
}

func animatedWebP(t testing.TB) []byte {
	return mediatest.WebP(t, picture, 1, "-vf", "loop=2:1,hue=b=n", "-c:v", "libwebp_anim")
}

func TestVideosComeOutUprightAndBare(t *testing.T) {
	for _, codec := range []string{"libx264", "libx265", "mpeg4"} {
		t.Run(codec, func(t *testing.T) {
			r := mustClean(t, mediatest.MP4(t, picture, codec), MP4, tall)
			wantPicture(t, r.thumbnail, tall, "bottom left")
			wantPicture(t, mediatest.FFmpeg(t, r.full, "last.png", "-vf", "reverse", "-frames:v", "1"), tall, "bottom left")
			if bytes.Count(r.full, []byte("tkhd")) != 2 || !bytes.Contains(r.full, []byte("mp4a")) {
				t.Error("want a track of pictures and one of sound")
			}
			if bytes.Index(r.full, []byte("moov")) > bytes.Index(r.full, []byte("mdat")) {
				t.Error("it cannot start before it has arrived")
			}
		})
	}
}

func wantRefusal(t *testing.T, err error, tooLarge bool, reason string) {
	t.Helper()
	if refused, ok := errors.AsType[*RefusedError](err); !ok || refused.TooLarge != tooLarge || !strings.Contains(refused.Reason, reason) {
		t.Errorf("got %#v, want a refusal with %q and TooLarge = %v", err, reason, tooLarge)
	}
}

func TestRefusals(t *testing.T) {
	temporary := t.TempDir()
	video, still := mediatest.MP4(t, picture, "libx264"), mediatest.WebP(t, picture, 1, "-c:v", "libwebp")
	photo, animation := mediatest.JPEG(picture, 1), mediatest.GIF(picture, 2)
	patched := func(file []byte, at int, with string) []byte {
		return slices.Concat(file[:at], []byte(with), file[at+len(with):])
	}
	frameHeader := bytes.LastIndex(photo, []byte("\xff\xc0"))
	cases := []struct {
		name     string
		file     []byte
		tooLarge bool
		reason   string
	}{
		{"empty", nil, false, "not a JPEG"},
		{"SVG", []byte(`<svg xmlns="http://www.w3.org/2000/svg"/>`), false, "not a JPEG"},
		{"HEIC", patched(video, 8, "heic"), false, "not a JPEG"},
		{"QuickTime", patched(video, 8, "qt  "), false, "not a JPEG"},
		{"a page that starts as a GIF", []byte("GIF89a\x01\x00\x01\x00\x00\x00\x00<html>"), false, "damaged"},
		{"a cut JPEG", photo[:len(photo)-60], false, "cut off"},
		{"a cut GIF", animation[:bytes.Index(animation, []byte("\x21\xfe"))-5], false, "cut off"},
		{"a cut WebP", still[:60], false, "cut off"},
		{"a cut MP4", video[:len(video)/3], false, "cut off"},
		{"sound alone", mediatest.FFmpeg(t, video, "out.mp4", "-vn", "-sn"), false, "no video"},
		{"a WebP larger than its canvas", patched(still, 24, "\x01"), false, "damaged"},
		// These hold too few pixels to be decoded, so only their headers can have been judged.
		{"a huge JPEG", patched(photo, frameHeader+5, "\x27\x10\x27\x10"), true, "10000 by 10000"},
		{"a huge PNG", append([]byte(pngSignature), mediatest.PNGChunk("IHDR", []byte("\x00\x00\x75\x30\x00\x00\x00\x01\x08\x02\x00\x00\x00"))...), true, "30000 by 1"},
		{"a huge GIF", patched(animation, 6, "\xff\xff\xff\xff"), true, "65535 by 65535"},
		{"a huge WebP", patched(still, 24, "\xff\x3f\x00\xff\x3f"), true, "16384 by 16384"},
		{"a huge video", mediatest.FFmpeg(t, video, "out.mp4", "-s", "4096x2400", "-frames:v", "1", "-preset", "ultrafast", "-an", "-sn"), true, "4K"},
		{"many scans", slices.Concat(photo[:2], bytes.Repeat(mediatest.Segment(0xda, "scan"), limits.Scans), photo[2:]), true, "scans"},
		{"many frames", mediatest.GIF(mediatest.Picture(1, 1), limits.Frames+1), true, "frames"},
	}
	t.Setenv("TMPDIR", temporary)
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			_, err := clean(t, c.file)
			wantRefusal(t, err, c.tooLarge, c.reason)
		})
	}

	endless := io.MultiReader(bytes.NewReader(photo), zeros{})
	_, err := Clean(t.Context(), endless)
	wantRefusal(t, err, true, "at most 32 MB")

	lost := errors.New("the connection was lost")
	if _, err := Clean(t.Context(), io.MultiReader(bytes.NewReader(photo), iotest.ErrReader(lost))); !errors.Is(err, lost) {
		t.Errorf("an upload that broke off gave %v", err)
	}

	t.Setenv("PATH", "")
	_, err = clean(t, video)
	wantRefusal(t, err, false, "ffmpeg")

	if left, err := os.ReadDir(temporary); err != nil || len(left) > 0 {
		t.Errorf("temporary files are left: %v, %v", left, err)
	}
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

func TestDecodingWaitsItsTurn(t *testing.T) {
	for range cap(photoTurns) {
		photoTurns <- struct{}{}
		defer func() { <-photoTurns }()
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Clean(ctx, bytes.NewReader(mediatest.JPEG(picture, 1))); !errors.Is(err, context.Canceled) {
		t.Errorf("with no turn free, got %v", err)
	}
}

// FuzzPhoto holds that any file is refused or comes out as one that is taken again, at the same size.
func FuzzPhoto(f *testing.F) {
	small := mediatest.Picture(8, 4)
	var plain bytes.Buffer
	if err := png.Encode(&plain, small); err != nil {
		f.Fatal(err)
	}
	for _, seed := range [][]byte{
		mediatest.JPEG(small, 6), mediatest.PNG(small, 3), plain.Bytes(), mediatest.GIF(small, 2), animatedWebP(f),
		mediatest.WebP(f, small, 1, "-c:v", "libwebp"), mediatest.WebP(f, small, 8, "-c:v", "libwebp", "-lossless", "1"),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		t.Setenv("PATH", "") // so that what looks like a video starts no ffmpeg
		first, err := clean(t, file)
		if _, refused := errors.AsType[*RefusedError](err); refused {
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		if second, err := clean(t, first.full); err != nil || second.Size != first.Size {
			t.Errorf("a clean file of %v gave %+v, %v", first.Size, second.Cleaned, err)
		}
	})
}

func FuzzOrientation(f *testing.F) {
	f.Add(mediatest.Exif(binary.BigEndian, 6))
	f.Add(mediatest.Exif(binary.LittleEndian, 9))
	f.Fuzz(func(t *testing.T, exif []byte) {
		if bare, prefixed := orientationIn(exif), orientationIn(append([]byte(exifPrefix), exif...)); bare != prefixed && !bytes.HasPrefix(exif, []byte(exifPrefix)) {
			t.Errorf("%v, but %v with its prefix", bare, prefixed)
		}
	})
}
