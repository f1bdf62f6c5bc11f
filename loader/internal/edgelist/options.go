package edgelist

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Options settle what a file leaves ambiguous. Each holds the value of the flag
// of its name, which errors recommend. Empty or "auto" means to detect it.
type Options struct {
	// Separator is "tab", "space", "comma", "semicolon" or "pipe", or that character.
	Separator string
	// Header is "yes" if the first row is no edge, or "no" if it is one. Either way,
	// a title of one field above it is skipped.
	Header string
	// Columns numbers the columns of the two nodes from 1, as in "2,3". Lines may
	// then differ in their other columns.
	Columns string
	// Nodes is "numbers", or "names" to let any text be a node.
	Nodes string
}

// Check reports an option that has none of its values. [Read] checks them too.
func (o Options) Check() error {
	_, err := o.parse()
	return err
}

// settings are checked options, in which a zero value is left to detection.
type settings struct {
	separator      separator
	header, plain  bool // the first row is a header, or is an edge
	names, numbers bool
	columns        columns
}

// columns are where the two nodes stand, counted from 0.
type columns struct{ from, to int }

var firstTwo = columns{0, 1}

func (c columns) known() bool { return c.from != c.to }
func (c columns) last() int   { return max(c.from, c.to) }

func (o Options) parse() (s settings, err error) {
	if s.header, s.plain, err = either("--header", o.Header, "yes", "no"); err != nil {
		return s, err
	}
	if s.names, s.numbers, err = either("--nodes", o.Nodes, "names", "numbers"); err != nil {
		return s, err
	}
	if !isAuto(o.Separator) {
		i := slices.IndexFunc(separators, func(s separator) bool {
			return o.Separator == s.flag() || strings.ReplaceAll(o.Separator, `\t`, "\t") == string(rune(s))
		})
		if i < 0 {
			return s, fmt.Errorf("--separator is tab, space, comma, semicolon or pipe, not %q", o.Separator)
		}
		s.separator = separators[i]
	}
	if !isAuto(o.Columns) {
		first, second, _ := strings.Cut(o.Columns, ",")
		from, fromErr := strconv.Atoi(strings.TrimSpace(first))
		to, toErr := strconv.Atoi(strings.TrimSpace(second))
		if fromErr != nil || toErr != nil || min(from, to) < 1 || from == to {
			return s, fmt.Errorf("--columns takes the numbers of two different columns, such as 2,3, not %q", o.Columns)
		}
		s.columns = columns{from - 1, to - 1}
	}
	return s, nil
}

func isAuto(value string) bool { return value == "" || value == "auto" }

func either(flag, value, a, b string) (isA, isB bool, err error) {
	if !isAuto(value) && value != a && value != b {
		return false, false, fmt.Errorf("%s is %s or %s, not %q", flag, a, b, value)
	}
	return value == a, value == b, nil
}
