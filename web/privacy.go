package web

import (
	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
)

// mountPrivacy adds the pages that show who sees what.
func (p *Pages) mountPrivacy(get, post func(path string, h handler)) {
	post(audience.PreviewPath, p.members(p.previewAudience))

	get("/objects/:id/audience", p.members(p.showAudience))
	post("/objects/:id/audience", p.inOwnView(p.relabel))
	get("/posts/:id/share", p.members(p.showShare))
	post("/posts/:id/share", p.inOwnView(p.share))

	get(viewAsPath, p.members(p.showViewAs))
	post(viewAsPath, p.members(p.startViewingAs))
	post(stopViewing, p.stopViewingAs)
}

// inOwnView is [Pages.members] for a form that is refused while "view as" is on.
func (p *Pages) inOwnView(h func(*gin.Context, osn.Viewer) error) handler {
	return p.members(func(c *gin.Context, viewer osn.Viewer) error {
		if err := p.refuseWhileViewingAs(c); err != nil {
			return err
		}
		return h(c, viewer)
	})
}
