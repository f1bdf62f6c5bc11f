package osn

import "github.com/lamplight/lamplight/enforcement/precision"

// Check returns the error that [Service.AddLocation] would give p under any object.
func (p Place) Check() error {
	_, err := cleanPlace(p)
	return err
}

func cleanPlaceNames(names ...*string) (err error) {
	for _, name := range names {
		if *name, err = cleanLine("name of the place", *name); err != nil {
			return err
		}
	}
	return nil
}

// ownsInPerson reports whether no rule has a say in the viewer's read of n.
func (q *inquiry) ownsInPerson(n *node) bool {
	return n.Owner == q.viewer.user && q.viewer.inPerson() == nil
}

// wantPrecision asks for the facts that holding a location to its owner's rules takes.
func (q *inquiry) wantPrecision(location *node) {
	q.facts.wantClearance(location.Owner, q.viewer.user)
	q.facts.wantPolicy(location.Owner)
	q.facts.wantPlace(location.ID)
}

// coarsen gives a location as much of its place as the decision on its read allows.
// Its owner gets all of it even where it is hidden, in the lists of their own things.
func (q *inquiry) coarsen(location *node) {
	var token precision.Token
	switch {
	case q.ownsInPerson(location):
		token = precision.Token{Level: precision.Exact, Named: true}
	case location.visible():
		token = location.read().Token()
	}
	location.place, location.level = new(Place(token.Coarsen(q.facts.Place(location.ID)))), token.Level
}
