// Package labels defines LAMP's labels and the order between them.
//
// A member gives each friend an [FCL] and each object an [OSL]. Both are made
// of a [Level], object types and the member's own [Groups], and a friend may
// read an object when the one dominates the other.
//
// LAMP is described in Bahri, Carminati, Ferrari and Lucia, "LAMP: Label-Based
// Access-Control for More Privacy in Online Social Networks", WISTP 2016.
package labels

// FCL is a friend clearance label (Definition 2): what one member lets a
// friend read. The zero FCL dominates nothing.
type FCL struct {
	Level  Level
	Types  Types
	Groups Groups
}

// OSL is an object sensitivity label (Definition 3): whom an object is for.
// With no groups it is for its owner alone.
type OSL struct {
	Level  Level
	Type   Type
	Groups Groups
}

// Dominates reports whether f is at least as high as o, has o's type, and
// shares a group with it (Definition 5). The paper prints the first test as
// strict, but its own examples need equal levels to pass.
func (f FCL) Dominates(o OSL) bool {
	return f.Level >= o.Level && f.Types.Has(o.Type) && f.Groups.Meets(o.Groups)
}

// Public returns the label that opens an object of type t to every member.
func Public(t Type) OSL {
	return OSL{Level: Unclassified, Type: t, Groups: Friends}
}

// Valid reports whether o can label an object. An Unclassified object is
// public, so its groups must be exactly Friends: any others would make the
// label seem narrower than it is.
func (o OSL) Valid() bool {
	return o.Level.Valid() && o.Type.Valid() && (o.Level != Unclassified || o.Groups == Friends)
}
