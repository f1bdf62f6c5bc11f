package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

var groups = []string{osn.FriendsGroup, "family", "work"}

// randomWorld is a small site whose members do random things under random labels.
type randomWorld struct {
	*rand.Rand
	service *osn.Service
	members []osn.Member
	viewers []osn.Viewer
	posts   []uuid.UUID
	// parents holds the posts and the comments.
	parents []uuid.UUID
}

func newRandomWorld(ctx context.Context, service *osn.Service, seed uint64) (*randomWorld, error) {
	const members, posts, dependents = 16, 60, 300
	w := &randomWorld{Rand: rand.New(rand.NewPCG(seed, 0)), service: service} //nolint:gosec // It must repeat.
	for range members {
		if err := w.addMember(ctx); err != nil {
			return nil, err
		}
	}
	for len(w.posts) < posts {
		if err := w.postOrShare(ctx); unexpected(err) {
			return nil, err
		}
	}
	for len(w.parents) < posts+dependents {
		if err := w.respond(ctx); unexpected(err) {
			return nil, err
		}
	}
	return w, nil
}

// unexpected reports whether err is more than the labels' refusal.
func unexpected(err error) bool {
	return err != nil && osn.Describe(err).Code != osn.NotFound && osn.Describe(err).Code != osn.Denied
}

func (w *randomWorld) addMember(ctx context.Context) error {
	member, err := w.service.AddMember(ctx, osn.NewMember{Handle: fmt.Sprint("random", len(w.members))})
	if err != nil {
		return err
	}
	viewer, err := w.service.ActAs(ctx, member.Handle)
	for _, name := range groups[1:] {
		err = errors.Join(err, w.service.CreateGroup(ctx, viewer, name))
	}
	for i, other := range w.members {
		if err == nil && w.chance(0.5) {
			err = w.service.RequestFriend(ctx, viewer, other.ID, w.clearance())
			_, refused := w.service.AcceptFriend(ctx, w.viewers[i], member.ID, w.clearance())
			err = errors.Join(err, refused)
		}
	}
	w.members, w.viewers = append(w.members, member), append(w.viewers, viewer)
	return err
}

// postOrShare shares recent posts, so that chains grow.
func (w *randomWorld) postOrShare(ctx context.Context) (err error) {
	var made osn.Object
	post := osn.Post{Text: "news", Audience: *w.audience(), Shareable: true}
	if len(w.posts) == 0 || w.chance(0.1) {
		made, err = w.service.Post(ctx, pick(w, w.viewers), post)
	} else {
		made, err = w.service.Share(ctx, pick(w, w.viewers), pick(w, w.posts[max(0, len(w.posts)-4):]), post)
	}
	if err == nil {
		w.posts, w.parents = append(w.posts, made.ID), append(w.parents, made.ID)
	}
	return err
}

func (w *randomWorld) respond(ctx context.Context) error {
	viewer, on := pick(w, w.viewers), pick(w, w.parents)
	if w.chance(0.25) {
		_, err := w.service.Like(ctx, viewer, on, w.audience())
		return err
	}
	comment, err := w.service.Comment(ctx, viewer, on, "well", w.audience())
	if err == nil {
		w.parents = append(w.parents, comment.ID)
	}
	return err
}

func (w *randomWorld) clearance() *osn.Clearance {
	c := &osn.Clearance{Level: labels.Level(max(w.IntN(6), w.IntN(6))), Groups: w.groups(0.7)}
	for t := range labels.AllTypes.All() {
		if w.chance(0.85) {
			c.Types |= labels.TypesOf(t)
		}
	}
	return c
}

func (w *randomWorld) audience() *osn.Audience {
	level := labels.Level(min(w.IntN(6), w.IntN(6)))
	if level == labels.Unclassified {
		return &osn.Audience{Level: level, Groups: groups[:1]}
	}
	return &osn.Audience{Level: level, Groups: w.groups(0.6)}
}

func (w *randomWorld) groups(p float64) (some []string) {
	for _, name := range groups {
		if w.chance(p) {
			some = append(some, name)
		}
	}
	return some
}

func (w *randomWorld) chance(p float64) bool { return w.Float64() < p }

func pick[T any](w *randomWorld, all []T) T { return all[w.IntN(len(all))] }

// questions asks about every post on behalf of every member.
func (w *randomWorld) questions(s *site) (all []question) {
	for _, post := range w.posts {
		for i, member := range w.members {
			all = append(all, question{member.Handle, w.viewers[i], s.objects[post]})
		}
	}
	return all
}
