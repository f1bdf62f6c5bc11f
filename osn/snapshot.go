package osn

import (
	"context"
	"errors"
	"sync"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Snapshot is the site at one moment, as one viewer may see it. It is safe for
// concurrent use, and serves one call at a time.
//
// Most methods take a slice and return one of the same length and order. They
// cost a few round trips however long the slice is, so ask for a whole page at
// once. A [Member] or [Object] passed in may come from an earlier snapshot or
// from a change. It is then decided anew, and has nothing above or below it
// unless it is visible now.
type Snapshot struct {
	mu sync.Mutex
	*inquiry
	// err is the first failure of the database. It fails all later calls.
	err error

	// The visible children of each parent, by type and oldest first, and each post's whole tree.
	children map[objects.ID]map[labels.Type][]*node
	trees    map[objects.ID]*tree
	// contents has the collections that were evaluated.
	contents map[uuid.UUID]*contents
}

var errSnapshotOver = errors.New("a snapshot was used after Read returned")

// Read calls use with a snapshot, which holds a database connection until use
// returns. So use should not wait for a client, or call the Service.
//
// A cluster has no snapshots. There Read checks afterwards that nothing which use
// relied on has changed, and otherwise calls it again. So use must start afresh
// each time, and nothing that it read may be passed on before Read has returned.
func (s *Service) Read(ctx context.Context, v Viewer, use func(*Snapshot) error) error {
	return read(ctx, s.db.Read, v, use)
}

// read is Read in the kind of transaction that run provides.
func read(ctx context.Context, run func(context.Context, func(*store.Tx) error) error, v Viewer, use func(*Snapshot) error) error {
	if v.user == 0 {
		return errUnauthenticated
	}
	return run(ctx, func(tx *store.Tx) error {
		snap := &Snapshot{inquiry: newInquiry(tx, v), children: map[objects.ID]map[labels.Type][]*node{}, trees: map[objects.ID]*tree{}}
		defer snap.end()
		return use(snap)
	})
}

func (s *Snapshot) end() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.err = errSnapshotOver
}

// serve runs one of the snapshot's calls.
func serve[T any](s *Snapshot, call func() (T, error)) (T, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var none T
	if s.err != nil {
		return none, s.err
	}
	result, err := call()
	if s.facts.err != nil {
		err = s.facts.err
	}
	if err != nil && Describe(err).Code == Internal {
		s.err = err
	}
	return settled(result, err)
}

// serveInPerson is serve for what no app may read.
func serveInPerson[T any](s *Snapshot, call func() (T, error)) (T, error) {
	if err := s.viewer.inPerson(); err != nil {
		var none T
		return none, err
	}
	return serve(s, call)
}

// visibleNodes returns the nodes of objs in this snapshot, with nil for each
// that is not visible in it.
func (s *Snapshot) visibleNodes(ctx context.Context, objs []Object) ([]*node, error) {
	isOurs := func(o Object) bool { return o.node != nil && o.node.inquiry == s.inquiry }
	var foreign []uuid.UUID
	for _, o := range objs {
		if !isOurs(o) {
			foreign = append(foreign, o.ID)
		}
	}
	found, err := s.find(ctx, foreign...)
	if err != nil {
		return nil, err
	}

	nodes := make([]*node, len(objs))
	for i, o := range objs {
		n := o.node
		if !isOurs(o) {
			n, found = found[0], found[1:]
		}
		if n.visible() {
			nodes[i] = n
		}
	}
	return nodes, nil
}
