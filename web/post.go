package web

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strconv"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

// showPost shows a post with one page of its comments: the one with the number
// "page", or the one that holds the comment "comment" or "reply". The last also
// moves the form to below that comment.
func (p *Pages) showPost(c *gin.Context, viewer osn.Viewer) error {
	id, idErr := parseID(c.Param("id"))
	sought, soughtErr := optionalID(c.Query("comment"))
	replyTo, replyErr := optionalID(c.Query("reply"))
	if err := errors.Join(idErr, soughtErr, replyErr); err != nil {
		return err
	}
	number, err := strconv.Atoi(c.DefaultQuery("page", "1"))
	if err != nil || number < 1 {
		return &osn.Error{Code: osn.BadInput, Message: "the page must be a number from 1 up"}
	}
	part := view.Part{Page: number, Holding: cmp.Or(replyTo, sought)}
	draft := ui.Draft{Audience: audience.NewPicker(commentSubject(replyTo))}
	return p.show(c, viewer, http.StatusOK, postPage(id, part, replyTo, draft))
}

func postPage(id uuid.UUID, part view.Part, replyTo uuid.UUID, draft ui.Draft) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		object, err := findPost(ctx, snap, id)
		if err != nil {
			return nil, err
		}
		draft.Audience = draft.Audience.On(cmp.Or(replyTo, id))
		if err := offerGroups(ctx, snap, &draft); err != nil {
			return nil, err
		}
		posts, err := view.Posts(ctx, snap, []osn.Object{object}, view.PostURL(id))
		if err != nil {
			return nil, err
		}
		thread, err := view.LoadThread(ctx, snap, object, part)
		return ui.Post{Frame: frame, Post: posts[0], Thread: thread, Draft: draft, ReplyTo: replyTo}, err
	}
}

func findPost(ctx context.Context, snap *osn.Snapshot, id uuid.UUID) (osn.Object, error) {
	object, err := snap.Object(ctx, id)
	if err == nil && !object.Type.IsPost() {
		return osn.Object{}, osn.ErrNotFound
	}
	return object, err
}

// comment answers the post or, with the field "reply", one of its comments.
func (p *Pages) comment(c *gin.Context, viewer osn.Viewer) error {
	post, postErr := parseID(c.Param("id"))
	replyTo, replyErr := optionalID(field(c, "reply"))
	if err := errors.Join(postErr, replyErr); err != nil {
		return err
	}
	draft := readDraft(c, commentSubject(replyTo))
	var comment osn.Object
	chosen, err := checkDraft(draft)
	if err == nil {
		comment, err = p.service.Comment(c.Request.Context(), once(c, viewer, "comment"), cmp.Or(replyTo, post), draft.Text, &chosen)
	}
	return p.goOn(c, viewer, err, view.CommentURL(post, comment.ID), func(advice string) loader {
		draft.Refused = advice
		return postPage(post, view.Part{Holding: replyTo}, replyTo, draft)
	})
}

func commentSubject(replyTo uuid.UUID) audience.Subject {
	if replyTo == uuid.Nil {
		return audience.Comment
	}
	return audience.Reply
}
