// Package circles reads friend groups as SNAP's ego networks have them: a file
// NODE.circles for each owner, with a name and its members on each line.
package circles

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/loader/internal/node"
	"github.com/lamplight/lamplight/loader/internal/textfile"
)

// A Folder holds the files. Others in it are passed over.
type Folder struct {
	// Name stands for the folder in errors and warnings.
	Name  string
	Files fs.FS
	// Encoding is as in [textfile.File].
	Encoding string
}

// A Circle is a group. Its nodes are spelled as an edge list gives them.
type Circle struct {
	Owner string
	// Name is one that a member could have entered, and differs by more than case
	// from the owner's others. It may be "friends", which every member has.
	Name string
	// Members are distinct, and may be none. They need not be the owner's friends.
	Members []string
	// Place is the file and line, as in "facebook/0.circles:3", for messages.
	Place string
}

// Counts accounts for every line: Lines is Circles plus SkippedLines.
type Counts struct {
	// Files is at least 1: a folder with none is an error.
	Files   int
	Lines   int
	Circles int
	// SkippedLines are blank lines and comments.
	SkippedLines int
	// Memberships counts the members of all the circles, and RepeatedMembers those
	// that a line listed again.
	Memberships     int
	RepeatedMembers int
	// Warnings begin with a file's name and a line's number.
	Warnings []string
}

// Read returns the circles in the order of their files' names and their lines.
// It sets no limit on how many an owner has.
func Read(ctx context.Context, folder Folder) ([]Circle, Counts, error) {
	entries, err := fs.ReadDir(folder.Files, ".")
	if err != nil {
		return nil, Counts{}, fmt.Errorf("%s: expected a folder of files such as 0.circles: %w", folder.Name, cause(err))
	}
	r := reader{folder: folder, places: map[group]string{}}
	for _, entry := range entries {
		// macOS leaves a hidden ._0.circles beside each file that it unpacks.
		if owner, ok := ownerOf(entry.Name()); ok && !strings.HasPrefix(owner, ".") {
			if err := r.file(ctx, entry.Name(), owner); err != nil {
				return nil, Counts{}, err
			}
		}
	}
	if r.counts.Files == 0 {
		return nil, Counts{}, fmt.Errorf("%s: no circles found; expected files named for their owner's node, such as 0.circles", folder.Name)
	}
	return r.circles, r.counts, nil
}

func ownerOf(file string) (owner string, ok bool) {
	file = strings.TrimSuffix(file, ".gz")
	ext := filepath.Ext(file)
	return strings.TrimSuffix(file, ext), strings.EqualFold(ext, ".circles")
}

// cause drops the path from an error, where it is relative to the folder.
func cause(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		return path.Err
	}
	return err
}

type group struct{ owner, foldedName string }

type reader struct {
	folder  Folder
	circles []Circle
	counts  Counts
	places  map[group]string
}

func (r *reader) file(ctx context.Context, name, owner string) error {
	path := filepath.Join(r.folder.Name, name)
	id, err := node.ID([]byte(strings.TrimSpace(owner)))
	if err != nil {
		return fmt.Errorf("%s: the file is not named for a node: %w", path, err)
	}
	content, err := r.folder.Files.Open(name)
	if err != nil {
		return fmt.Errorf("%s: %w", path, cause(err))
	}
	defer content.Close()
	lines, err := textfile.File{Name: path, Content: content, Encoding: r.folder.Encoding}.Lines(ctx)
	if err != nil {
		return err
	}
	for lines.Next() {
		if isSkipped(bytes.TrimSpace(lines.Bytes())) {
			r.counts.SkippedLines++
		} else if err := r.line(Circle{Owner: string(id), Place: fmt.Sprintf("%s:%d", path, lines.Number())}, lines.Bytes()); err != nil {
			return lines.At(lines.Number(), err)
		}
	}
	r.counts.Files++
	r.counts.Lines += lines.Number()
	r.counts.Warnings = append(r.counts.Warnings, lines.Warnings()...)
	return lines.Err()
}

func (r *reader) line(c Circle, line []byte) error {
	fields, err := split(line)
	if err != nil {
		return err
	}
	if c.Name, err = groupName(fields[0]); err != nil {
		return err
	}
	key := group{c.Owner, words.WithoutCase(c.Name)}
	if first, taken := r.places[key]; taken {
		return fmt.Errorf("the owner already has a circle called %s, at %s", textfile.Quote(fields[0]), first)
	}
	r.places[key] = c.Place

	listed := map[string]bool{}
	for _, field := range fields[1:] {
		if len(field) == 0 { // a spreadsheet pads its short rows
			continue
		}
		id, err := node.ID(field)
		if err != nil {
			return err
		}
		if member := string(id); listed[member] {
			r.counts.RepeatedMembers++
		} else {
			listed[member] = true
			c.Members = append(c.Members, member)
		}
	}
	r.circles = append(r.circles, c)
	r.counts.Circles++
	r.counts.Memberships += len(c.Members)
	return nil
}

func groupName(field []byte) (string, error) {
	switch {
	case len(field) == 0:
		return "", errors.New("the circle has no name: its first column is empty")
	case utf8.RuneCount(field) > limits.NameLength:
		return "", fmt.Errorf("the name %s is longer than %d characters", textfile.Quote(field), limits.NameLength)
	}
	return string(field), node.CheckName(field)
}
