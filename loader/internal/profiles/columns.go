package profiles

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/loader/internal/node"
	"github.com/lamplight/lamplight/loader/internal/textfile"
)

const (
	width        = 59
	userColumn   = 0
	publicColumn = 1
)

// sources are the columns that fill a profile field.
var sources = []struct {
	column      int
	name, field string
	// convert is nil for free text. It returns nil for a missing value.
	convert func([]byte) ([]byte, error)
}{
	{3, "gender", "GENDER", gender},
	{4, "region", "REGION", nil},
	{7, "AGE", "AGE", age},
	{9, "I_am_working_in_field", "WORK", nil},
	{10, "spoken_languages", "LANGUAGES", nil},
	{11, "hobbies", "HOBBIES", nil},
	{19, "completed_level_of_education", "EDUCATION", nil},
	{28, "marital_status", "RELATIONSHIP", nil},
}

func isMissing(text []byte) bool {
	text = bytes.TrimSpace(text)
	return len(text) == 0 || string(text) == "null"
}

var male, female = []byte("male"), []byte("female")

func gender(text []byte) ([]byte, error) {
	isMale, err := isOne("gender", text)
	if isMale {
		return male, nil
	}
	return female, err
}

func isOne(column string, text []byte) (bool, error) {
	digit := node.Whole(text)
	if string(digit) != "0" && string(digit) != "1" {
		return false, fmt.Errorf("%s is %s, and not 0, 1 or null", column, textfile.Quote(text))
	}
	return digit[0] == '1', nil
}

// age takes 0 for missing, as Pokec does. It does not judge what a user claimed.
func age(text []byte) ([]byte, error) {
	const maxDigits = 9
	if whole := node.Whole(text); whole != nil {
		text = whole
	}
	switch digits := bytes.TrimPrefix(text, []byte("-")); {
	case !node.IsNumber(digits) || len(digits) > maxDigits:
		return nil, fmt.Errorf("AGE is %s, and not a number of years or null", textfile.Quote(text))
	case len(bytes.TrimLeft(digits, "0")) == 0:
		return nil, nil
	}
	return text, nil
}

// mend returns a text that osn would accept, and what it took, if anything.
func mend(text []byte) (mended []byte, change string) {
	const replacement = string(utf8.RuneError)
	var changes []string
	if !utf8.Valid(text) {
		text = bytes.ToValidUTF8(text, []byte(replacement))
		changes = append(changes, "is not UTF-8, and has U+FFFD for its bad bytes (if the file has another encoding, name it, as in --encoding windows-1250)")
	}
	if bytes.IndexByte(text, 0) >= 0 {
		text = bytes.ReplaceAll(text, []byte{0}, []byte(replacement))
		changes = append(changes, "has U+FFFD for its NUL characters")
	}
	if len(text) > limits.TextLength && utf8.RuneCount(text) > limits.TextLength {
		text = []byte(string(bytes.Runes(text)[:limits.TextLength]))
		changes = append(changes, fmt.Sprintf("was shortened to the %d characters that a profile field holds", limits.TextLength))
	}
	return text, strings.Join(changes, ", and ")
}

func isHeader(row [][]byte) bool { return isNamed(row[userColumn], "user_id") }

// checkHeader refuses a table whose columns were moved, since they are read by place.
func checkHeader(row [][]byte) error {
	for _, s := range sources {
		if !isNamed(row[s.column], s.name) {
			return fmt.Errorf("column %d is %s, where Pokec has %s; put a # before the header if only the name differs", s.column+1, textfile.Quote(row[s.column]), s.name)
		}
	}
	return nil
}

func isNamed(cell []byte, name string) bool {
	return bytes.EqualFold(bytes.TrimSpace(cell), []byte(name))
}
