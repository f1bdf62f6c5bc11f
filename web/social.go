package web

import (
	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
)

// mountSocial adds the feed, profiles, search, and what can be done to a post.
func (p *Pages) mountSocial(get, post func(path string, h handler)) {
	get("/", p.asSeen(p.showFeed))
	post("/posts", p.withUploads(p.asSeen(p.publish)))
	get("/posts/:id", p.asSeen(p.showPost))
	get("/posts/:id/likes", p.asSeen(p.showLikes))
	post("/posts/:id/comments", p.asSeen(p.comment))
	post("/like", p.asSeen(p.like))
	post("/unlike", p.asSeen(p.unlike))

	get("/objects/:id/edit", p.asSeen(p.showEdit))
	post("/objects/:id/edit", p.asSeen(p.edit))
	get("/objects/:id/delete", p.asSeen(p.showDelete))
	post("/objects/:id/delete", p.asSeen(p.deleteObject))
	get("/objects/:id/like", p.asSeen(p.showLikeForm))
	post("/objects/:id/like", p.asSeen(p.likeFor))
	get("/objects/:id/tags", p.asSeen(p.showTags))
	post("/objects/:id/tags", p.asSeen(p.tag))
	get("/objects/:id/places", p.asSeen(p.showPlaces))
	post("/objects/:id/places", p.asSeen(p.addPlace))

	get("/people/:handle", p.asSeen(p.showProfile))
	get("/people/:handle/friends", p.asSeen(p.showFriendsOf))
	post("/people/:handle/wall", p.withUploads(p.asSeen(p.writeOnWall)))
	get("/search", p.asSeen(p.showSearch))

	get("/mine", p.members(p.showOwn))
	get("/profile", p.members(p.showProfileForms))
	post("/profile/name", p.members(p.setName))
	post("/profile/picture", p.withUploads(p.members(p.setPicture)))
	post("/profile/picture/remove", p.members(p.removePicture))
	post("/profile/zone", p.members(p.setZone))
	post("/profile/fields/:field", p.members(p.setProfileField))
}

// asSeen is members for a route that "view as" applies to.
func (p *Pages) asSeen(h func(*gin.Context, osn.Viewer) error) handler {
	return p.members(func(c *gin.Context, viewer osn.Viewer) error {
		viewer, err := p.viewingAs(c, viewer)
		if err != nil {
			return err
		}
		return h(c, viewer)
	})
}
