package enforcement

import (
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// satisfyFSP is the Fundamental Security Property (Definition 6): the FCL that
// o's owner gave user dominates o's label, at the level in force. Owners pass,
// and everyone who is not blocked passes an Unclassified label.
func (m Monitor) satisfyFSP(o objects.Object, level labels.Level, user objects.UserID) Reason {
	switch {
	case user == o.Owner:
		return Owner
	case m.Facts.Blocked(user, o.Owner):
		return Blocked
	case level == labels.Unclassified:
		return Public
	}
	clearance, friends := m.Facts.Clearance(o.Owner, user)
	switch {
	case !friends:
		return Stranger
	case clearance.Dominates(labels.OSL{Level: level, Type: o.Label.Type, Groups: o.Label.Groups}):
		return Dominates
	case clearance.Level < level:
		return LevelTooLow
	case !clearance.Types.Has(o.Label.Type):
		return TypeNotCleared
	default:
		return NoCommonGroup
	}
}

// satisfyWall is FSP on the root object that stands for a wall. No FCL holds
// that object's type, so only level and groups count.
func (m Monitor) satisfyWall(ir Request) bool {
	clearance, friends := m.Facts.Clearance(ir.Target, m.User)
	return friends && (ir.Wall == labels.Public(ir.Wall.Type) ||
		clearance.Level >= ir.Wall.Level && clearance.Groups.Meets(ir.Wall.Groups))
}

// satisfySHP is the Share Higher Property (Definition 8): a copy's label does
// not declassify its source.
func (Monitor) satisfySHP(source objects.Chain, label labels.OSL) Reason {
	switch {
	case label.Type != source.Post().Label.Type:
		return BadLabel
	case label.Level < source.Level():
		return Declassifies
	}
	return Allowed
}

// satisfyWHP is the Write Higher Property (Definition 9): an object made for
// someone else has a label that [Monitor.WriteHigher] could have given.
func (m Monitor) satisfyWHP(ir Request, t labels.Type) Reason {
	lowest, ok := m.whp(ir.Target, t)
	switch {
	case !ok:
		return NotAFriend
	case !ir.Label.Valid() || ir.Label.Type != t:
		return BadLabel
	case ir.Label.Groups != lowest.Groups || ir.Label.Level < lowest.Level:
		return NotWriteHigher
	}
	return Allowed
}

// WriteHigher returns the lowest label, of at least the asked level, that the
// user may give a wall post or tag of type t that target will own. The label
// tells of the clearance that target gave the user, so it must not be shown to
// them. Where the two are not friends, it is for target alone.
func (m Monitor) WriteHigher(target objects.UserID, t labels.Type, asked labels.Level) labels.OSL {
	label, _ := m.whp(target, t)
	label.Level = max(label.Level, asked)
	if m.App != nil {
		label.Level = max(label.Level, m.App.Floor)
	}
	return label
}

// whp returns the lowest label that satisfies WHP, and whether any does.
func (m Monitor) whp(target objects.UserID, t labels.Type) (labels.OSL, bool) {
	if target == m.User {
		return labels.Public(t), true
	}
	clearance, friends := m.Facts.Clearance(target, m.User)
	if !friends {
		return labels.OSL{Level: labels.VeryHigh, Type: t}, false
	}
	return labels.OSL{Level: whpFloor(clearance.Level), Type: t, Groups: clearance.Groups}, true
}

// whpFloor is the clearance itself from Medium up, and its inverse below: a
// trusted friend may know sensitive things, and a distrusted one may misuse
// them. Unclassified has no inverse in the paper, and gets the highest.
func whpFloor(clearance labels.Level) labels.Level {
	switch clearance {
	case labels.Unclassified, labels.VeryLow:
		return labels.VeryHigh
	case labels.Low:
		return labels.High
	default:
		return clearance
	}
}
