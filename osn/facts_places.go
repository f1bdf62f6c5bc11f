package osn

import (
	"fmt"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// placeFacts are what precision turns on. The maps stay nil in a transaction that
// meets no location, and have an entry for all that was wanted.
//
// The places are the true ones. They reach a viewer only through [precision.Token.Coarsen].
type placeFacts struct {
	places   map[objects.ID]*precision.Place
	policies map[objects.UserID]precision.Policy
	// passing is the visit that is being decided, whose place is not kept.
	passing *store.Visit
}

func (f *facts) wantPlace(location objects.ID) {
	if _, known := f.places[location]; known {
		return
	}
	if f.places == nil {
		f.places = map[objects.ID]*precision.Place{}
	}
	f.places[location], f.pending = nil, true
	f.wanted.places = append(f.wanted.places, location)
}

// wantPolicy asks for the rules of owner's that bear on the viewer or, if the viewer
// is that owner in person, for all of them.
func (f *facts) wantPolicy(owner objects.UserID) {
	if _, known := f.policies[owner]; known {
		return
	}
	if f.policies == nil {
		f.policies = map[objects.UserID]precision.Policy{}
	}
	f.policies[owner], f.pending = precision.Policy{}, true
	if owner == f.viewer && f.app == uuid.Nil {
		f.wanted.wholePolicy = true
	} else {
		f.wanted.policies = append(f.wanted.policies, owner)
	}
}

// queuePlaces queues the statements for the places and rules among w.
func (f *facts) queuePlaces(w *wanted) {
	if w.wholePolicy {
		f.tx.WholePolicy(f.viewer, f.addPolicy)
	}
	if len(w.policies) > 0 {
		f.tx.Policies(w.policies, f.viewer, f.app, f.addPolicy)
	}
	if len(w.places) > 0 {
		f.tx.Places(w.places, f.addPlace)
	}
}

func (f *facts) addPolicy(p precision.Policy) { f.policies[p.Owner] = p }

func (f *facts) addPlace(location objects.ID, p precision.Place) { f.places[location] = &p }

// checkPlaces fails where a location has lost its place, as on a cluster one does
// that is deleted during a read.
func (f *facts) checkPlaces(locations []objects.ID) error {
	for _, location := range locations {
		if f.places[location] == nil {
			return fmt.Errorf("the place of object %d is missing: %w", location, store.ErrChanged)
		}
	}
	return nil
}

// Policy implements enforcement.Facts.
func (f *facts) Policy(owner objects.UserID) precision.Policy {
	p, known := f.policies[owner]
	if !f.need(known) {
		return precision.Policy{}
	}
	return p
}

// Place implements enforcement.Facts.
func (f *facts) Place(location objects.ID) precision.Place {
	if f.passing != nil && f.passing.Location.ID == location {
		return f.passing.Place
	}
	p := f.places[location]
	if !f.need(p != nil) {
		return precision.Place{}
	}
	return *p
}
