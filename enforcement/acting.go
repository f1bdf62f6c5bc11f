package enforcement

import (
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Publish decides whether the user may give this label to something new of
// their own that depends on nothing else, such as a post.
func (m Monitor) Publish(label labels.OSL) Decision {
	return Decision{Reason: m.mayLabel(label)}
}

// AddLocation decides whether the user may put a location with this label under
// the end of path, which must be their own.
func (m Monitor) AddLocation(path objects.Path, label labels.OSL) Decision {
	return m.read(path).then(
		takesDependents(path),
		require(path.Target().Owner == m.User, NotOwner),
		require(label.Type == labels.Location, BadLabel),
		m.mayLabel(label))
}

// Relabel decides whether the user may give the end of path a new label. Its
// owner may, visible or not, but may not leave a copy below its source.
func (m Monitor) Relabel(path objects.Path, label labels.OSL) Decision {
	o := path.Target()
	d := m.reach(path, o.Owner).then(require(o.Owner == m.User, NotOwner), require(label.Type == o.Label.Type, BadLabel))
	if o.Parent == 0 && len(path.Chain) > 1 {
		d = d.then(m.satisfySHP(path.Chain.Sources(), label))
	}
	return d.then(m.mayLabel(label))
}

// Edit decides whether the user may change the text at the end of path: its
// author may, while it is visible to them.
func (m Monitor) Edit(path objects.Path) Decision {
	o := path.Target()
	d := m.read(path).then(require(o.Label.Type.TakesDependents(), WrongKind), require(o.Author == m.User, NotAuthor))

	// An edit publishes new words to the old audience, so an app's floor holds.
	switch {
	case m.App == nil:
		return d
	case o.Owner != m.User:
		// The label is its owner's secret, so judge by the least that WHP gives.
		return d.then(require(m.App.Floor <= labels.Medium, BelowFloor))
	case o.Label.Type == labels.Comment:
		return d.then(m.mayReact(o.Label, labels.Comment))
	default:
		return d.then(m.mayLabel(o.Label))
	}
}

// Delete decides whether the user may delete the end of path. Its owner and its
// author may, visible or not, and so may the owner of the post above it who can
// see it.
func (m Monitor) Delete(path objects.Path) Decision {
	o := path.Target()
	responsible := m.User == o.Owner || m.User == o.Author || m.User == path.Chain.Post().Owner
	return m.reach(path, o.Owner, o.Author).then(require(responsible, NotOwner))
}

// ListOwn decides the one exception to reading: members may list what they own
// or wrote, even where it is not visible to them. That opens nothing above the
// object, and does not extend to their apps.
func (m Monitor) ListOwn(o objects.Object) Decision {
	d := Decision{Object: o.ID}
	switch {
	case m.App != nil || m.As != 0 || m.User == 0:
	case m.User == o.Owner:
		d.Reason = Owner
	case m.User == o.Author:
		d.Reason = Wrote
	}
	return d
}

// reach is a read that the given members pass regardless, when in person.
func (m Monitor) reach(path objects.Path, members ...objects.UserID) Decision {
	for _, member := range members {
		if d := m.ListOwn(path.Target()); member == m.User && d.Granted() {
			return d
		}
	}
	return m.read(path)
}

// mayShare judges sharing a visible object, apart from the copy's label.
func (m Monitor) mayShare(path objects.Path) Reason {
	if len(path.Dependents) > 0 {
		return WrongKind
	}
	return require(m.mayCopy(path.Chain.Post(), path.Chain.Level(), m.User).grants(), NotShareable)
}

// mayCopy judges whether sharer may hold a copy of source. Having written a
// wall post is not enough: its label must admit them.
func (m Monitor) mayCopy(source objects.Object, level labels.Level, sharer objects.UserID) Reason {
	if sharer != source.Owner && !source.Shareable {
		return NotShareable
	}
	return m.satisfyFSP(source, level, sharer)
}

// ShareLevel returns the lowest level at which the user may share the chain's
// post, and whether they may share it at all. It is the one thing about a label
// that others are told.
func (m Monitor) ShareLevel(chain objects.Chain) (labels.Level, bool) {
	path := objects.Path{Chain: chain}
	if m.As != 0 || !m.read(path).Granted() || !m.mayShare(path).grants() {
		return labels.VeryHigh, false
	}
	return chain.Level(), true
}

func takesDependents(path objects.Path) Reason {
	return require(path.Target().Label.Type.TakesDependents(), WrongKind)
}
