package modeltest

import "slices"

type move struct {
	name   string
	weight int
	play   func(*history, viewer)
	// outcomes must each come up in the usual histories.
	outcomes set
}

var (
	everyOutcome = set{"ok", notFound, denied, badInput}
	ownAffair    = set{"ok", denied, badInput}
)

var moves = []move{
	{"post", 14, (*history).playPost, ownAffair},
	{"share", 34, (*history).playShare, everyOutcome},
	{"write", 10, (*history).playWrite, everyOutcome},
	{"comment", 16, (*history).playComment, everyOutcome},
	{"like", 7, (*history).playLike, everyOutcome},
	{"tag", 10, (*history).playTag, everyOutcome},
	{"locate", 5, (*history).playLocate, everyOutcome},
	{"edit", 9, (*history).playEdit, everyOutcome},
	{"relabel", 20, (*history).playRelabel, everyOutcome},
	{"delete", 7, (*history).playDelete, set{"ok", notFound, denied}},
	{"request", 8, (*history).playRequest, everyOutcome},
	{"accept", 6, (*history).playAccept, set{"ok", notFound, denied}},
	{"unfriend", 3, (*history).playUnfriend, set{"ok", denied}},
	{"block", 3, (*history).playBlock, set{"ok", denied}},
	{"unblock", 6, (*history).playUnblock, set{"ok", notFound, denied}},
	{"clear", 8, (*history).playClearance, ownAffair},
	{"set the default", 2, (*history).playUsual, set{"ok", denied}},
	{"label the wall", 3, (*history).playWall, set{"ok", denied}},
	{"label the list", 4, (*history).playList, set{"ok", denied}},
	{"fill a field", 6, (*history).playField, ownAffair},
	{"set the ceiling", 3, (*history).playCeiling, set{"ok", denied}},
	{"grant", 4, (*history).playGrant, set{"ok", denied}},
	{"create a group", 5, (*history).playCreateGroup, ownAffair},
	{"rename a group", 2, (*history).playRenameGroup, ownAffair},
	{"delete a group", 3, (*history).playDeleteGroup, ownAffair},
}

// play draws n of the moves, by their weights.
func (h *history) play(moves []move, n int) {
	deck := slices.Concat(each(moves, func(m move) []move { return slices.Repeat([]move{m}, m.weight) })...)
	for range n {
		m, v := pick(h, deck), viewer{pick(h, h.people), h.chance(20)}
		m.play(h, v)
		h.dropBrokenRules()
		h.reached[m.name+": "+h.outcome]++
	}
}

// openingMoves gives everyone groups, friends and a post.
func (h *history) openingMoves() {
	for _, p := range h.people {
		v := viewer{p, false}
		h.playCreateGroup(v)
		h.playCreateGroup(v)
		h.playRequest(v)
		h.playRequest(v)
		h.playPost(v)
	}
	for _, p := range h.people {
		v := viewer{p, false}
		h.playAccept(v)
		h.playAccept(v)
		if h.chance(70) {
			h.playCeiling(v)
			h.playGrant(v)
		}
	}
}
