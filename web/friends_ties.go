package web

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/friends"
	"github.com/lamplight/lamplight/web/internal/locations"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

const friendEntriesPerPage = 50

// memberInAddress returns the member whose handle is in the address. There is no such page on oneself.
func (p *Pages) memberInAddress(c *gin.Context, viewer osn.Viewer) (member osn.Member, err error) {
	ctx := c.Request.Context()
	err = p.service.Read(ctx, viewer, func(snap *osn.Snapshot) error {
		me, err := snap.Me(ctx)
		if err == nil {
			member, err = snap.MemberByHandle(ctx, c.Param("handle"))
		}
		if err == nil && member.ID == me.ID {
			return osn.ErrNotFound
		}
		return err
	})
	return member, err
}

func (p *Pages) showTie(c *gin.Context, viewer osn.Viewer) error {
	member, err := p.memberInAddress(c, viewer)
	if err != nil {
		return err
	}
	return p.show(c, viewer, http.StatusOK, tiePage(member, ui.FriendTie{Done: friendChangeDone(c)}))
}

// tiePage starts a form that was not sent from the friend's clearance, or else from the viewer's default.
func tiePage(member osn.Member, page ui.FriendTie) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		tie, err := friends.LoadActions(ctx, snap, member)
		if err != nil {
			return nil, err
		}
		// Two requests that cross make a friendship at once.
		if tie.Clearance != nil && page.Done == friendChanges["requested"] {
			page.Done = friendChanges["accepted"]
		}
		settings, err := snap.Settings(ctx)
		switch {
		case page.Form != nil:
		case tie.Clearance != nil:
			page.Form = friends.NewClearanceForm(*tie.Clearance)
		default:
			page.Form = friends.NewClearanceForm(settings.DefaultClearance)
		}
		page.Frame, page.Person, page.Tie, page.Form.Offered = frame, view.PersonOf(&member), tie, settings.Groups
		return page, err
	}
}

func tiePageAgain(member osn.Member, form *friends.ClearanceForm) func(advice string) loader {
	return func(advice string) loader { return tiePage(member, ui.FriendTie{Form: form, Refused: advice}) }
}

func (p *Pages) requestFriend(c *gin.Context, viewer osn.Viewer) error {
	return p.offerFriendship(c, viewer, func(member uuid.UUID, clearance *osn.Clearance) (string, error) {
		return "requested", p.service.RequestFriend(c.Request.Context(), viewer, member, clearance)
	})
}

func (p *Pages) acceptFriend(c *gin.Context, viewer osn.Viewer) error {
	return p.offerFriendship(c, viewer, func(member uuid.UUID, clearance *osn.Clearance) (string, error) {
		_, err := p.service.AcceptFriend(c.Request.Context(), viewer, member, clearance)
		if errors.Is(err, osn.ErrNotFound) {
			return "answered", nil
		}
		return "accepted", err
	})
}

// offerFriendship reads the clearance of a new friend for offer, which returns a key of [friendChanges].
func (p *Pages) offerFriendship(c *gin.Context, viewer osn.Viewer, offer func(uuid.UUID, *osn.Clearance) (string, error)) error {
	member, err := p.memberInAddress(c, viewer)
	if err != nil {
		return err
	}
	form, done := friends.ReadClearanceForm(c.Request.PostForm), ""
	clearance, err := form.Chosen()
	if err == nil {
		done, err = offer(member.ID, &clearance)
	}
	return p.redirectOrRefuse(c, viewer, err, friends.URL(member.Handle)+"?done="+done, tiePageAgain(member, form))
}

func (p *Pages) dropRequest(done string) func(*gin.Context, osn.Viewer) error {
	return func(c *gin.Context, viewer osn.Viewer) error {
		member, err := p.memberInAddress(c, viewer)
		if err != nil {
			return err
		}
		err = p.service.DropFriendRequest(c.Request.Context(), viewer, member.ID)
		return p.redirectOrRefuse(c, viewer, err, "/friends/requests?done="+done, tiePageAgain(member, nil))
	}
}

func (p *Pages) askToPart(block bool) func(*gin.Context, osn.Viewer) error {
	return func(c *gin.Context, viewer osn.Viewer) error {
		member, err := p.memberInAddress(c, viewer)
		if err != nil {
			return err
		}
		return p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
			page := ui.FriendParting{Frame: frame, Person: view.PersonOf(&member), ID: member.ID, Block: block}
			if block {
				return page, nil
			}
			clearances, clearanceErr := snap.Clearances(ctx, []osn.Member{member})
			rules, rulesErr := snap.PrecisionRules(ctx)
			if err := cmp.Or(clearanceErr, rulesErr); err != nil || clearances[0] == nil {
				return page, err
			}
			page.Gain = locations.GainAsStranger(rules, member.ID, clearances[0].Groups)
			return page, nil
		})
	}
}

// actOnMember acts on the member "id". A handle would not do, since a block hides it.
func actOnMember(act func(context.Context, osn.Viewer, uuid.UUID) error, next string) func(*gin.Context, osn.Viewer) error {
	return func(c *gin.Context, viewer osn.Viewer) error {
		id, err := parseID(field(c, "id"))
		if err != nil {
			return err
		}
		if err := act(c.Request.Context(), viewer, id); err != nil {
			return err
		}
		return redirect(c, next)
	}
}

func (p *Pages) showFriendRequests(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, func(_ context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		received, err := friendEntries(c, "received", snap.FriendRequests)
		if err != nil {
			return nil, err
		}
		sent, err := friendEntries(c, "sent", snap.SentFriendRequests)
		return ui.FriendRequests{Frame: frame, Received: received, Sent: sent, Done: friendChangeDone(c)}, err
	})
}

func (p *Pages) showBlocked(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, func(_ context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		blocked, err := friendEntries(c, "after", snap.Blocked)
		return ui.FriendBlocks{Frame: frame, Blocked: blocked, Done: friendChangeDone(c)}, err
	})
}

// friendEntries reads a page of a list, whose cursor is in the parameter with this name.
func friendEntries(c *gin.Context, cursor string, list func(context.Context, osn.Page) (osn.List[osn.Member], error)) (ui.FriendEntries, error) {
	members, err := list(c.Request.Context(), osn.Page{First: friendEntriesPerPage, After: c.Query(cursor)})
	var page ui.FriendEntries
	for _, m := range members.Items {
		page.Entries = append(page.Entries, ui.FriendEntry{Person: view.PersonOf(&m), ID: m.ID})
	}
	if c.Query(cursor) != "" {
		page.Paging.First = c.FullPath()
	}
	if members.More {
		page.Paging.Next = c.FullPath() + "?" + url.Values{cursor: {members.Cursor}}.Encode()
	}
	return page, err
}
