package web

import (
	"net/url"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
)

// mountPrivacy adds the pages that show who sees what.
func (p *Pages) mountPrivacy(get, post func(path string, h handler)) {
	post(audience.PreviewPath, p.members(p.previewAudience))

	get("/objects/:id/audience", p.inOwnView(p.showAudience))
	post("/objects/:id/audience", p.inOwnView(p.relabel))
	get("/posts/:id/share", p.inOwnView(p.showShare))
	post("/posts/:id/share", p.inOwnView(p.share))

	get(viewAsPath, p.members(p.showViewAs))
	post(viewAsPath, p.members(p.startViewingAs))
	post(stopViewing, p.stopViewingAs)
}

// inOwnView is [Pages.members] for what has no place in "view as". While that is
// on, a page waits behind the way out.
func (p *Pages) inOwnView(h func(*gin.Context, osn.Viewer) error) handler {
	return p.members(func(c *gin.Context, viewer osn.Viewer) error {
		if _, on := p.onlooker(c); on {
			return redirect(c, viewAsPath+"?"+url.Values{"next": {c.Request.URL.RequestURI()}}.Encode())
		}
		return h(c, viewer)
	})
}
