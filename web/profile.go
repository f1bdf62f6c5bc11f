package web

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/collections"
	"github.com/lamplight/lamplight/web/internal/friends"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

// errWallClosed is the same whether the writer is no friend or has too low a clearance.
var errWallClosed = &osn.Error{Code: osn.Denied, Message: "this wall is not open to you, so nothing was posted"}

// findMember returns the member whom the address names. What cannot be a handle is
// not found, like any other.
func findMember(ctx context.Context, c *gin.Context, snap *osn.Snapshot) (osn.Member, error) {
	member, err := snap.MemberByHandle(ctx, c.Param("handle"))
	if err != nil && osn.Describe(err).Code != osn.Internal {
		err = osn.ErrNotFound
	}
	return member, err
}

func (p *Pages) showProfile(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, profilePage(c, ui.Profile{}))
}

// profilePage fills in what is stored, around what page says of the request.
func profilePage(c *gin.Context, page ui.Profile) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		member, err := findMember(ctx, c, snap)
		if err != nil {
			return nil, err
		}
		people, personErr := view.Persons(ctx, snap, []osn.Member{member})
		fields, fieldsErr := view.Fields(ctx, snap, member)
		known, friendsErr := view.FriendsOf(ctx, snap, member, peopleAtAGlance, "")
		albums, albumsErr := collectionsOf(snap, member)(ctx, osn.Page{First: collectionsAtAGlance})
		after := c.Query("after")
		walls, wallErr := snap.Walls(ctx, []osn.Member{member}, labels.AllTypes, osn.Page{First: postsPerPage, After: after})
		if err := cmp.Or(personErr, fieldsErr, friendsErr, albumsErr, wallErr); err != nil {
			return nil, err
		}
		page.Frame, page.Person, page.Friends, page.Collections = frame, people[0], known, collections.Named(albums.Items)
		page.Fields = slices.DeleteFunc(fields, func(f view.Field) bool { return f.Value == "" })
		page.Paging = view.PagingOf(page.Person.URL(), after, walls[0])
		page.Posts, err = view.Posts(ctx, snap, walls[0].Items, view.PageURL(page.Person.URL(), after))
		if err == nil && frame.ViewingAs == nil {
			page.Actions, err = friends.LoadActions(ctx, snap, member)
		}
		return page, err
	}
}

func (p *Pages) showFriendsOf(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		member, err := findMember(ctx, c, snap)
		if err != nil {
			return nil, err
		}
		after, person := c.Query("after"), view.PersonOf(&member)
		known, err := view.FriendsOf(ctx, snap, member, peoplePerPage, after)
		return ui.FriendsOf{Frame: frame, Person: person, Friends: known, Paging: view.PagingOf(person.URL()+"/friends", after, known)}, err
	})
}

func (p *Pages) writeOnWall(c *gin.Context, viewer osn.Viewer) error {
	var owner osn.Member
	ctx := c.Request.Context()
	err := p.service.Read(ctx, viewer, func(snap *osn.Snapshot) (err error) {
		owner, err = findMember(ctx, c, snap)
		return err
	})
	if err != nil {
		return err
	}

	var post osn.Object
	upload, uploadErr := uploadsOf(c)
	typed := ui.Profile{Draft: ui.Draft{Text: typedText(c), Upload: upload}, AtLeast: ui.AtLeast(field(c, "at-least"))}
	level, err := typed.AtLeast.Level()
	if err = cmp.Or(uploadErr, needsWords(typed.Draft), err); err == nil {
		post, err = p.service.WriteOnWall(ctx, once(c, viewer, "post"), owner.ID, osn.WallPost{Text: typed.Draft.Text, Media: upload.IDs, AtLeast: level})
	}
	if err != nil && osn.Describe(err).Code == osn.Denied {
		err = errWallClosed
	}
	return p.goOn(c, viewer, err, view.PersonOf(&owner).URL()+"?did=write#"+view.Anchor(post.ID), func(advice string) loader {
		typed.Draft.Refused = advice
		return profilePage(c, typed)
	})
}
