package web

import (
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/friends"
	"github.com/lamplight/lamplight/web/internal/ui"
)

// mountFriends adds the pages on friends, groups and blocks.
func (p *Pages) mountFriends(get, post func(path string, h handler)) {
	get("/friends", p.members(p.showOwnFriends))
	post("/friends/change", p.members(p.changeFriends))
	get("/privacy", p.members(p.showOverview))

	get("/friends/with/:handle", p.members(p.showTie))
	post("/friends/with/:handle/request", p.members(p.requestFriend))
	post("/friends/with/:handle/accept", p.members(p.acceptFriend))
	post("/friends/with/:handle/change", p.members(p.changeFriend))
	post("/friends/with/:handle/withdraw", p.members(p.dropRequest("withdrawn")))
	post("/friends/with/:handle/decline", p.members(p.dropRequest("declined")))
	get("/friends/with/:handle/unfriend", p.members(p.askToPart(false)))
	get("/friends/with/:handle/block", p.members(p.askToPart(true)))

	get("/friends/requests", p.members(p.showFriendRequests))
	get("/friends/blocked", p.members(p.showBlocked))
	post("/friends/unfriend", p.members(actOnMember(p.service.RemoveFriend, "/friends?done=unfriended")))
	post("/friends/block", p.members(actOnMember(p.service.Block, "/friends/blocked?done=blocked")))
	post("/friends/unblock", p.members(actOnMember(p.service.Unblock, "/friends/blocked?done=unblocked")))

	get("/friends/groups", p.members(p.showGroups))
	post("/friends/groups", p.members(p.createGroup))
	post("/friends/groups/rename", p.members(p.renameGroup))
	post("/friends/groups/delete", p.members(p.deleteGroup))

	get("/friends/defaults", p.members(p.showDefaults))
	post("/friends/defaults/clearance", p.members(p.setDefaultClearance))
	post("/friends/defaults/wall", p.members(p.setWallWriters))
	post("/friends/defaults/list", p.members(p.setFriendListAudience))
}

// friendChanges is like [changes], for the pages on friends.
var friendChanges = map[string]string{
	"changed":    "Saved. It holds from now on, for old posts too.",
	"requested":  "Request sent.",
	"accepted":   "You are friends now.",
	"answered":   "That request no longer waits for an answer.",
	"withdrawn":  "Request withdrawn.",
	"declined":   "Request declined. They get no notification.",
	"unfriended": "You are no longer friends.",
	"blocked":    "Blocked. You are hidden from each other.",
	"unblocked":  "Unblocked. You are strangers to each other now.",
	"created":    "Group made. It is empty until you add friends to it.",
	"renamed":    "Renamed. Its members and posts are as they were.",
	"deleted":    "Group deleted.",
	"default":    "Saved. New friends start from this.",
	"wall":       "Saved. This is who can write on your wall from now on.",
	"list":       "Saved. This is who can see your friends from now on.",
}

func friendChangeDone(c *gin.Context) string { return friendChanges[c.Query("done")] }

// redirectOrRefuse goes on to next, or shows again a form that its sender can mend.
func (p *Pages) redirectOrRefuse(c *gin.Context, viewer osn.Viewer, err error, next string, again func(advice string) loader) error {
	if err == nil {
		return redirect(c, next)
	}
	if advice, ok := refusal(err); ok {
		return p.show(c, viewer, http.StatusUnprocessableEntity, again(advice))
	}
	return err
}

func (p *Pages) showOwnFriends(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, ownFriendsPage(ui.Friends{List: friends.ReadList(c.Request.URL.Query()), Done: friendChangeDone(c)}))
}

func ownFriendsPage(page ui.Friends) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		filter, err := page.List.Filter()
		if err != nil {
			return nil, err
		}
		circle, groups, err := circleAndGroups(ctx, snap, filter)
		if err != nil {
			return nil, err
		}
		page.List.Fill(circle, groups)
		requests, err := snap.FriendRequests(ctx, osn.Page{Count: true})
		page.Frame, page.Requests = frame, requests.Total
		return page, err
	}
}

func (p *Pages) showOverview(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		circle, groups, err := circleAndGroups(ctx, snap, osn.FriendFilter{})
		return ui.FriendOverview{Frame: frame, Overview: friends.Survey(circle, groups)}, err
	})
}

func circleAndGroups(ctx context.Context, snap *osn.Snapshot, filter osn.FriendFilter) (osn.Circle, []string, error) {
	circle, err := snap.Circle(ctx, filter)
	if err != nil {
		return osn.Circle{}, nil, err
	}
	settings, err := snap.Settings(ctx)
	return circle, settings.Groups, err
}
