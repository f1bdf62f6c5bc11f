package modeltest

import (
	"maps"
	"slices"
	"testing"
)

// A tally counts how often each corner of the model was reached. Agreement means
// little on histories that stay away from the corners.
type tally map[string]int

const remadeGroup = "a group in use is deleted and made again"

// readingCorners hold of a thing and a reader when everything is compared.
var readingCorners = map[string]func(t *thing, p *person) bool{
	"the fourth copy of a chain is read": func(t *thing, p *person) bool {
		return len(t.sources()) >= 4 && visible(t, p)
	},
	"a copy is read by a stranger to all its sources": func(t *thing, p *person) bool {
		return isCopy(t) && decider(t, p) == nil && visible(t, p)
	},
	"a copy is read, though its own source is hidden": func(t *thing, p *person) bool {
		return len(t.sources()) >= 2 && visible(t, p) && decider(t, p) != nil && !visible(t.source, p)
	},
	"a raised source hides a live copy": func(t *thing, p *person) bool {
		alone := *t
		alone.source = nil
		return live(t) && admits(&alone, p) && !admits(t, p)
	},
	"a copy is read above its own level": func(t *thing, p *person) bool {
		return levelInForce(t) > t.label.level && t.owner != p && visible(t, p)
	},
	"the original hides a copy as its decider": func(t *thing, p *person) bool {
		return hiddenByDecider(t, p) && decider(t, p) == t.original() && !blocked(p, t.original().owner)
	},
	"a copy hides a copy as its decider": func(t *thing, p *person) bool {
		return hiddenByDecider(t, p) && decider(t, p) != t.original()
	},
	"a block makes a decider": func(t *thing, p *person) bool {
		return hiddenByDecider(t, p) && blocked(p, decider(t, p).owner)
	},
	"a copy died when its source stopped being shareable": func(t *thing, p *person) bool {
		return isCopy(t) && t.owner == p && !live(t) && live(t.source) && admits(t.source, p) && !t.source.shareable
	},
	"a copy died when its source shut the sharer out": func(t *thing, p *person) bool {
		return isCopy(t) && t.owner == p && live(t.source) && t.source.shareable && !admits(t.source, p)
	},
	"a copy died when the original alone shut the sharer out": func(t *thing, p *person) bool {
		return isCopy(t) && t.owner == p && !live(t) && live(t.source) && t.source.shareable && admits(t.source, p)
	},
	"a copy died with its source": func(t *thing, p *person) bool {
		return isCopy(t) && t.owner == p && !live(t.source) && t.source.shareable && admits(t.source, p)
	},
	"a block with its author hides the copy of a wall post": func(t *thing, p *person) bool {
		return isCopy(t) && open(t, p) && live(t) && !hiddenByDecider(t, p) && !visible(t, p)
	},
	"a wall post is read only as its author": func(t *thing, p *person) bool {
		return t.isPost() && visible(t, p) && !admits(t, p)
	},
	"a tag is read only as its author": func(t *thing, p *person) bool {
		return t.kind == "TAG" && visible(t, p) && !admits(t, p)
	},
	"a wall post with no groups is hidden from its author": func(t *thing, p *person) bool {
		return t.isPost() && t.author == p && friends(t.owner, p) && !visible(t, p)
	},
	"a block with its author hides a wall post": func(t *thing, p *person) bool {
		return t.isPost() && admits(t, p) && !open(t, p)
	},
	"an owner reads what someone blocked wrote": func(t *thing, p *person) bool {
		return visible(t, p) && blocked(p, t.author)
	},
	"a block between its author and the post's owner hides a dependent": func(t *thing, p *person) bool {
		return !t.isPost() && open(t, p) && visible(t.parent, p) && !visible(t, p)
	},
	"a hidden comment hides an open reply": func(t *thing, p *person) bool {
		return !t.isPost() && open(t, p) && visible(t.post(), p) && !visible(t.parent, p)
	},
	"a tag is hidden from the tagged": func(t *thing, p *person) bool {
		return t.kind == "TAG" && t.owner == p && !visible(t, p)
	},
	"the grant's ceiling hides the user's own post": func(t *thing, p *person) bool {
		return t.owner == p && hiddenFromApp(t, p) && t.isPost() && !isCopy(t)
	},
	"the ceiling of an earlier owner hides a copy": func(t *thing, p *person) bool {
		return isCopy(t) && hiddenFromApp(t, p) && viewer{p, true}.reaches(levelInForce(t), t.owner)
	},
	"a ceiling hides a dependent of a post that the app reads": func(t *thing, p *person) bool {
		return hiddenFromApp(t, p) && viewer{p, true}.sees(t.post())
	},
}

func hiddenByDecider(t *thing, p *person) bool {
	return open(t, p) && live(t) && decider(t, p) != nil && !admits(decider(t, p), p)
}

func hiddenFromApp(t *thing, p *person) bool { return visible(t, p) && !viewer{p, true}.sees(t) }

func (c tally) count(corner string, reached bool) {
	if reached {
		c[corner]++
	}
}

func (c tally) survey(w *world, p *person) {
	for _, t := range where(w.things, (*thing).exists) {
		for corner, holds := range readingCorners {
			c.count(corner, holds(t, p))
		}
	}
}

func cornersOf(reading map[string]func(*thing, *person) bool, moves []move) []string {
	corners := slices.Sorted(maps.Keys(reading))
	for _, m := range moves {
		for _, outcome := range m.outcomes {
			corners = append(corners, m.name+": "+outcome)
		}
	}
	return corners
}

func expectEveryCorner(t *testing.T, corners []string, played <-chan tally) {
	c := tally{}
	for reached := range played {
		for corner, n := range reached {
			c[corner] += n
		}
	}
	for _, corner := range corners {
		if c[corner] == 0 {
			t.Errorf("no history reached this corner: %s", corner)
		} else if testing.Verbose() {
			t.Logf("%5d %s", c[corner], corner)
		}
	}
}
