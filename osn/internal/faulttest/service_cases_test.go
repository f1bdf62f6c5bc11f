package faulttest

import (
	"context"
	"time"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// A useCase calls the method of this name, in a way that succeeds.
type useCase struct {
	method string
	call   func() outcome
}

// firstCases are for a site with no accounts.
func firstCases(ctx context.Context, s *site) []useCase {
	fill := func(empty *osn.Service) error { return of(empty.AddMember(ctx, osn.NewMember{Handle: "walt"})).err() }
	return []useCase{
		{"SetUpInvitation", func() outcome { return of(s.SetUpInvitation(ctx)) }},
		{"DemoEnded", func() outcome { return of(s.DemoEnded(ctx)) }},
		{"Demo", func() outcome { return of(s.Demo(ctx, fill)) }},
	}
}

// serviceCases run in this order, each on what those before it have left.
func serviceCases(ctx context.Context, w *world) []useCase {
	ada, bo, cy := w.ada.v, w.bo.v, w.cy.v
	return []useCase{
		{"Ping", func() outcome { return of(w.Ping(ctx)) }},
		{"Address", func() outcome { return of(w.Address(ctx)) }},
		{"SetAddress", func() outcome { return of(w.SetAddress(ctx, "https://social.example")) }},
		{"SigningKey", func() outcome { return of(w.SigningKey(ctx, func() (string, error) { return "key", nil })) }},
		{"ActAs", func() outcome { return of(w.ActAs(ctx, "ada1")) }},
		{"Read", func() outcome {
			return of(w.Read(ctx, bo, func(snap *osn.Snapshot) error { return of(snap.Me(ctx)).err() }))
		}},
		{"Object", func() outcome { return of(w.Object(ctx, bo, w.album.ID)) }},
		{"Explain", func() outcome { return of(w.Explain(ctx, bo, w.shared.ID)) }},
		{"ViewAs", func() outcome { return of(w.ViewAs(ctx, ada, w.bo.ID)) }},
		{"TryAs", func() outcome { return of(w.TryAs(ctx, ada, grant)) }},

		{"Upload", func() outcome { return of(w.Upload(ctx, ada, photo(), "Pears")) }},
		{"DescribeUpload", func() outcome { return of(w.DescribeUpload(ctx, ada, w.uploads[0], new("Plums"))) }},
		{"DiscardUpload", func() outcome { return of(w.DiscardUpload(ctx, ada, w.uploads[0])) }},
		{"ClearExpiredUploads", func() outcome { return of(w.ClearExpiredUploads(ctx)) }},
		{"OpenMedia", func() outcome { return of(w.OpenMedia(ctx, bo, w.album.Media[0].ID)) }},
		{"OpenOwnMedia", func() outcome { return of(w.OpenOwnMedia(ctx, ada, w.album.Media[0].ID)) }},
		{"SetPicture", func() outcome { return of(w.SetPicture(ctx, ada, w.uploads[1], low)) }},
		{"RemovePicture", func() outcome { return of(w.RemovePicture(ctx, ada)) }},

		{"ChangeAccess", func() outcome { return of(w.ChangeAccess(ctx, cy, raiseAll, w.seal)) }},
		{"Post", func() outcome {
			return of(w.Post(ctx, ada.Once("form"), osn.Post{Audience: low, Media: w.uploads[2:3]}))
		}},
		{"WriteOnWall", func() outcome { return of(w.WriteOnWall(ctx, ada, w.bo.ID, osn.WallPost{Media: w.uploads[3:]})) }},
		{"Share", func() outcome { return of(w.Share(ctx, cy, w.album.ID, osn.Post{Audience: low})) }},
		{"Comment", func() outcome { return of(w.Comment(ctx, cy, w.comment.ID, "Very", nil)) }},
		{"Like", func() outcome { return of(w.Like(ctx, cy, w.shared.ID, nil)) }},
		{"Tag", func() outcome { return of(w.Tag(ctx, bo, w.album.ID, w.cy.ID, labels.Low)) }},
		{"AddLocation", func() outcome { return of(w.AddLocation(ctx, bo, w.shared.ID, osn.Place{City: "Brno"}, low)) }},
		{"EditText", func() outcome { return of(w.EditText(ctx, ada, w.album.ID, "Late harvest")) }},
		{"MarkRead", func() outcome { return of(w.MarkRead(ctx, ada, time.Now().Add(time.Hour))) }},

		{"Report", func() outcome { return of(w.Report(ctx, bo, w.album.ID, osn.Complaint{Reason: "Unripe"})) }},
		{"OpenReportedFile", func() outcome { return of(w.OpenReportedFile(ctx, ada, w.reports[0].ID, 0, false)) }},
		{"DismissReport", func() outcome { return of(w.DismissReport(ctx, ada, w.reports[0].ID)) }},
		{"RemoveReported", func() outcome { return of(w.RemoveReported(ctx, ada, w.reports[1].ID)) }},
		{"RemoveReportedOriginal", func() outcome { return of(w.RemoveReportedOriginal(ctx, ada, w.reports[2].ID)) }},
		{"SetAudience", func() outcome { return of(w.SetAudience(ctx, ada, w.album.ID, friendsAt(labels.Medium), nil)) }},
		{"Delete", func() outcome { return of(w.Delete(ctx, ada, w.album.ID)) }},

		{"SetDefaultPrecision", func() outcome { return of(w.SetDefaultPrecision(ctx, ada, precision.City)) }},
		{"AddPrecisionRule", func() outcome { return of(w.AddPrecisionRule(ctx, bo.Once("rule"), ruleFor(w.cy), w.rule)) }},
		{"ChangePrecisionRule", func() outcome { return of(w.ChangePrecisionRule(ctx, bo, w.delegation, ruleFor(w.cy))) }},
		{"DeletePrecisionRule", func() outcome { return of(w.DeletePrecisionRule(ctx, ada, w.delegation)) }},

		{"CreateCollection", func() outcome {
			return of(w.CreateCollection(ctx, cy.Once("collection"), osn.NewCollection{Name: "mine", Audience: low, Rules: []string{`mine@cy1($p) :- post@cy1($p)`}}))
		}},
		{"SetCollectionRight", func() outcome {
			return of(w.SetCollectionRight(ctx, ada, w.gallery.ID, osn.RightHolder{User: w.cy.ID}, osn.WriteRight))
		}},
		{"AddCollectionRules", func() outcome {
			return of(w.AddCollectionRules(ctx, cy, w.gallery.ID, `gallery@ada1($p) :- video@cy1($p)`, `gallery@ada1($p) :- mine@cy1($p)`))
		}},
		{"TakeSnapshot", func() outcome { return of(w.TakeSnapshot(ctx, ada, w.fixed.ID)) }},
		{"ChangeCollection", func() outcome {
			return of(w.ChangeCollection(ctx, ada, w.gallery.ID, osn.CollectionChange{Name: new("Orchard"), Audience: &low}))
		}},
		{"DeleteCollectionRule", func() outcome { return of(w.DeleteCollectionRule(ctx, ada, w.galleryRule)) }},
		{"DeleteCollection", func() outcome { return of(w.DeleteCollection(ctx, ada, w.singers.ID)) }},

		{"AcceptFriend", func() outcome { return of(w.AcceptFriend(ctx, ada, w.di.ID, nil)) }},
		{"SetClearance", func() outcome { return of(w.SetClearance(ctx, ada, w.di.ID, osn.Clearance{Groups: []string{"Choir"}})) }},
		{"RemoveFriend", func() outcome { return of(w.RemoveFriend(ctx, bo, w.ada.ID)) }},
		{"RequestFriend", func() outcome { return of(w.RequestFriend(ctx, bo, w.ada.ID, nil)) }},
		{"DropFriendRequest", func() outcome { return of(w.DropFriendRequest(ctx, ada, w.bo.ID)) }},
		{"Unblock", func() outcome { return of(w.Unblock(ctx, ada, w.ed.ID)) }},
		{"CreateGroup", func() outcome { return of(w.CreateGroup(ctx, ada, "Family")) }},
		{"RenameGroup", func() outcome { return of(w.RenameGroup(ctx, ada, "Family", "Kin")) }},
		{"DeleteGroup", func() outcome { return of(w.DeleteGroup(ctx, ada, "Choir")) }},
		{"Block", func() outcome { return of(w.Block(ctx, ada, w.di.ID)) }},

		{"SetDefaultClearance", func() outcome { return of(w.SetDefaultClearance(ctx, ada, clearedTo(labels.Low))) }},
		{"SetWallWriters", func() outcome { return of(w.SetWallWriters(ctx, ada, low)) }},
		{"SetFriendListAudience", func() outcome { return of(w.SetFriendListAudience(ctx, ada, low)) }},
		{"SetAppCeiling", func() outcome { return of(w.SetAppCeiling(ctx, ada, labels.High)) }},
		{"SetTimeZone", func() outcome { return of(w.SetTimeZone(ctx, ada, "Europe/Bratislava")) }},
		{"SetName", func() outcome { return of(w.SetName(ctx, ada, "Ada L.")) }},
		{"SetProfileField", func() outcome { return of(w.SetProfileField(ctx, ada, osn.Work, new("Engines"), &low)) }},

		{"Client", func() outcome { return of(w.Client(ctx, w.app)) }},
		{"CheckClientSecret", func() outcome { return of(w.CheckClientSecret(ctx, w.app, w.appSecret)) }},
		{"Authenticate", func() outcome { return of(w.Authenticate(ctx, w.tokens.Access)) }},
		{"InspectAppToken", func() outcome { return of(w.InspectAppToken(ctx, w.tokens.Access)) }},
		{"Admit", func() outcome { return of(w.Admit(ctx, w.connected(), 1, []string{"a"})) }},
		{"LogAppRequests", func() outcome { return of(w.LogAppRequests(ctx, []osn.LogEntry{{App: w.connected()}})) }},
		{"RedeemCode", func() outcome { return of(w.RedeemCode(ctx, w.app, w.code, redirect, "")) }},
		{"RefreshTokens", func() outcome { return of(w.RefreshTokens(ctx, w.app, w.tokens.Refresh, nil)) }},
		{"RevokeAppToken", func() outcome { return of(w.RevokeAppToken(ctx, w.app, w.tokens.Refresh)) }},
		{"AdjustGrant", func() outcome { return of(w.AdjustGrant(ctx, bo, w.app, osn.Adjustment{Floor: new(labels.High)})) }},
		{"Disconnect", func() outcome { return of(w.Disconnect(ctx, bo, w.app)) }},
		{"Connect", func() outcome { return of(w.Connect(ctx, bo, w.app, grant)) }},
		{"Authorize", func() outcome { return of(w.Authorize(ctx, cy, osn.CodeRequest{App: w.app}, grant)) }},
		{"AppToken", func() outcome { return of(w.AppToken(ctx, cy, "Ink", grant)) }},
		{"RegisterApp", func() outcome { return of(w.RegisterApp(ctx, cy, registration, true)) }},
		{"UpdateApp", func() outcome { return of(w.UpdateApp(ctx, ada, w.app, osn.Registration{Name: "Nib"})) }},
		{"ReplaceAppSecret", func() outcome { return of(w.ReplaceAppSecret(ctx, ada, w.app)) }},
		{"DeleteApp", func() outcome { return of(w.DeleteApp(ctx, ada, w.app)) }},

		{"AddMember", func() outcome { return of(w.AddMember(ctx, osn.NewMember{Handle: "gus"})) }},
		{"Entry", func() outcome { return of(w.Entry(ctx, w.invitation)) }},
		{"Join", func() outcome { return of(w.Join(ctx, w.invitation, osn.NewMember{Handle: "flo", Password: password})) }},
		{"Invite", func() outcome { return of(w.Invite(ctx, ada, "Hal")) }},
		{"RevokeInvitation", func() outcome { return of(w.RevokeInvitation(ctx, ada, w.invitationID)) }},
		{"SetOpenSignUp", func() outcome { return of(w.SetOpenSignUp(ctx, ada, true)) }},
		{"SetAdmin", func() outcome { return of(w.SetAdmin(ctx, ada, "di", true)) }},
		{"SetSuspended", func() outcome { return of(w.SetSuspended(ctx, ada, "di", true)) }},

		{"Resume", func() outcome { return of(w.Resume(ctx, w.session)) }},
		{"Session", func() outcome { return of(w.Session(ctx, w.session)) }},
		{"NameSession", func() outcome { return of(w.NameSession(ctx, w.session, "Phone")) }},
		{"SignOut", func() outcome { return of(w.SignOut(ctx, w.otherSession)) }},
		{"EndSignIn", func() outcome { return of(w.EndSignIn(ctx, cy, w.signInID)) }},
		{"SignInByLink", func() outcome { return of(w.SignInByLink(ctx, w.link)) }},
		{"SignInLink", func() outcome { return of(w.SignInLink(ctx, cy)) }},
		{"RevokeToken", func() outcome { return of(w.RevokeToken(ctx, cy, w.tokenID)) }},
		{"PersonalToken", func() outcome { return of(w.PersonalToken(ctx, cy, "Desk")) }},
		{"ResetPassword", func() outcome { return of(w.ResetPassword(ctx, w.signedIn(), password)) }},
		{"ChangePassword", func() outcome { return of(w.ChangePassword(ctx, w.signedIn(), password, password)) }},
		{"SignIn", func() outcome { return of(w.SignIn(ctx, "cy1", password)) }},
		{"DeleteAccount", func() outcome { return of(w.DeleteAccount(ctx, w.signedIn(), password)) }},
	}
}
