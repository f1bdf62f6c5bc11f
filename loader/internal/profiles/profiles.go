// Package profiles reads the profiles of SNAP's Pokec data set: a row for each
// user, with 59 columns that tabs separate and nothing quotes or escapes.
package profiles

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/lamplight/lamplight/loader/internal/node"
	"github.com/lamplight/lamplight/loader/internal/textfile"
)

// A Profile is one row.
type Profile struct {
	// User is a number with no leading zeros, as an edge list gives it.
	User []byte
	// PublicFriends is whether the row says that the friend list is public.
	PublicFriends bool
	// Values holds the fields that are filled in, each at most once.
	Values []Value
}

// A Value is the content of a profile field.
type Value struct {
	// Field is the API's name for it, such as AGE.
	Field string
	// Text is never blank, and is one that a member could have entered.
	Text []byte
}

// Counts accounts for every line: Lines is Profiles plus SkippedLines.
type Counts struct {
	Lines int
	// Profiles is at least 1: a file with none is an error.
	Profiles int
	// SkippedLines are blank lines, comments, a title and a header.
	SkippedLines int
	// IgnoredColumns are those that no profile field answers to.
	IgnoredColumns int
	// AlteredValues were shortened or mended to be acceptable. Warnings say where.
	AlteredValues int
	// Warnings begin with the file's name and a line's number.
	Warnings []string
}

// Read calls add with each row in order, even one that repeats a user. The profile
// and its slices are valid only during the call. Every error, also one from add,
// comes back after the file's name and line.
func Read(ctx context.Context, file textfile.File, add func(Profile) error) (Counts, error) {
	lines, err := file.Lines(ctx)
	if err != nil {
		return Counts{}, err
	}
	lines.KeepStrayCR = true
	r := reader{lines: lines, add: add, counts: Counts{IgnoredColumns: width - 2 - len(sources)}}
	for lines.Next() {
		if err := r.line(lines.Bytes()); err != nil {
			return Counts{}, lines.At(lines.Number(), err)
		}
	}
	if err := lines.Err(); err != nil {
		return Counts{}, err
	}
	if r.counts.Profiles == 0 {
		return Counts{}, fmt.Errorf("%s: no profiles found; expected Pokec's %d columns, separated by tabs", file.Name, width)
	}
	r.counts.Lines = lines.Number()
	if unlisted := r.counts.AlteredValues - maxWarnings; unlisted > 0 {
		r.counts.Warnings = append(r.counts.Warnings, lines.Warning(r.lastAltered, fmt.Sprintf("%d more values were altered, up to this line", unlisted)))
	}
	r.counts.Warnings = append(r.counts.Warnings, lines.Warnings()...)
	return r.counts, nil
}

// maxWarnings is how many altered values are named one by one.
const maxWarnings = 5

type reader struct {
	lines       *textfile.Lines
	add         func(Profile) error
	counts      Counts
	titled      bool
	lastAltered int
	row         [width][]byte
	values      []Value
}

func (r *reader) line(line []byte) error {
	if r.skips(bytes.TrimSpace(line)) {
		r.counts.SkippedLines++
		return nil
	}
	if err := r.split(line); err != nil {
		return err
	}
	if isHeader(r.row[:]) {
		r.counts.SkippedLines++
		return checkHeader(r.row[:])
	}
	profile, err := r.profile()
	if err != nil {
		return err
	}
	r.counts.Profiles++
	return r.add(profile)
}

// skips reports whether a trimmed line is blank, a comment or the one title.
func (r *reader) skips(text []byte) bool {
	if len(text) == 0 || textfile.IsComment(text) {
		return true
	}
	if r.titled || r.counts.Profiles > 0 || node.IsNumber(text[:1]) || bytes.IndexByte(text, '\t') >= 0 {
		return false
	}
	r.titled = true
	return true
}

// split fills the row. Empty columns after it do not count: Pokec has one.
func (r *reader) split(line []byte) error {
	if bytes.HasPrefix(line, []byte{'"'}) {
		return errors.New("the fields are in quotes, and those of Pokec's profiles are not; use the file as it was downloaded")
	}
	rest, more := line, true
	for i := range r.row {
		if !more {
			return r.tooNarrow(line, i)
		}
		r.row[i], rest, more = bytes.Cut(rest, []byte{'\t'})
	}
	if rest = bytes.TrimRight(rest, "\t \r"); len(rest) > 0 {
		return fmt.Errorf("the line has %d columns and a Pokec profile has %d: a value holds a tab, or two lines have run together", width+1+bytes.Count(rest, []byte{'\t'}), width)
	}
	return nil
}

func (r *reader) tooNarrow(line []byte, found int) error {
	switch {
	case r.counts.Profiles > 0 || found > 4:
		return fmt.Errorf("the line has %d of a Pokec profile's %d columns: it is cut off", found, width)
	case bytes.Count(line, []byte{','}) >= width-1, bytes.Count(line, []byte{';'}) >= width-1:
		return errors.New("the columns are separated by commas or semicolons, and those of Pokec's profiles by tabs; use the file as it was downloaded")
	}
	return fmt.Errorf("expected a Pokec profile of %d columns separated by tabs, found %s", width, textfile.Quote(line))
}

func (r *reader) profile() (Profile, error) {
	user := node.Whole(bytes.TrimSpace(r.row[userColumn]))
	if user == nil {
		return Profile{}, fmt.Errorf("user_id is %s, which is not a number", textfile.Quote(r.row[userColumn]))
	}
	user, err := node.ID(user)
	if err != nil {
		return Profile{}, err
	}
	var public bool
	if text := bytes.TrimSpace(r.row[publicColumn]); !isMissing(text) {
		if public, err = isOne("public", text); err != nil {
			return Profile{}, err
		}
	}

	r.values = r.values[:0]
	for _, s := range sources {
		text := r.row[s.column]
		if isMissing(text) {
			continue
		}
		if s.convert == nil {
			text = r.acceptable(s.name, text)
		} else if text, err = s.convert(bytes.TrimSpace(text)); err != nil {
			return Profile{}, err
		}
		if len(bytes.TrimSpace(text)) > 0 {
			r.values = append(r.values, Value{Field: s.field, Text: text})
		}
	}
	return Profile{User: user, PublicFriends: public, Values: r.values}, nil
}

// acceptable mends a text, and reports it if that was needed. One odd value does
// not stop a load of millions.
func (r *reader) acceptable(column string, text []byte) []byte {
	text, change := mend(text)
	if change != "" {
		r.lastAltered = r.lines.Number()
		if r.counts.AlteredValues++; r.counts.AlteredValues <= maxWarnings {
			r.counts.Warnings = append(r.counts.Warnings, r.lines.Warning(r.lastAltered, column+" "+change))
		}
	}
	return text
}
