package store

import (
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/objects"
)

// PeopleSearch selects the users who have a word that starts with each of
// Prefixes, and between whom and Viewer there is no block.
type PeopleSearch struct {
	Viewer objects.UserID
	// Prefixes come from the package words, and so hold no quote or backslash.
	Prefixes []string
}

const matchingPeople = `
	WHERE array_to_tsvector(words) @@ $2::text::tsquery
	  AND id <> ALL (ARRAY(SELECT other FROM blocks WHERE member = $1)) `

func (s PeopleSearch) tsquery() string {
	return "'" + strings.Join(s.Prefixes, "':* & '") + "':*"
}

// SearchPeople reads up to limit matches after a public id, in the order of those ids.
func (tx *Tx) SearchPeople(s PeopleSearch, after uuid.UUID, limit int, each func(*User)) {
	tx.queryUsers(each, matchingPeople+`AND public_id > $3 ORDER BY public_id LIMIT $4`,
		int64(s.Viewer), s.tsquery(), uuidOf(after), limit)
}

// CountPeople counts all matches.
func (tx *Tx) CountPeople(s PeopleSearch, total *int) {
	tx.guard(labelled, []any{total}, func() {}, `SELECT count(*) FROM users `+matchingPeople, int64(s.Viewer), s.tsquery())
}
