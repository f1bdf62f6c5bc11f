package mediafile

import (
	"bytes"
	"context"
	"errors"
	"image/png"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/lamplight/lamplight/internal/limits"
)

const (
	// maxConvertedBytes stops a conversion that makes a small file huge.
	maxConvertedBytes = 2 * limits.VideoBytes
)

var (
	errNoFFmpeg    = &RefusedError{Reason: "this site cannot take videos, because ffmpeg, which removes their location, is not installed on its server"}
	errNoPicture   = &RefusedError{Reason: "the MP4 is damaged or cut off, or holds no video that can be played"}
	errVideoPixels = tooLarge("a video is at most 4K, or %d pixels a frame", limits.VideoPixels)
	errVideoLong   = tooLarge("the video is too long to convert; save it as H.264, or shorten it")
)

// isMP4Brand tells MP4 from what else shares its container: QuickTime, HEIC, AVIF and more.
func isMP4Brand(brand string) bool {
	return strings.HasPrefix(brand, "iso") || slices.Contains([]string{"mp41", "mp42", "avc1", "dash", "mmp4", "M4V ", "MSNV", "XAVC"}, brand)
}

func findFFmpeg() (string, error) {
	path, err := exec.LookPath("ffmpeg")
	if err != nil {
		return "", errNoFFmpeg
	}
	return path, nil
}

// convertVideo makes H.264, which every browser plays, of at most 1920 pixels a side.
var convertVideo = []string{
	"-c:v", "libx264", "-preset", "veryfast", "-pix_fmt", "yuv420p", "-fpsmax", "60",
	"-vf", "scale='min(iw,1920)':'min(ih,1920)':force_original_aspect_ratio=decrease:force_divisible_by=2",
}

// onlyPictures passes the units of H.264 that hold pictures and their parameters.
// Cameras write their name and position into the others.
const onlyPictures = "filter_units=pass_types=1-5|7-11"

// cleanVideo puts the first video and the first sound into a new MP4. Tracks of
// positions, cover pictures and all tags stay behind, and the rotation comes along.
// Sound is encoded anew, since its frames have room for data of any kind.
func cleanVideo(ctx context.Context, upload *os.File, c *Cleaned) error {
	ctx, cancel := context.WithTimeoutCause(ctx, limits.VideoTime, errVideoLong)
	defer cancel()

	// This format's header lists the tracks, in a form meant for programs.
	listing, err := ffmpeg(ctx, upload.Name(), []string{"-map", "0:V:0", "-c", "copy", "-t", "0", "-f", "framecrc", "-"})
	if err != nil {
		return err
	}
	video := convertVideo
	if bytes.Contains(listing, []byte("#codec_id 0: h264\n")) {
		video = []string{"-c:v", "copy"}
	}

	c.Full.ContentType = MP4
	_, err = ffmpeg(ctx, upload.Name(), video, []string{
		"-map", "0:V:0", "-bsf:v", onlyPictures, "-map", "0:a:0?", "-c:a", "aac", "-b:a", "160k", "-flags:a", "+bitexact",
		"-map_metadata", "-1", "-map_chapters", "-1", "-fflags", "+bitexact", "-movflags", "+faststart",
		"-fs", strconv.Itoa(maxConvertedBytes), "-f", "mp4", "file:" + c.Full.Path,
	})
	if err != nil {
		return err
	}
	if err := c.Full.measure(); err != nil {
		return err
	}
	if c.Full.Bytes >= maxConvertedBytes {
		return errVideoLong
	}

	// Taking the thumbnail from the new file also shows that it plays.
	frame, err := ffmpeg(ctx, c.Full.Path, []string{"-frames:v", "1", "-c:v", "png", "-pix_fmt", "rgb24", "-compression_level", "1", "-f", "image2pipe", "-"})
	if err != nil {
		return err
	}
	picture, err := png.Decode(bytes.NewReader(frame))
	if err != nil {
		return errNoPicture
	}
	return c.preview(picture)
}

// decoders are all that an upload can make ffmpeg run.
const decoders = "h264,hevc,mpeg4,vp9,av1,libdav1d,libaom-av1,aac,mp3,mp3float,opus,ac3,eac3,alac,flac,pcm_s16be,pcm_s16le"

// ffmpeg runs on one file, which it reads as an MP4 whatever is in it, so that it
// follows no playlist or link. Its decoders refuse a frame past the limit by its header.
func ffmpeg(ctx context.Context, input string, options ...[]string) ([]byte, error) {
	program, err := findFFmpeg()
	if err != nil {
		return nil, err
	}
	command := exec.CommandContext(ctx, program, slices.Concat([]string{ //nolint:gosec // No argument comes from the upload.
		"-nostdin", "-loglevel", "error", "-max_pixels", strconv.Itoa(limits.VideoPixels), "-codec_whitelist", decoders,
		"-protocol_whitelist", "file", "-f", "mp4", "-i", "file:" + input,
	}, slices.Concat(options...))...)
	var complaints opening
	command.Stderr = &complaints
	output, err := command.Output()
	exit, exited := errors.AsType[*exec.ExitError](err)
	switch {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case bytes.Contains(complaints, []byte("exceeds specified max pixel count")):
		return nil, errVideoPixels
	case exited && exit.Exited() && !bytes.Contains(complaints, []byte("No space left")):
		return nil, errNoPicture
	case err != nil:
		return nil, errors.Join(err, errors.New("ffmpeg said: "+string(complaints)))
	}
	return output, nil
}

// opening keeps the first few lines that are written to it.
type opening []byte

func (o *opening) Write(data []byte) (int, error) {
	const most = 4 << 10
	*o = append(*o, data[:min(len(data), most-len(*o))]...)
	return len(data), nil
}
