package view

import (
	"context"
	"iter"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

const (
	commentsPerPage = 100
	// stride is the most that osn lists of a thread at once. It loads the tree only
	// once, and then needs one round trip for a stride that has places.
	stride = 10_000
)

// Part chooses a page of a thread. The zero Part is the first.
type Part struct {
	// Page counts from 1. Past the end it means the last.
	Page int
	// Holding, if set, chooses the page with this comment instead.
	Holding uuid.UUID
}

// entry is a comment's place in its thread. One just below the post has depth 0.
type entry struct {
	comment, parent osn.Object
	depth           int
}

type threadPage struct {
	entries []entry
	number  int
	more    bool
}

// findPage reads the thread only as far as the chosen page.
func findPage(ctx context.Context, snap *osn.Snapshot, post osn.Object, part Part) (threadPage, error) {
	page, seeking := threadPage{number: 1}, part.Holding != uuid.Nil
	for e, err := range walk(ctx, snap, post) {
		if err != nil {
			return threadPage{}, err
		}
		if len(page.entries) == commentsPerPage {
			if !seeking && (part.Holding != uuid.Nil || page.number >= part.Page) {
				page.more = true
				break
			}
			page = threadPage{entries: page.entries[:0], number: page.number + 1}
		}
		page.entries = append(page.entries, e)
		seeking = seeking && e.comment.ID != part.Holding
	}
	if seeking {
		return threadPage{}, osn.ErrNotFound
	}
	return page, nil
}

// walk yields the visible comments below post, depth first and in outline. An error comes last.
func walk(ctx context.Context, snap *osn.Snapshot, post osn.Object) iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		seen := map[uuid.UUID]entry{post.ID: {comment: post, depth: -1}}
		for list := (osn.List[osn.Object]{More: true}); list.More; {
			lists, err := snap.Threads(ctx, []osn.Object{post}, osn.Page{First: stride, After: list.Cursor, Outline: true})
			if err != nil {
				yield(entry{}, err)
				return
			}
			list = lists[0]
			for _, o := range list.Items {
				if o.Type != labels.Comment {
					continue
				}
				above := seen[o.ParentID]
				seen[o.ID] = entry{comment: o, parent: above.comment, depth: above.depth + 1}
				if !yield(seen[o.ID], nil) {
					return
				}
			}
		}
	}
}
