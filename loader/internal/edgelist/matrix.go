package edgelist

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/lamplight/lamplight/loader/internal/node"
	"github.com/lamplight/lamplight/loader/internal/textfile"
)

// A matrix is what a Matrix Market file declares. For other files it is zero.
type matrix struct {
	banner bool
	// sizeLine is the number of the line that gives rows and entries.
	sizeLine      int
	rows, entries int
}

// Network Repository begins some banners with one %.
var banner = regexp.MustCompile(`(?i)^%+\s*MatrixMarket\s+(matrix\s+coordinate\b)?`)

func (m *matrix) readBanner(comment []byte) error {
	match := banner.FindSubmatch(comment)
	if match != nil && match[1] == nil {
		return errors.New(`only Matrix Market's "matrix coordinate" format lists edges; write the graph as a sparse matrix`)
	}
	m.banner = m.banner || match != nil
	return nil
}

// isDamagedBanner reports whether unseen characters keep a line from being read
// as the banner that it shows.
func isDamagedBanner(text []byte) bool {
	seen := bytes.Map(func(c rune) rune {
		if c != '\t' && unicode.In(c, unicode.Cc, unicode.Cf) {
			return -1
		}
		return c
	}, text)
	return !bytes.Equal(banner.Find(bytes.TrimSpace(seen)), banner.Find(text))
}

// readSize takes the first row for the size line if a banner calls for one. With
// no banner it must be square, in a file called .mtx or above rows of two numbers.
func (m *matrix) readSize(name string, rows []row) error {
	size, ok := threeNumbers(rows[0].fields)
	square := ok && size[0] == size[1]
	isMTX := strings.HasSuffix(strings.TrimSuffix(strings.ToLower(name), ".gz"), ".mtx")
	switch {
	case !m.banner && (!square || !isMTX && (len(rows) < 2 || filled(rows[1].fields) != 2)):
		return nil
	case !ok:
		return fmt.Errorf("expected Matrix Market's size line, with rows, columns and entries, found %s; remove the banner if this is a plain edge list", textfile.Quote(bytes.TrimSpace(rows[0].text)))
	case !square:
		return fmt.Errorf("the matrix has %d rows and %d columns, so they are not the same users", size[0], size[1])
	}
	m.sizeLine, m.rows, m.entries = rows[0].number, size[0], size[2]
	return nil
}

func threeNumbers(fields [][]byte) (numbers [3]int, ok bool) {
	if filled(fields) != len(numbers) {
		return numbers, false
	}
	for i := range numbers {
		n, err := strconv.Atoi(string(fields[i]))
		if err != nil || !node.IsNumber(fields[i]) {
			return numbers, false
		}
		numbers[i] = n
	}
	return numbers, true
}

// checkEntry takes an entry, and how many came before it.
func (m *matrix) checkEntry(before int, from, to []byte) error {
	if m.sizeLine == 0 {
		return nil
	}
	if before >= m.entries {
		return fmt.Errorf("the file has more entries than the %d that line %d declares", m.entries, m.sizeLine)
	}
	for _, id := range [][]byte{from, to} {
		if n, err := strconv.Atoi(string(id)); err != nil || n < 1 || n > m.rows {
			return fmt.Errorf("node %s is outside 1 to %d, the size that line %d declares", textfile.Quote(id), m.rows, m.sizeLine)
		}
	}
	return nil
}

func (m *matrix) checkEnd(found int) error {
	if found < m.entries {
		return fmt.Errorf("the file is cut off: it ends after %d of the %d entries that line %d declares", found, m.entries, m.sizeLine)
	}
	return nil
}
