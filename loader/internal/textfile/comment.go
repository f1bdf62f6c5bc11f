package textfile

import "regexp"

var failedCell = regexp.MustCompile(`^#(N/A|DIV/0!|NAME\?|(NULL|NUM|REF|VALUE|SPILL|CALC)!)`)

// IsFailedCell reports whether a text begins with what a spreadsheet leaves where
// a formula failed.
func IsFailedCell(text []byte) bool {
	return len(text) > 0 && text[0] == '#' && failedCell.Match(text)
}

// IsComment reports whether a trimmed line begins with # or %. A row that begins
// with a failed cell is no comment, or it would be lost.
func IsComment(text []byte) bool {
	return len(text) > 0 && (text[0] == '%' || text[0] == '#' && !IsFailedCell(text))
}
