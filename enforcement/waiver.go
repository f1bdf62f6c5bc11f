package enforcement

import (
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// ReadWaived decides a read of the post, tag, like or comment at the end of path
// where its owner, hider, has waived its label, as HIDE does in a collection's rule.
// All else holds: blocks, the share chain, what is above it, and an app's ceilings.
//
// A grant lets the object count towards an answer. It never allows showing it.
func (m Monitor) ReadWaived(path objects.Path, hider objects.UserID) Decision {
	o := path.Target()
	if len(path.Chain) == 0 || m.User == 0 || m.As != 0 || o.Owner != hider || o.Label.Type == labels.Location {
		return Decision{}
	}
	if n := len(path.Dependents); n > 0 {
		unlabelled := o
		unlabelled.Label = labels.Public(o.Label.Type)
		d := m.ReadChild(m.read(objects.Path{Chain: path.Chain, Dependents: path.Dependents[:n-1]}), unlabelled)
		return d.then(require(m.withinCeilings(o.Owner, o.Label.Level), AboveCeiling))
	}

	d := Decision{Reason: m.open(o, labels.Unclassified), Object: o.ID}.then(m.readSources(path.Chain).Reason)
	level := path.Chain.Level()
	for _, link := range path.Chain {
		d = d.then(require(m.withinCeilings(link.Owner, level), AboveCeiling))
	}
	return d
}

// ReadWaivedFriendship is [Monitor.ReadFriendship] where hider has waived the label
// of their friend list. The other end keeps its say.
func (m Monitor) ReadWaivedFriendship(hider, other FriendList) Decision {
	switch {
	case m.As != 0:
		return Decision{}
	case m.Facts.Blocked(m.User, hider.Owner):
		return Decision{Reason: Blocked}
	case m.User == hider.Owner || m.User == other.Owner:
		return m.ReadFriendship(hider, other)
	}
	list := objects.Object{Owner: hider.Owner, Author: hider.Owner, Label: hider.Label}
	if d := m.ReadWaived(objects.Path{Chain: objects.Chain{list}}, hider.Owner); !d.Granted() {
		return d
	}
	return m.ReadPersonal(other.Owner, other.Label)
}
