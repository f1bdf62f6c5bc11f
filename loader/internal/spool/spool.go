// Package spool keeps profiles' values in a temporary file, from when they have
// been checked until they are written. So they take no memory, and their file is
// read only once and may be a pipe.
package spool

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/lamplight/lamplight/loader/internal/graph"
)

// A Field is the number of a profile field.
type Field uint8

// names gives the fields their numbers. The database stores those, so the list
// may only grow at its end.
var names = []string{"ABOUT", "BIRTHDAY", "AGE", "GENDER", "REGION", "LANGUAGES", "HOBBIES", "EDUCATION", "WORK", "RELATIONSHIP"}

// String returns the field's name in the API.
func (f Field) String() string { return names[f] }

// Fields is a set of fields.
type Fields uint16

// FieldsOf returns the set of the field with a name, or none if there is no such field.
func FieldsOf(name string) Fields {
	if field := slices.Index(names, name); field >= 0 {
		return 1 << field
	}
	return 0
}

// Has reports whether f is in the set.
func (s Fields) Has(f Field) bool { return s>>f&1 == 1 }

// A Profile is what stays in memory of a node's profile.
type Profile struct {
	// Found is false for a node that has none.
	Found         bool
	PublicFriends bool
	Fields        Fields
}

const (
	bufferSize = 1 << 16
	// headSize is that of a value's node, length and field, which come before its text.
	headSize = 4 + 4 + 1
)

// A Spool holds profiles. Its zero value is empty and ready.
type Spool struct {
	profiles []Profile
	file     *os.File
	out      *bufio.Writer
	size     int64
	// leftover names the file where the system would not remove it while open.
	leftover string
}

// Profile returns a node's profile.
func (s *Spool) Profile(n graph.Node) Profile {
	if int(n) >= len(s.profiles) {
		return Profile{}
	}
	return s.profiles[n]
}

// Begin gives a node a profile with no values.
func (s *Spool) Begin(n graph.Node, publicFriends bool) {
	s.profiles = append(s.profiles, make([]Profile, max(0, int(n)+1-len(s.profiles)))...)
	s.profiles[n] = Profile{Found: true, PublicFriends: publicFriends}
}

// Add adds a value to a profile that has begun.
func (s *Spool) Add(n graph.Node, name string, text []byte) error {
	field := slices.Index(names, name)
	if field < 0 {
		return fmt.Errorf("%s is not a field of a profile", name)
	}
	if err := s.open(); err != nil {
		return explain(err)
	}
	s.profiles[n].Fields |= 1 << field
	record := binary.LittleEndian.AppendUint32(s.out.AvailableBuffer(), uint32(n))
	record = binary.LittleEndian.AppendUint32(record, uint32(len(text)))
	written, err := s.out.Write(append(append(record, byte(field)), text...))
	s.size += int64(written)
	return explain(err)
}

func (s *Spool) open() (err error) {
	if s.file != nil {
		return nil
	}
	if s.file, err = os.CreateTemp("", "lamplight-profiles-"); err != nil {
		return err
	}
	// With no name, it is gone even if the process is killed.
	if os.Remove(s.file.Name()) != nil {
		s.leftover = s.file.Name()
	}
	s.out = bufio.NewWriterSize(s.file, bufferSize)
	return nil
}

// Flush must follow the last Add.
func (s *Spool) Flush() error {
	if s.file == nil {
		return nil
	}
	return explain(s.out.Flush())
}

// Each calls each with every value, until it returns false. The text is valid
// only during the call.
func (s *Spool) Each(each func(n graph.Node, field Field, text []byte) bool) error {
	in := bufio.NewReaderSize(io.NewSectionReader(s.file, 0, s.size), bufferSize)
	var text []byte
	head := make([]byte, headSize)
	for left := s.size; left > 0; left -= int64(headSize + len(text)) {
		if _, err := io.ReadFull(in, head); err != nil {
			return explain(err)
		}
		length := int(binary.LittleEndian.Uint32(head[4:]))
		text = slices.Grow(text[:0], length)[:length]
		if _, err := io.ReadFull(in, text); err != nil {
			return explain(err)
		}
		if !each(graph.Node(binary.LittleEndian.Uint32(head)), Field(head[8]), text) {
			break
		}
	}
	return nil
}

// Close frees the file.
func (s *Spool) Close() error {
	if s.file == nil {
		return nil
	}
	err := s.file.Close()
	if s.leftover != "" {
		err = errors.Join(err, os.Remove(s.leftover))
	}
	return err
}

func explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("keep the profiles in a temporary file (TMPDIR says where): %w", err)
}
