package web

import "github.com/gin-gonic/gin"

// mountMembers adds the pages on which members decide about apps.
func (p *Pages) mountMembers(get, post func(path string, h handler)) {
	get(consentPath, forConsent(p.members(p.showConsent)))
	post(consentPath, forConsent(p.members(p.answerConsent)))

	get("/apps", p.members(p.showConnections))
	get("/apps/:id", p.members(p.showConnection))
	post("/apps/:id/narrow", p.members(p.narrow))
	post("/apps/:id/limits", p.members(p.setLimits))
	post("/apps/:id/conceal", p.members(p.conceal))
	post("/apps/:id/reveal", p.members(p.reveal))
	post("/apps/:id/disconnect", p.members(p.disconnect))

	get("/settings", p.members(p.showSettings))
	post("/settings/ceiling", p.members(p.setAppCeiling))
	post("/settings/tokens", p.members(p.makeToken))
	post("/settings/tokens/:id/revoke", p.members(p.revokeToken))
}

// changes holds what a page says of the change that led to it. The address gives only
// the key, so a link cannot put words of its own there.
var changes = map[string]string{
	"narrowed":     "Taken away. The app is refused this from now on.",
	"limited":      "Saved. The app is held to these limits from now on.",
	"concealed":    "Concealed from now on. The answers that the app has had already cannot be taken back.",
	"revealed":     "No longer concealed. The app can learn this from now on.",
	"disconnected": "Disconnected. The app can no longer read or do anything for you.",
	"ceiling":      "Saved. Other people’s apps are held to this from now on.",
	"revoked":      "Revoked. That token no longer works.",
}

func changeDone(c *gin.Context) string { return changes[c.Query("done")] }
