package collections

import (
	"strconv"
	"strings"

	"github.com/lamplight/lamplight/osn"
)

// Tally counts all that the viewer sees in a collection.
type Tally struct {
	Posts, People int
	// Partial says that there may be more, which it was too costly to find.
	Partial bool
	// forPeople says what there is none of, where there is nothing.
	forPeople bool
}

func (c Collection) tally(posts osn.Items[osn.Object], people osn.Items[osn.Member]) Tally {
	return Tally{posts.Total, people.Total, posts.Partial || people.Partial, c.Holds == osn.HoldsPeople}
}

// Total counts posts and people together.
func (t Tally) Total() int { return t.Posts + t.People }

// Mixed reports whether there are both posts and people.
func (t Tally) Mixed() bool { return t.Posts > 0 && t.People > 0 }

// String gives the counts in words, and never a partial one as if it were whole.
func (t Tally) String() string {
	var counts []string
	if t.Posts > 0 || t.People == 0 && !t.forPeople {
		counts = append(counts, counted(t.Posts, "post", "posts"))
	}
	if t.People > 0 || counts == nil {
		counts = append(counts, counted(t.People, "person", "people"))
	}
	switch words := strings.Join(counts, " and "); {
	case !t.Partial:
		return words
	case t.Total() == 0:
		return "could not be counted"
	default:
		return "at least " + words
	}
}

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return strconv.Itoa(n) + " " + many
}
