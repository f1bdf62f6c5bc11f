package enforcement

import (
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// read decides whether the end of path is visible: its post is, and so is each
// dependent on the way down.
func (m Monitor) read(path objects.Path) Decision {
	if len(path.Chain) == 0 || m.User == 0 {
		return Decision{}
	}
	d := m.readPost(path.Chain)
	for _, o := range path.Dependents {
		d = m.ReadChild(d, o)
	}
	return d
}

func (m Monitor) readPost(chain objects.Chain) Decision {
	post, level := chain.Post(), chain.Level()
	if len(chain) > 1 {
		if d := m.readSources(chain); !d.Granted() {
			return d
		}
	}
	d := m.step(CheckLabel, post, m.User, m.open(post, level))
	if !d.Granted() {
		return d
	}
	for _, o := range chain {
		if !m.withinCeilings(o.Owner, level) {
			return m.step(CheckCeilings, o, m.User, AboveCeiling)
		}
	}
	d.reader, d.wall = m.User, post.Owner
	if m.As != 0 {
		return narrow(d, m.foreseePost(chain, m.As))
	}
	return d
}

// readSources holds a copy to everything above it on its chain.
func (m Monitor) readSources(chain objects.Chain) Decision {
	if d, rewritten := m.NoHorDisclosure(chain); rewritten && !d.Granted() {
		return d
	}
	if original := chain[0]; m.User != original.Owner && m.Facts.Blocked(m.User, original.Author) {
		return m.step(CheckSource, original, m.User, AuthorBlocked)
	}
	return m.live(chain)
}

// live decides whether each share on the chain would still be allowed, so that
// withdrawing a friend's access reaches their copies. A sharer is held to their
// source and to the original, not to everyone between, which keeps this linear.
func (m Monitor) live(chain objects.Chain) Decision {
	original, level := chain[0], labels.Unclassified
	for i, source := range chain.Sources() {
		level = max(level, source.Label.Level)
		sharer := chain[i+1].Owner
		d := m.step(CheckShare, source, sharer, m.mayCopy(source, level, sharer))
		if d.Granted() && i > 0 && m.knows(original.Owner, sharer) {
			d = m.step(CheckShare, original, sharer, m.satisfyFSP(original, original.Label.Level, sharer))
		}
		if !d.Granted() {
			return Decision{Reason: ShareWithdrawn, Object: chain[i+1].ID}
		}
	}
	return Decision{Reason: Allowed}
}

// readDependent decides a dependent whose parent is visible, under a post of wall's.
func (m Monitor) readDependent(o objects.Object, wall objects.UserID) Decision {
	reason := m.open(o, o.Label.Level)
	switch {
	case !reason.grants():
	case m.Facts.Blocked(wall, o.Author):
		reason = BlockedFromPost
	case !m.withinCeilings(o.Owner, o.Label.Level):
		reason = AboveCeiling
	}
	d := m.step(CheckLabel, o, m.User, reason)
	d.reader, d.wall = m.User, wall
	if m.As != 0 {
		d = narrow(d, m.foreseeLabel(o, m.As))
	}
	if o.Label.Type == labels.Location && d.Granted() {
		return m.holdToPrecision(d, o)
	}
	return d
}

// open judges an object by its own label, owner and author.
func (m Monitor) open(o objects.Object, level labels.Level) Reason {
	reason := m.satisfyFSP(o, level, m.User)
	switch {
	case o.Author == o.Owner || reason == Owner || reason == Blocked:
		return reason
	case m.Facts.Blocked(m.User, o.Author):
		return AuthorBlocked
	case !reason.grants() && reason != Stranger && o.Author == m.User && o.Label.Groups != 0:
		// WHP can put a friend's own words above their clearance.
		return Wrote
	}
	return reason
}

// knows reports whether owner has taken a stand on user, by friendship or by a
// block, or is user.
func (m Monitor) knows(owner, user objects.UserID) bool {
	if owner == user || m.Facts.Blocked(owner, user) {
		return true
	}
	_, friends := m.Facts.Clearance(owner, user)
	return friends
}

// ReadPersonal decides a read of something that has a label but stands on no
// wall: a profile field or a friend list.
func (m Monitor) ReadPersonal(owner objects.UserID, label labels.OSL) Decision {
	return Decision{Reason: m.read(objects.Path{Chain: objects.Chain{{Owner: owner, Author: owner, Label: label}}}).Reason}
}

// FriendList is a member with the label of their friend list.
type FriendList struct {
	Owner objects.UserID
	Label labels.OSL
}

// ReadFriendship decides whether the user may know that two members are
// friends. Both ends have a say, but members always see their own friendships.
func (m Monitor) ReadFriendship(a, b FriendList) Decision {
	if m.As == a.Owner || m.As == b.Owner {
		m.As = 0
	}
	if b.Owner == m.User {
		a, b = b, a
	}
	d := m.ReadPersonal(a.Owner, a.Label)
	if !d.Granted() || a.Owner == m.User {
		return d
	}
	return m.ReadPersonal(b.Owner, b.Label)
}
