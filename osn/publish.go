package osn

import (
	"cmp"
	"context"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Post is a new post or copy.
type Post struct {
	// Type is Text, Photo or Video. Media overrides it, and a copy takes its source's.
	Type labels.Type
	// Text is required in a Text post. On a copy it is the note.
	Text string
	// Media is uploads of the viewer's: photos, which make it a Photo, or one
	// video, which makes it a Video. A copy has none of its own.
	Media    []uuid.UUID
	Audience Audience
	// Shareable lets readers share it.
	Shareable bool
}

// Post puts a post on the viewer's own wall.
func (s *Service) Post(ctx context.Context, v Viewer, post Post) (Object, error) {
	if !post.Type.IsPost() || post.Type == labels.FriendPost {
		return Object{}, badInput("a post is a TEXT, a PHOTO or a VIDEO")
	}
	if err := checkBody(post.Text, post.Type == labels.Text && len(post.Media) == 0); err != nil {
		return Object{}, err
	}
	return s.create(ctx, v, func(c *change) (*node, error) {
		if err := c.lock(ctx); err != nil {
			return nil, err
		}
		files, err := c.sentFiles(ctx, post.Media)
		if err != nil {
			return nil, err
		}
		if len(files) > 0 {
			post.Type = mediaOf(files[0]).Kind
		}
		label, err := c.label(post.Audience, post.Type)
		if err != nil {
			return nil, err
		}
		n := c.draft(v.user, label, post.Text)
		n.Shareable, n.Media = post.Shareable, files
		return n, refusal(c.monitor.Publish(label))
	})
}

// Share puts a copy of a post on the viewer's wall. The post must be shareable
// or the viewer's own, and the copy's level at least its MinimumShareLevel.
func (s *Service) Share(ctx context.Context, v Viewer, id uuid.UUID, post Post) (Object, error) {
	if len(post.Media) > 0 {
		return Object{}, badInput("a copy shows the files of its original, and has none of its own")
	}
	if err := checkBody(post.Text, false); err != nil {
		return Object{}, err
	}
	return s.create(ctx, v, func(c *change) (*node, error) {
		source, err := c.lockObject(ctx, id)
		if err != nil {
			return nil, err
		}
		label, err := c.label(post.Audience, source.Label.Type)
		if err != nil {
			return nil, err
		}
		path := source.path()
		d := c.monitor.Decide(enforcement.Request{Privilege: enforcement.Share, Path: path, Label: label})
		switch {
		case d.Reason == enforcement.Declassifies && !v.IsApp(): // no scope shows an app this level
			return nil, denied("not allowed: a copy of this post must be at least %v", path.Chain.Level())
		case !d.Granted():
			return nil, refusal(d)
		case len(path.Chain) > limits.ChainLength:
			return nil, pastLimit("a share chain holds at most %d copies", limits.ChainLength)
		}
		n := c.draft(v.user, label, post.Text)
		n.Shareable, n.source, n.Sources = post.Shareable, source, append(slices.Clone(source.Sources), source.ID)
		return n, c.roomForCopy(ctx, n.Sources[0])
	})
}

// WallPost is a new post on a friend's wall.
type WallPost struct {
	// Text is required unless there is Media, which is as in a [Post].
	Text  string
	Media []uuid.UUID
	// AtLeast raises its level above the one that the friend's labels give it.
	AtLeast labels.Level
}

// WriteOnWall puts a post on a friend's wall. The friend owns it, and its label
// follows from the clearance that they gave the viewer.
func (s *Service) WriteOnWall(ctx context.Context, v Viewer, friend uuid.UUID, post WallPost) (Object, error) {
	if err := cmp.Or(checkBody(post.Text, len(post.Media) == 0), checkLevel(post.AtLeast)); err != nil {
		return Object{}, err
	}
	return s.create(ctx, v, func(c *change) (*node, error) {
		owner, err := c.lockMember(ctx, friend)
		if err != nil {
			return nil, err
		}
		if !c.sees(owner) {
			return nil, ErrNotFound
		}
		label := c.monitor.WriteHigher(owner.ID, labels.FriendPost, post.AtLeast)
		n := c.draft(owner.ID, label, post.Text)
		if n.Media, err = c.sentFiles(ctx, post.Media); err != nil {
			return nil, err
		}
		return n, refusal(c.monitor.Decide(
			enforcement.Request{Privilege: enforcement.Write, Target: owner.ID, Wall: owner.Wall, Label: label}))
	})
}

// create runs a change that makes an object. decide takes the locks, and returns
// a draft that has been granted or an object that exists already.
//
// The object is returned to its maker even where they cannot then see it.
func (s *Service) create(ctx context.Context, v Viewer, decide func(*change) (*node, error)) (Object, error) {
	var made Object
	err := s.change(ctx, v, func(c *change) error {
		n, err := decide(c)
		if err != nil {
			return err
		}
		if n, err = c.unlessRepeated(ctx, n); err != nil {
			return err
		}
		c.want(n)
		if n.ID == 0 {
			if err := c.insert(ctx, n); err != nil {
				return err
			}
		}
		if err := c.facts.load(ctx); err != nil {
			return err
		}
		made, err = only(c.show(ctx, n))
		return err
	})
	return settled(made, err)
}

// draft returns a new post by the viewer. [node.under] makes it a dependent.
func (c *change) draft(owner objects.UserID, label labels.OSL, text string) *node {
	return &node{inquiry: c.inquiry, Object: &store.Object{
		Object:   objects.Object{Owner: owner, Author: c.me.ID, Label: label},
		Position: store.Position{PublicID: uuid.New()},
		Wall:     owner, Body: text,
	}}
}

func (n *node) under(parent *node) *node {
	n.parent, n.Parent, n.Root, n.Wall = parent, parent.ID, parent.Tree(), parent.Wall
	return n
}

func (c *change) insert(ctx context.Context, n *node) error {
	treeSize := 0
	if n.parent != nil {
		if len(n.path().Dependents) > limits.TreeDepth {
			return pastLimit("a thread is at most %d deep", limits.TreeDepth)
		}
		c.tx.GrowTree(n.Object, &treeSize)
	}
	var sources objects.Chain
	if n.source != nil {
		sources = n.source.path().Chain
	}
	c.tx.InsertObject(n.Object, sources)
	if err := c.facts.load(ctx); err != nil {
		return err
	}
	if treeSize > limits.TreeSize {
		return pastLimit("a post has at most %d objects below it", limits.TreeSize)
	}
	if err := c.roomForFiles(ctx, n); err != nil {
		return err
	}
	if err := c.attach(n); err != nil {
		return err
	}
	if n.place != nil {
		if n.place.At.IsZero() {
			n.place.At = n.CreatedAt
		}
		c.tx.InsertPlace(n.Object, precision.Place(*n.place))
	}
	return c.announce(ctx, n)
}
