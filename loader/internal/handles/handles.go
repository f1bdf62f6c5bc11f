// Package handles names the members that a graph's nodes become.
package handles

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/lamplight/lamplight/internal/limits"
)

// A Digest stands for a node's id. No two ids have the same.
type Digest [16]byte

// DigestOf returns an id's digest. The database stores them, so it must not change.
func DigestOf(id string) Digest {
	sum := sha256.Sum256([]byte(id))
	return Digest(sum[:len(Digest{})])
}

// IsNumber reports whether a node's handle is "u" and its id, and can be no other.
func IsNumber(id string) bool { return len(id) < limits.HandleLength && isDigits(id) }

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// Choices returns valid handles for a node, the best first. Node 18 is u18. A
// named node is its name, as far as a handle can spell it, and where someone has
// that, the name and some of its digest. No name gets a number's handle.
func Choices(id string) []string {
	if IsNumber(id) {
		return []string{"u" + id}
	}
	digest, stem := DigestOf(id), spell(id)
	marked := func(bytes int) string {
		mark := "-" + hex.EncodeToString(digest[:bytes])
		return stem[:min(len(stem), limits.HandleLength-len(mark))] + mark
	}
	switch {
	case len(stem) == 1:
		stem = "u_" + stem
	case stem == "":
		stem = "u"
		fallthrough
	case len(stem) > limits.HandleLength, (stem[0] == 'u' || stem[0] == 'U') && isDigits(stem[1:]):
		return []string{marked(4), marked(len(digest))}
	}
	return []string{stem, marked(4), marked(len(digest))}
}

// spell drops accents, and writes _ for each run of what a handle cannot hold.
func spell(id string) string {
	var stem []byte
	gap := false
	for _, r := range norm.NFKD.String(id) {
		alphanumeric := r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r))
		switch {
		case unicode.Is(unicode.Mn, r):
		case alphanumeric, len(stem) > 0 && strings.ContainsRune("_.-", r):
			if gap {
				stem = append(stem, '_')
			}
			stem, gap = append(stem, byte(r)), false
		default:
			gap = len(stem) > 0
		}
	}
	return string(stem)
}

// Name returns a node's display name: a named node's name, and else its handle.
func Name(id, handle string) string {
	if IsNumber(id) {
		return handle
	}
	if name := line(id); name != "" {
		return name
	}
	return handle
}

// line makes text fit to be a name. It may leave nothing.
func line(text string) string {
	runes := []rune(strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)))
	return strings.TrimSpace(string(runes[:min(len(runes), limits.NameLength)]))
}
