// Package mediafile judges an uploaded photo or video by its content, and makes
// the two files that are served in its place: a clean one and a thumbnail.
//
// Nothing is removed from an upload by name. The clean file is built from the
// pixels, or from the few parts that a format needs to show them, so metadata of
// a kind that is unknown here is left behind too.
package mediafile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"

	"github.com/lamplight/lamplight/internal/limits"
)

// The content types of clean files.
const (
	JPEG = "image/jpeg"
	PNG  = "image/png"
	GIF  = "image/gif"
	WebP = "image/webp"
	MP4  = "video/mp4"
)

// RefusedError says, in words for the uploader, why a file is not taken.
type RefusedError struct {
	// TooLarge tells a file past a limit from one of the wrong kind.
	TooLarge bool
	Reason   string
}

func (e *RefusedError) Error() string { return e.Reason }

var (
	errUnknown = &RefusedError{Reason: "the file is not a JPEG, PNG, GIF or WebP photo, or an MP4 video"}
	errDamaged = &RefusedError{Reason: "the file is damaged or cut off, so it cannot be shown"}
	errFrames  = tooLarge("an animation has at most %d frames", limits.Frames)
)

func tooLarge(format string, args ...any) error {
	return &RefusedError{TooLarge: true, Reason: fmt.Sprintf(format, args...)}
}

// Cleaned is what an upload has become. It must be closed.
type Cleaned struct {
	Full, Thumbnail File
	// Size is in pixels, as it is shown.
	Size image.Point

	dir string
}

// File is a temporary file.
type File struct {
	Path, ContentType string
	Bytes             int64
}

// Close removes the temporary files.
func (c *Cleaned) Close() error { return os.RemoveAll(c.dir) }

// A format is a kind of file that is taken.
type format struct {
	name     string
	maxBytes int64
	turns    turns
	// clean writes the files of c, and sets their types and its size.
	clean func(ctx context.Context, upload *os.File, c *Cleaned) error
}

// turns bounds how many files are decoded at once, and with it the memory that
// takes. Videos have their own, so that a long one does not hold up photos.
type turns chan struct{}

var photoTurns, videoTurns = make(turns, 2), make(turns, 1)

// headBytes is enough to tell the formats apart.
const headBytes = 12

func formatOf(head []byte) (format, error) {
	photo := func(clean func(*io.SectionReader, *Cleaned) error) (format, error) {
		return format{"photo", limits.PhotoBytes, photoTurns, func(_ context.Context, upload *os.File, c *Cleaned) error {
			info, err := upload.Stat()
			if err != nil {
				return err
			}
			return clean(io.NewSectionReader(upload, 0, info.Size()), c)
		}}, nil
	}
	switch {
	case len(head) < headBytes:
		return format{}, errUnknown
	case bytes.HasPrefix(head, []byte("\xff\xd8\xff")):
		return photo(cleanJPEG)
	case bytes.HasPrefix(head, []byte(pngSignature)):
		return photo(cleanPNG)
	case bytes.HasPrefix(head, []byte("GIF87a")), bytes.HasPrefix(head, []byte("GIF89a")):
		return photo(cleanGIF)
	case string(head[:4]) == "RIFF" && string(head[8:]) == "WEBP":
		return photo(cleanWebP)
	case string(head[4:8]) == "ftyp" && isMP4Brand(string(head[8:])):
		_, err := findFFmpeg()
		return format{"video", limits.VideoBytes, videoTurns, cleanVideo}, err
	}
	return format{}, errUnknown
}

// Clean reads an upload to a temporary file, and then waits its turn to be
// decoded. A file that is at fault gives a [*RefusedError].
func Clean(ctx context.Context, upload io.Reader) (_ *Cleaned, err error) {
	head, err := io.ReadAll(io.LimitReader(upload, headBytes))
	if err != nil {
		return nil, err
	}
	f, err := formatOf(head)
	if err != nil {
		return nil, err
	}

	dir, err := os.MkdirTemp("", "lamplight-upload-")
	if err != nil {
		return nil, err
	}
	c := &Cleaned{dir: dir, Full: File{Path: filepath.Join(dir, "full")}, Thumbnail: File{Path: filepath.Join(dir, "thumbnail")}}
	defer func() {
		if err != nil {
			_ = c.Close()
		}
	}()
	received, err := os.CreateTemp(dir, "received")
	if err != nil {
		return nil, err
	}
	defer received.Close()
	switch n, err := io.Copy(received, io.LimitReader(io.MultiReader(bytes.NewReader(head), upload), f.maxBytes+1)); {
	case err != nil:
		return nil, err
	case n > f.maxBytes:
		return nil, tooLarge("a %s is at most %d MB", f.name, f.maxBytes>>20)
	}

	select {
	case f.turns <- struct{}{}:
		defer func() { <-f.turns }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if err := f.clean(ctx, received, c); err != nil {
		return nil, err
	}
	if err := errors.Join(c.Full.measure(), c.Thumbnail.measure()); err != nil {
		return nil, err
	}
	return c, nil
}

func (f *File) measure() error {
	info, err := os.Stat(f.Path)
	if err == nil {
		f.Bytes = info.Size()
	}
	return err
}

func (f *File) write(contentType string, content func(io.Writer) error) error {
	out, err := os.Create(f.Path)
	if err != nil {
		return err
	}
	f.ContentType = contentType
	return errors.Join(content(out), out.Close())
}

// whole returns a reader from the start of r, whatever has been read of it.
func whole(r *io.SectionReader) *io.SectionReader { return io.NewSectionReader(r, 0, r.Size()) }
