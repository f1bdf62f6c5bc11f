package world

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Tree is a post and the comments under it. None is public and none is the
// reader's own: each is granted by the clearance that its owner gave the reader.
type Tree struct {
	Post
	// Comments has each comment after its parent.
	Comments []*Object
	// Commenters is how many different members own them.
	Commenters int
}

const (
	// maxCommenters keeps trees alike on graphs whose best-connected members are not.
	maxCommenters = 500
	// minBreadth is the least part of a tree that hangs directly under the post.
	minBreadth = 0.8
)

// Trees makes n trees of a size, for one well-connected reader. The first has the
// least breadth, 80%, and the others rise evenly towards 100%.
func (s *Site) Trees(ctx context.Context, n, size int) ([]Tree, error) {
	if s.hub == nil {
		if err := s.findHub(ctx); err != nil {
			return nil, err
		}
	}
	trees := make([]Tree, n)
	for i := range trees {
		trees[i] = s.grow(*s.hub, size, minBreadth+(1-minBreadth)*float64(i)/float64(n))
	}
	return trees, s.publish(ctx)
}

// findHub looks among some members and their friends, who tend to have more
// friends, for the one whose number of possible commenters is nearest maxCommenters.
func (s *Site) findHub(ctx context.Context) error {
	keys, err := s.sample(ctx, 200)
	if err != nil {
		return err
	}
	var key objects.UserID
	err = s.Pool.QueryRow(ctx, `
		SELECT id FROM (SELECT unnest($1::bigint[]) UNION SELECT owner FROM clearances WHERE friend = ANY($1)) near (id),
			LATERAL (
				SELECT count(*) FILTER (WHERE types & $2 <> 0) AS posters, count(*) FILTER (WHERE types & $3 <> 0) AS commenters
				FROM clearances WHERE friend = id AND level > 0 AND groups <> 0 AND owner NOT IN (SELECT member FROM blocks)
			) held
		WHERE posters > 0 AND commenters > 0 AND id NOT IN (SELECT id FROM users WHERE suspended)
		ORDER BY abs(commenters - $4), id LIMIT 1`,
		keys, int16(labels.TypesOf(labels.Text)), int16(labels.TypesOf(labels.Comment)), maxCommenters).Scan(&key)
	if errors.Is(err, pgx.ErrNoRows) {
		return &TooSmallError{"member whose clearances let them read both posts and comments"}
	}
	var hub reader
	if err == nil {
		hub.Member, err = s.member(ctx, key)
	}
	if err == nil {
		hub.ties, err = s.ties(ctx, key)
	}
	if err == nil {
		s.hub = &hub
	}
	return err
}

// grow drafts a tree, which has no comments if no friend's clearance admits any.
func (s *Site) grow(r reader, size int, breadth float64) Tree {
	commenters := admitting(r.ties, labels.Comment, min(size, maxCommenters))
	tree := Tree{Post: s.postFor(r), Commenters: len(commenters)}
	replies := int(float64(size) * (1 - breadth))
	var lastReply *Object
	for i := 0; i < size && commenters != nil; i++ {
		by := commenters[i%len(commenters)]
		comment := s.draft(by.friend, by.label(labels.Comment))
		comment.root, comment.Parent = tree.Object, tree.ID
		// Replies are spread evenly in time. Half answer the reply before, which gives depth.
		if i > 0 && s.dice.IntN(size-i) < replies {
			replies--
			parent := tree.Comments[s.dice.IntN(i)]
			if s.dice.IntN(2) == 0 && lastReply != nil {
				parent = lastReply
			}
			comment.Parent, lastReply = parent.ID, comment
		}
		tree.Comments = append(tree.Comments, comment)
	}
	return tree
}
