package view

import (
	"net/url"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

// Anchor is the id of an object's element in a page.
func Anchor(id uuid.UUID) string { return "o-" + id.String() }

// PostURL is the address of a post's page.
func PostURL(post uuid.UUID) string { return "/posts/" + post.String() }

// ObjectURL is the address of the page for an action on an object, such as "edit".
func ObjectURL(id uuid.UUID, action string) string { return "/objects/" + id.String() + "/" + action }

// LikesURL is the address of the list of those who like a post.
func LikesURL(post uuid.UUID) string { return PostURL(post) + "/likes" }

// CommentURL leads to a comment, on whichever page of its thread it then is.
func CommentURL(post, comment uuid.UUID) string {
	return PostURL(post) + "?comment=" + comment.String() + "#" + Anchor(comment)
}

// PageURL is the address of the list at path, from a cursor on.
func PageURL(path, after string) string {
	if after == "" {
		return path
	}
	return WithParameter(path, "after", after)
}

// WithParameter adds a parameter to an address of this site, before any fragment.
func WithParameter(address, name, value string) string {
	address, fragment, hasFragment := strings.Cut(address, "#")
	joint := "?"
	if strings.Contains(address, "?") {
		joint = "&"
	}
	address += joint + name + "=" + url.QueryEscape(value)
	if hasFragment {
		address += "#" + fragment
	}
	return address
}

// Paging holds the addresses of a list's first and next page. Each is empty where
// it would lead nowhere new.
type Paging struct{ First, Next string }

// PagingOf returns the ways on from a page of the list at path, which began at after.
func PagingOf[T any](path, after string, page osn.List[T]) Paging {
	var paging Paging
	if after != "" {
		paging.First = path
	}
	if page.More {
		paging.Next = PageURL(path, page.Cursor)
	}
	return paging
}
