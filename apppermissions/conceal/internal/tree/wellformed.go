package tree

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"unicode"
)

// This file checks the text of a document for what encoding/xml lets pass, or reports far from its place.
// Each check returns the offset of the fault.

// isCharacter is the production Char of XML 1.0.
func isCharacter(r rune) bool {
	return r >= ' ' && r < 0xD800 || r == '\t' || r == '\n' || r == '\r' ||
		r >= 0xE000 && r <= unicode.MaxRune && r != 0xFFFE && r != 0xFFFF
}

func checkCharacters(text []byte) (at int, err error) {
	for at, r := range string(text) {
		if !isCharacter(r) {
			return at, fmt.Errorf("XML does not allow the character %U", r)
		}
	}
	return 0, nil
}

var reference = regexp.MustCompile(`&#(?:x([0-9a-fA-F]+)|([0-9]+));`)

// checkReferences checks the character references in a token. Comments, CDATA and the like have none.
func checkReferences(raw []byte) (at int, err error) {
	if !bytes.Contains(raw, []byte("&#")) || bytes.HasPrefix(raw, []byte("<!")) || bytes.HasPrefix(raw, []byte("<?")) {
		return 0, nil
	}
	for {
		match := reference.FindSubmatchIndex(raw[at:])
		if match == nil {
			return 0, nil
		}
		digits, base := match[2:4], 16
		if digits[0] < 0 {
			digits, base = match[4:6], 10
		}
		code, err := strconv.ParseInt(string(raw[at+digits[0]:at+digits[1]]), base, 32)
		if err != nil || !isCharacter(rune(code)) {
			return at + match[0], fmt.Errorf("XML 1.0 does not allow the character %.20s", raw[at+match[0]:at+match[1]])
		}
		at += match[1]
	}
}

// checkAttributes checks that a start tag, which the decoder has accepted, keeps its attributes apart.
// It also makes a space of each tab and line feed in their values, unless that is written as a reference.
func checkAttributes(raw []byte, attributes []xml.Attr) (at int, err error) {
	spaced := false
	for range attributes {
		from := at + bytes.IndexAny(raw[at:], `"'`) + 1
		at = from + bytes.IndexByte(raw[from:], raw[from-1]) + 1
		if !bytes.ContainsAny(raw[at:at+1], space+"/>") {
			return at, errors.New("a space is missing between two attributes")
		}
		spaced = spaced || bytes.ContainsAny(raw[from:at], "\t\n")
	}
	if !spaced {
		return 0, nil
	}
	flat := bytes.ReplaceAll(bytes.ReplaceAll(raw, []byte("\t"), []byte(" ")), []byte("\n"), []byte(" "))
	token, err := xml.NewDecoder(bytes.NewReader(flat)).RawToken()
	if tag, ok := token.(xml.StartElement); ok {
		copy(attributes, tag.Attr)
	}
	return 0, err
}
