package graphapi_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/internal/limits"
)

// crowd gives the caller so many new friends, in bulk.
func (c *caller) crowd(size int) {
	var me int64
	c.check(c.pool.QueryRow(c.t.Context(), `SELECT user_id FROM user_ids WHERE public_id = $1`, c.id).Scan(&me))
	for _, sql := range []string{
		`INSERT INTO users (id, public_id, origin, handle, name, words) SELECT $1::bigint + n, gen_random_uuid(), 'loaded', 'u' || n, 'U', '{}'`,
		`INSERT INTO clearances SELECT $1::bigint, $1::bigint + n, 1, 3, 255`,
		`INSERT INTO clearances SELECT $1::bigint + n, $1::bigint, 1, 3, 255`,
	} {
		_, err := c.pool.Exec(c.t.Context(), sql+` FROM generate_series(1000001, 1000000 + $2::int) n`, me, size)
		c.check(err)
	}
}

// repeated writes a format for each number from 1 to n.
func repeated(format string, n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i+1)
	}
	return b.String()
}

func TestJSONIsMeasuredBeforeItIsDecoded(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	nested := func(depth int) string {
		return `{"a":` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1) + "}"
	}
	for _, name := range []string{"variables", "extensions"} {
		post := func(json string) reply {
			return ines.send(http.MethodPost, "", fmt.Sprintf(`{"query": "{ me { id } }", %q: %s}`, name, json))
		}
		post(nested(limits.Nesting - 1)).ok()
		post(nested(limits.Nesting)).fails(http.StatusOK, "LIMIT", "nests brackets")
		post(nested(400_000)).fails(http.StatusOK, "LIMIT", "nests brackets")
		post("{"+repeated(`"%d":0,`, 50_000)+`"a":0}`).fails(http.StatusOK, "LIMIT", "values")
		ines.send(http.MethodGet, url.Values{"query": {"{ me { id } }"}, name: {nested(15_000)}}.Encode(), "").
			fails(http.StatusOK, "LIMIT", "nests brackets")
	}
}

func TestAnOperationReadsOnlySoManyRows(t *testing.T) {
	t.Parallel()
	const friends = 4_000
	ines := newSite(t).join("ines")
	ines.crowd(friends)
	// Each size of page is another list, and is read anew.
	lists := repeated(`a%[1]d: friends(first: %[1]d) { totalCount } `, 100)
	if 100*friends <= limits.Rows*5/4 {
		t.Fatal("these lists may fit the allowance")
	}
	ines.ask(`{ me { %s } }`, lists).fails(http.StatusOK, "LIMIT", "rows")
	ines.ask(`{ me { friends { totalCount } } }`).is(`{"me":{"friends":{"totalCount":%d}}}`, friends)
}
