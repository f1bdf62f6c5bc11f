package web

import "github.com/gin-gonic/gin"

// mountAccounts adds joining, a member's account, reports and moderation.
func (p *Pages) mountAccounts(get, post func(path string, h handler)) {
	get(joinPath, p.showJoin)
	post(joinPath, p.join)

	get("/account", p.members(p.showAccount))
	post("/account/password", p.members(p.setPassword))
	post("/account/sign-ins/:id/end", p.members(p.endSignIn))
	post("/account/export", p.members(p.export))
	get("/account/delete", p.members(p.showDeleteAccount))
	post("/account/delete", p.members(p.deleteAccount))

	get("/objects/:id/report", p.members(p.showReport))
	post("/objects/:id/report", p.members(p.report))
	get("/reported", p.members(p.showReported))

	get("/admin", p.admins(p.showQueue))
	get("/admin/reports/:id/files/:index", p.admins(p.showReportedFile))
	get("/admin/reports/:id/files/:index/thumbnail", p.admins(p.showReportedFile))
	post("/admin/reports/:id/dismiss", p.admins(actOnID(p.service.DismissReport, "/admin?done=dismiss")))
	post("/admin/reports/:id/remove", p.admins(actOnID(p.service.RemoveReportedOriginal, "/admin?done=remove")))
	post("/admin/reports/:id/remove-copy", p.admins(actOnID(p.service.RemoveReported, "/admin?done=unshare")))
	get("/admin/members", p.admins(p.showStandings))
	post("/admin/members", p.admins(p.setStanding))
	get("/admin/invitations", p.admins(p.showInvitations))
	post("/admin/invitations", p.admins(p.invite))
	post("/admin/invitations/:id/revoke", p.admins(actOnID(p.service.RevokeInvitation, "/admin/invitations?done=revoke")))
	post("/admin/sign-up", p.admins(p.setSignUp))
}

// accountChanges is like changes, for these pages.
var accountChanges = map[string]string{
	"save":    "Saved. You are signed out everywhere else.",
	"reset":   "Saved. You are signed out everywhere else, and your personal tokens are revoked.",
	"end":     "That sign-in has ended.",
	"welcome": "Your site is ready, and you are its admin. Now invite the others.",
	"dismiss": "Dismissed. Nothing was removed.",
	"remove":  "Removed, for everyone.",
	"unshare": "That copy is removed. The original was left alone.",
	"revoke":  "Revoked. That invitation no longer works.",
	"open":    "Anyone can join now.",
	"close":   "Joining needs an invitation now.",
	"suspend": "Suspended. They are signed out, and their tokens and apps have stopped.",
	"restore": "Restored. They can sign in again.",
	"promote": "They are an admin now.",
	"demote":  "They are no longer an admin.",
}

func accountChangeDone(c *gin.Context) string { return accountChanges[c.Query("done")] }
