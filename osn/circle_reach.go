package osn

import (
	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Tally counts posts that the viewer owns, by the viewer's own labels alone.
type Tally struct {
	// Posts counts originals, friends' posts on the wall included. It does not know
	// of a block between a reader and the writer of one of those.
	Posts int
	// Copies is an upper bound, since the owners of their sources have a say too.
	Copies int
}

// IsZero reports whether nothing is counted.
func (t Tally) IsZero() bool { return t == Tally{} }

func (t *Tally) add(p pile) {
	if p.hinges == nil {
		t.Posts += p.size
	} else {
		t.Copies += p.size
	}
}

// pile is the posts of one member that are decided alike. It names labels by their
// place in [piles.labels].
type pile struct {
	author objects.UserID
	label  int
	size   int
	// hinges, on copies, are the owner's labels that a read may turn on: the copy's
	// and those of the owner's own sources, at each level that the chain might force.
	hinges []int
}

// piles is all of one member's posts. It has the monitor decide each distinct label
// once for each distinct clearance.
type piles struct {
	owner    objects.UserID
	all      []pile
	labels   []labels.OSL
	writers  map[objects.UserID]bool
	verdicts map[labels.FCL][]bool
}

// pileUp sorts owner's posts as they would be without some groups. The piles and
// their hinges come in the same order whichever groups those are.
func pileUp(owner objects.UserID, posts []store.PostLabel, without labels.Groups) *piles {
	ps := &piles{owner: owner, writers: map[objects.UserID]bool{}, verdicts: map[labels.FCL][]bool{}}
	places := map[labels.OSL]int{}
	place := func(label labels.OSL) int {
		label.Groups &^= without
		if _, known := places[label]; !known {
			places[label], ps.labels = len(ps.labels), append(ps.labels, label)
		}
		return places[label]
	}
	own := make(map[objects.ID]labels.OSL, len(posts))
	for _, post := range posts {
		own[post.ID] = post.Label
	}

	type kind struct {
		author objects.UserID
		label  labels.OSL
		isCopy bool
		// alone sets apart a copy that has sources of the owner's.
		alone objects.ID
	}
	kinds := map[kind]int{}
	for _, post := range posts {
		k := kind{author: post.Author, label: post.Label, isCopy: len(post.Sources) > 0}
		var chain []labels.OSL
		for _, source := range post.Sources {
			if label, mine := own[source]; mine {
				chain, k.alone = append(chain, label), post.ID
			}
		}
		if i, known := kinds[k]; known {
			ps.all[i].size++
			continue
		}
		p := pile{author: post.Author, label: place(post.Label), size: 1}
		if k.isCopy {
			for _, label := range append(chain, post.Label) {
				for ; label.Level.Valid(); label.Level++ {
					p.hinges = append(p.hinges, place(label))
				}
			}
		}
		kinds[k], ps.all, ps.writers[post.Author] = len(ps.all), append(ps.all, p), true
	}
	return ps
}

// anyFriend stands for each friend who has written nothing on the wall.
const anyFriend objects.UserID = -1

// holder is all that a member's own labels can tell of a friend. Equal holders read the same.
type holder struct {
	id        objects.UserID
	clearance labels.FCL
}

func (ps *piles) holder(friend objects.UserID, clearance labels.FCL) holder {
	if !ps.writers[friend] {
		friend = anyFriend
	}
	return holder{friend, clearance}
}

// Clearance and the methods below it make a holder the only facts of a monitor, so
// that no other member's choice can reach a count.
func (h holder) Clearance(_, _ objects.UserID) (labels.FCL, bool) { return h.clearance, true }
func (holder) Blocked(_, _ objects.UserID) bool                   { return false }
func (holder) AppCeiling(objects.UserID) labels.Level             { return labels.Unclassified }
func (holder) Policy(objects.UserID) precision.Policy             { return precision.Policy{} }
func (holder) Place(objects.ID) precision.Place                   { return precision.Place{} }

// decide says which of these labels would let h read a post of author's on the wall.
func (ps *piles) decide(h holder, author objects.UserID, asked []labels.OSL) []bool {
	monitor, chain := enforcement.Monitor{Facts: h, User: h.id}, objects.Chain{{Owner: ps.owner, Author: author}}
	return mapped(asked, func(label labels.OSL) bool {
		chain[0].Label = label
		return monitor.Decide(enforcement.Request{Privilege: enforcement.Read, Path: objects.Path{Chain: chain}}).Granted()
	})
}

// sight is what one holder reads.
type sight struct {
	piles  *piles
	holder holder
	// passes has a verdict for each label.
	passes []bool
}

func (ps *piles) sightOf(h holder) sight {
	passes, known := ps.verdicts[h.clearance]
	if !known {
		passes = ps.decide(holder{anyFriend, h.clearance}, ps.owner, ps.labels)
		ps.verdicts[h.clearance] = passes
	}
	return sight{ps, h, passes}
}

// reads reports whether the holder reads pile i or, of copies, may.
func (s *sight) reads(i int) bool {
	p := &s.piles.all[i]
	if p.author == s.holder.id {
		return s.piles.decide(s.holder, p.author, s.piles.labels[p.label:p.label+1])[0]
	}
	return s.passes[p.label]
}

// gains reports whether s reads pile i and other does not or, of copies, whether that may be so.
func (s *sight) gains(other *sight, i int) bool {
	if !s.reads(i) {
		return false
	}
	for j, hinge := range s.piles.all[i].hinges {
		if s.passes[hinge] && !other.passes[other.piles.all[i].hinges[j]] {
			return true
		}
	}
	return !other.reads(i)
}

// count tallies the piles that pass a test.
func (ps *piles) count(test func(i int) bool) Tally {
	var t Tally
	for i := range ps.all {
		if test(i) {
			t.add(ps.all[i])
		}
	}
	return t
}

func (ps *piles) readBy(h holder) Tally {
	s := ps.sightOf(h)
	return ps.count(s.reads)
}
