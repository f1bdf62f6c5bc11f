package backup

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// ToFile gives path what write writes, readable by its owner alone. Until all of that
// is on disk, path stays as it was. A pipe or a device is just written to.
func ToFile(path string, write func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		if info, err := os.Stat(target); err == nil && info.Mode().IsRegular() {
			return replace(target, write)
		}
	}
	switch info, err := os.Stat(path); {
	case err != nil:
		return replace(path, write)
	case info.IsDir():
		return fmt.Errorf("%s is a directory: name a file in it", path)
	}
	stream, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return cmp.Or(write(stream), stream.Close())
}

func replace(path string, write func(io.Writer) error) error {
	dir := filepath.Dir(path)
	partial, err := os.CreateTemp(dir, ".lamplight-*.partial")
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot write in %s: %w", dir, failure.Err)
	} else if err != nil {
		return err
	}
	if err = write(partial); err == nil {
		err = partial.Sync()
	}
	if err = cmp.Or(err, partial.Close()); err == nil {
		err = os.Rename(partial.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(partial.Name()))
	}
	// Not every system can sync a directory, and either file that a power cut leaves is whole.
	if folder, err := os.Open(dir); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
	return nil
}
