package ui

import (
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

// Upload is the part of a form that takes files. The zero value is an empty one for a post.
type Upload struct {
	// Picture makes it take one photo, with no description.
	Picture bool
	// Kept are the files that are stored already, which a refused form offers again.
	Kept []osn.Media
	// IDs are the files to post, in order. It can hold more than Kept does: those
	// that have expired, or that this very form has posted before.
	IDs []uuid.UUID
}
