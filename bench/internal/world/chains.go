package world

import (
	"context"
	"slices"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Chain is a post that was shared from friend to friend. Chain[0] is the original
// and Chain[m] the copy after m shares. Each is read by the next member on the path.
type Chain []Post

// Chains makes up to n chains of one length, each along a random path of
// friendships that visits nobody twice. They have the given number of copies or, if
// no path that long is found, as many as the longest that is.
func (s *Site) Chains(ctx context.Context, n, copies int) ([]Chain, error) {
	starts, err := s.sample(ctx, 3*n)
	if err != nil {
		return nil, err
	}
	var paths [][]step
	for _, start := range starts {
		w := walk{site: s, want: copies + 2, budget: 4 * (copies + 2)}
		if err := w.visit(ctx, step{member: start}); err != nil {
			return nil, err
		}
		switch {
		case paths == nil || len(w.longest) > len(paths[0]):
			paths = [][]step{w.longest}
		case len(w.longest) == len(paths[0]) && len(paths) < n:
			paths = append(paths, w.longest)
		}
		if len(paths) == n && len(paths[0]) == w.want {
			break
		}
	}
	if paths == nil || len(paths[0]) < 3 {
		return nil, &TooSmallError{"path of three friends along which a post can be shared"}
	}
	chains := make([]Chain, len(paths))
	for i, path := range paths {
		if chains[i], err = s.share(ctx, path); err != nil {
			return nil, err
		}
	}
	return chains, s.publish(ctx)
}

// share passes a post from the end of a path to its start.
func (s *Site) share(ctx context.Context, path []step) (Chain, error) {
	var chain Chain
	for i := len(path) - 1; i > 0; i-- {
		reader, err := s.member(ctx, path[i-1].member)
		if err != nil {
			return nil, err
		}
		o := s.draft(path[i].member, labels.OSL{Level: labels.VeryLow, Type: labels.Text, Groups: path[i].groups})
		if len(chain) > 0 {
			source := chain[len(chain)-1]
			o.Text, o.Sources = source.Text, append(slices.Clip(source.Sources), int64(source.ID))
			o.sourceOwners = append(slices.Clip(source.sourceOwners), int64(source.Owner))
		}
		chain = append(chain, Post{o, reader})
	}
	return chain, nil
}

// walk searches depth first, from a chain's last reader back to its original's owner.
type walk struct {
	site *Site
	// want is how many members the path should have, and budget how many more may be visited.
	want, budget  int
	path, longest []step
}

type step struct {
	member objects.UserID
	// groups are those of the label on the member's copy.
	groups labels.Groups
	// held are the clearances that the member holds, by who gave them.
	held map[objects.UserID]tie
}

func (w *walk) visit(ctx context.Context, next step) error {
	ties, err := w.site.ties(ctx, next.member)
	if err != nil {
		return err
	}
	next.held = make(map[objects.UserID]tie, len(ties))
	for _, t := range ties {
		next.held[t.friend] = t
	}
	w.budget--
	if w.path = append(w.path, next); len(w.path) > len(w.longest) {
		w.longest = slices.Clone(w.path)
	}
	for _, t := range ties {
		if len(w.longest) == w.want || w.budget == 0 {
			break
		}
		if groups, ok := w.groupsFor(t.friend); ok {
			if err := w.visit(ctx, step{member: t.friend, groups: groups}); err != nil {
				return err
			}
		}
	}
	w.path = w.path[:len(w.path)-1]
	return nil
}

// groupsFor reports whether a member can come next, and with what groups. Their
// label must admit every friend of theirs further down the chain, and not only
// the nearest, because it may be the one that decides for any of them.
func (w *walk) groupsFor(member objects.UserID) (groups labels.Groups, ok bool) {
	for _, later := range w.path {
		t, friends := later.held[member]
		if later.member == member || friends && !t.admits(labels.Text) {
			return 0, false
		}
		groups |= t.Groups
	}
	return groups, true
}
