package enforcement

import (
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Token returns how much of a location's place the read that d decides may show.
// It gives nothing unless the read is granted, or denied as [Unnamed]: that place
// may be told where nothing leads from it to its owner or its post.
func (d Decision) Token() precision.Token { return d.token }

// holdToPrecision is the step that every read of a location takes once its labels
// have granted it.
func (m Monitor) holdToPrecision(d Decision, o objects.Object) Decision {
	reader := m.User
	if m.As != 0 && o.Owner == m.User {
		reader = m.As
	}
	token := m.precisionFor(reader, o).Token
	d = m.step(CheckPrecision, o, m.User, both(d.Reason, underItsPost(token)))
	d.token = token
	return d
}

// precisionFor needs no fact for an owner in person.
func (m Monitor) precisionFor(reader objects.UserID, o objects.Object) precision.Decision {
	viewer := m.viewerOf(o.Owner, reader)
	if reader == o.Owner && m.App == nil {
		return precision.Policy{Owner: o.Owner}.Decide(viewer, precision.Place{})
	}
	return m.Facts.Policy(o.Owner).Decide(viewer, m.Facts.Place(o.ID))
}

// FinestPrecision returns a level that the user's read of no location of owner's exceeds.
func (m Monitor) FinestPrecision(owner objects.UserID) precision.Level {
	return m.Facts.Policy(owner).Finest(m.viewerOf(owner, m.User))
}

// viewerOf returns reader as owner's rules know them.
func (m Monitor) viewerOf(owner, reader objects.UserID) precision.Viewer {
	viewer := precision.Viewer{User: reader}
	if m.App != nil {
		viewer.App = m.App.ID
	}
	if reader != owner && reader != AnyStranger {
		if clearance, friends := m.Facts.Clearance(owner, reader); friends {
			viewer.Groups = clearance.Groups
		}
	}
	return viewer
}

// underItsPost judges showing a location as an object, which always tells whose it is.
func underItsPost(token precision.Token) Reason {
	return both(require(token.Level != precision.None, NoPrecision), require(token.Named, Unnamed))
}

// ForeseeLocation is [Monitor.Foresee] in its two parts: what the user's labels say of
// other's read and then, if they grant it and path ends in a stored location of the
// user's, what the user's rules say. Elsewhere ruled is false.
func (m Monitor) ForeseeLocation(path objects.Path, other objects.UserID) (byLabels Decision, byRules precision.Decision, ruled bool) {
	byLabels = m.foreseeLabels(path, other)
	if !byLabels.Granted() {
		return byLabels, precision.Decision{}, false
	}
	if o := path.Target(); o.Label.Type == labels.Location && o.Owner == m.User && o.ID != 0 {
		return byLabels, m.precisionFor(other, o), true
	}
	return byLabels, precision.Decision{}, false
}
