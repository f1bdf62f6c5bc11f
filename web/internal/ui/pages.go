package ui

import (
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/place"
	"github.com/lamplight/lamplight/web/internal/view"
)

// Page is all that one template shows. Each embeds a [Frame].
type Page interface {
	template() string
	frame() Frame
}

// Frame is what the layout shows around a page.
type Frame struct {
	// Me is nil on a page that is the same for everyone.
	Me *view.Person
	// Path is the page's address, by which the navigation marks where it is.
	Path string
	// Return, if set, is where signing out and in again leads back to.
	Return string
	// Unread counts the member's unread notifications, as far as osn does.
	Unread int
	// Admin says that the member may open the admins' pages.
	Admin bool
	// Zone is the one in which times show. Nil means UTC.
	Zone *time.Location
	// ViewingAs is set while the page shows what someone else would see.
	ViewingAs *ViewingAs
	// Outcome says what the form that led here has done, or is empty.
	Outcome string
}

func (f Frame) frame() Frame { return f }

// Draft is the form for a post or a comment.
type Draft struct {
	Text      string
	Audience  audience.Picker
	Shareable bool
	// Upload and Place are those of a post.
	Upload Upload
	Place  place.Form
	// Refused says what to change, if it was sent and refused.
	Refused string
}

// SignIn asks for a handle and a password.
type SignIn struct {
	Frame
	Handle, Next, Refused, DemoHint string
}

// Link asks whether to use a one-time link.
type Link struct {
	Frame
	Secret, Refused string
}

// Problem says why there is no other page to show.
type Problem struct {
	Frame
	Title, Advice string
	// Draft is a text that was sent and would otherwise be lost.
	Draft string
	// RequestID, unless empty, finds the request in the server's log.
	RequestID string
}

// Feed is the home page.
type Feed struct {
	Frame
	Draft  Draft
	Posts  []view.Post
	Paging view.Paging
}

// Post is a post with a page of its comments.
type Post struct {
	Frame
	Post   view.Post
	Thread view.Thread
	Draft  Draft
	// ReplyTo is the comment that Draft answers, or uuid.Nil for the post.
	ReplyTo uuid.UUID
}

// Replying reports whether the draft answers a comment.
func (p Post) Replying() bool { return p.ReplyTo != uuid.Nil }

// CancelURL leads back to the comment that is being answered.
func (p Post) CancelURL() string { return view.CommentURL(p.Post.ID, p.ReplyTo) }

// Likes lists who likes a post.
type Likes struct {
	Frame
	PostURL string
	People  []view.Person
	Total   int
	Paging  view.Paging
}

func (SignIn) template() string  { return "signin" }
func (Link) template() string    { return "link" }
func (Problem) template() string { return "problem" }
func (Feed) template() string    { return "feed" }
func (Post) template() string    { return "post" }
func (Likes) template() string   { return "likes" }
