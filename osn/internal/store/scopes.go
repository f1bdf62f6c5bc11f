package store

import (
	"encoding/json"
	"slices"

	"github.com/lamplight/lamplight/internal/lru"
)

// Scope is a security view as it read when it was granted.
type Scope struct {
	Name       string `json:"name"`
	Definition string `json:"definition"`
}

// Every request of an app reads its grant afresh, and decoding the scopes would
// be most of what that costs. These caches are keyed by the very text that was
// read, so they cannot be stale. Each stands for at most cachedJSON bytes of it.
var (
	decodedScopes = lru.New[string, []Scope](cachedJSON)
	decodedSides  = lru.New[string, [][]Scope](cachedJSON)
)

const cachedJSON = 1 << 20

// scopesColumn and sidesColumn receive the columns of those names. Each row gets
// slices of its own, which the caller may change.
type (
	scopesColumn []Scope
	sidesColumn  [][]Scope
)

func (c *scopesColumn) ScanBytes(text []byte) error {
	scopes, err := decode(decodedScopes, text)
	*c = slices.Clone(scopes)
	return err
}

func (c *sidesColumn) ScanBytes(text []byte) error {
	sides, err := decode(decodedSides, text)
	*c = make(sidesColumn, len(sides))
	for i, side := range sides {
		(*c)[i] = slices.Clone(side)
	}
	return err
}

func decode[T []Scope | [][]Scope](cache *lru.Cache[string, T], text []byte) (T, error) {
	return cache.Get(string(text), len(text), func() (value T, err error) {
		err = json.Unmarshal(text, &value)
		return value, err
	})
}
