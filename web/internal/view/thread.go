package view

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
)

// maxIndent is the deepest indentation that the stylesheet has.
const maxIndent = 4

// Thread is one page of a post's comments. It is a flat list in reading order, so
// that no depth troubles a template or a browser.
type Thread struct {
	Comments []Comment
	// Replies is how many of them answer another comment.
	Replies int
	Page    int
	// Earlier and Later are the addresses of the pages around it, or empty.
	Earlier, Later string
}

// Comment is a comment or a reply.
type Comment struct {
	ID                    uuid.UUID
	URL, ReplyURL, Anchor string
	By                    Person
	At                    time.Time
	Text                  string
	// Audience is set only for the owner.
	Audience *audience.Summary
	// Indent is its depth, up to a cap.
	Indent int
	// Answers is set on a reply.
	Answers *Answered
	Details
}

// Answered is the comment that a reply is to.
type Answered struct {
	By  Person
	URL string
}

// LoadThread returns a part of the thread below post. If the comment that the part
// should hold is not in it, or is hidden, it gives [osn.ErrNotFound].
func LoadThread(ctx context.Context, snap *osn.Snapshot, post osn.Object, part Part) (Thread, error) {
	page, err := findPage(ctx, snap, post, part)
	if err != nil {
		return Thread{}, err
	}
	n := len(page.entries)
	objs := make([]osn.Object, 2*n) // the comments, then their parents
	for i, e := range page.entries {
		objs[i], objs[n+i] = e.comment, e.parent
	}
	people, ownersErr := pictured(ctx, snap, snap.Owners, objs)
	details, detailsErr := loadDetails(ctx, snap, objs[:n])
	whole, wholeErr := snap.Whole(ctx, objs[:n])
	if err := cmp.Or(ownersErr, detailsErr, wholeErr); err != nil {
		return Thread{}, err
	}

	thread := Thread{Comments: make([]Comment, n), Page: page.number}
	for i, e := range page.entries {
		o, subject := e.comment, audience.Comment
		c := Comment{
			ID: o.ID, URL: CommentURL(post.ID, o.ID), ReplyURL: PostURL(post.ID) + "?reply=" + o.ID.String(), Anchor: Anchor(o.ID),
			By: people[i], At: o.CreatedAt, Text: whole[i].Text, Indent: min(e.depth, maxIndent), Details: details[i],
		}
		if e.depth > 0 {
			subject = audience.Reply
			thread.Replies++
			c.Answers = &Answered{By: people[n+i], URL: CommentURL(post.ID, e.parent.ID)}
		}
		if c.Controls.Relabel {
			c.Audience = audience.Describe(subject, o.Audience)
		}
		c.Likes.Back = c.URL
		thread.Comments[i] = c
	}
	if page.number > 1 {
		thread.Earlier = threadURL(post.ID, page.number-1)
	}
	if page.more {
		thread.Later = threadURL(post.ID, page.number+1)
	}
	return thread, nil
}

func threadURL(post uuid.UUID, page int) string {
	return fmt.Sprintf("%s?page=%d#comments", PostURL(post), page)
}
