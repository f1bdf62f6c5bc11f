package enforcement

import (
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// App bounds what an app may do for a member, beyond what the member may.
type App struct {
	// ID is what precision rules name the app by.
	ID uuid.UUID
	// Ceiling is the highest level that the app reads.
	Ceiling labels.Level
	// Floor is the lowest level at which the app labels anything. In writing,
	// the danger is too wide an audience.
	Floor labels.Level
	// Groups are those that the app may name in a label.
	Groups labels.Groups
}

// withinCeilings reports whether an app, if one is asking, may read owner's
// objects at this level.
func (m Monitor) withinCeilings(owner objects.UserID, level labels.Level) bool {
	if m.App == nil || level == labels.Unclassified {
		return true
	}
	return level <= m.App.Ceiling && (owner == m.User || level <= m.Facts.AppCeiling(owner))
}

// mayLabel judges a label that the user puts on an object of their own.
func (m Monitor) mayLabel(label labels.OSL) Reason {
	switch {
	case !label.Valid():
		return BadLabel
	case m.App == nil:
		return Allowed
	case label.Level < m.App.Floor:
		return BelowFloor
	}
	return require(label.Groups.Within(m.App.Groups), GroupNotGranted)
}

// mayReact judges the label of a comment or like. The default label adds no
// reader to those of the parent, so an app may always use it.
func (m Monitor) mayReact(label labels.OSL, t labels.Type) Reason {
	if label == labels.Public(t) {
		return Allowed
	}
	return both(require(label.Type == t, BadLabel), m.mayLabel(label))
}

// mayLabelFor judges the label of a wall post or tag, whose groups WHP fixes.
func (m Monitor) mayLabelFor(ir Request) Reason {
	return require(m.App == nil || ir.Label.Level >= m.App.Floor, BelowFloor)
}
