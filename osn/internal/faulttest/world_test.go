package faulttest

import (
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

const (
	password = "correct horse battery"
	redirect = "https://app.example/done"
)

var (
	low          = friendsAt(labels.Low)
	registration = osn.Registration{Name: "Quill", RedirectURIs: []string{redirect}}
	grant        = osn.Grant{Sides: [][]osn.Scope{{{Name: "a"}}, {{Name: "b"}}}}
	raiseAll     = osn.AccessChange{Matching: &osn.FriendFilter{}, Level: new(labels.High)}
)

// A world has something for each use case to work on.
type world struct {
	scene
	// di has asked to be Ada's friend, and ed is blocked by her.
	di, ed member
	// album is Ada's, and Bo has commented on it and shared it.
	album, comment, shared osn.Object
	uploads                [4]uuid.UUID
	reports                []osn.Report
	own                    []osn.OwnObject
	seal                   string

	// These are Cy's, who has a password, and leaves at the end.
	session, otherSession, link, token string
	tokenID, signInID                  uuid.UUID

	// Ada has a rule for Bo, who has passed it on to Cy.
	rule, delegation uuid.UUID

	// These are Ada's. Bo has GRANT on gallery, and has written galleryRule.
	singers, gallery osn.Collection
	galleryRule      uuid.UUID
	// fixed is a snapshot of gallery, which kept uses.
	fixed, kept osn.Collection

	invitation   string
	invitationID uuid.UUID

	// The app is Ada's, and Bo has connected it.
	app             uuid.UUID
	appSecret, code string
	tokens          osn.Tokens
}

func newWorld(s *site) *world {
	w := &world{scene: s.scene(1), di: s.member(osn.NewMember{Handle: "di"}), ed: s.member(osn.NewMember{Handle: "ed"})}
	ada, bo := w.ada.v, w.bo.v
	s.ok(s.RequestFriend(s.ctx, w.di.v, w.ada.ID, nil))
	s.ok(s.Block(s.ctx, ada, w.ed.ID))
	s.ok(s.CreateGroup(s.ctx, ada, "Choir"))
	must(s.SetProfileField(s.ctx, ada, osn.About, new("Alto"), &low))
	s.ok(s.SetPicture(s.ctx, ada, s.upload(w.ada, ""), low))
	w.addContent()
	w.addSecrets()
	w.addCollections()
	w.rule = must(s.AddPrecisionRule(s.ctx, ada, ruleFor(w.bo), uuid.Nil))
	w.delegation = must(s.AddPrecisionRule(s.ctx, bo, ruleFor(w.cy), w.rule))

	w.seal = read(s, w.cy, func(snap *osn.Snapshot) (osn.Effect, error) { return snap.Effect(s.ctx, raiseAll) }).Seal
	w.own = read(s, w.bo, func(snap *osn.Snapshot) (osn.List[osn.OwnObject], error) { return snap.OwnObjects(s.ctx, page) }).Items
	w.code = must(s.Authorize(s.ctx, bo, osn.CodeRequest{App: w.app, RedirectURI: redirect}, grant))
	return w
}

func ruleFor(friend member) osn.RuleTerms {
	return osn.RuleTerms{User: friend.ID, Precision: precision.Exact, Named: true, Delegable: true}
}

func (w *world) addContent() {
	w.album = w.post(w.ada, "Harvest", labels.Low, w.upload(w.ada, ""))
	w.comment = must(w.Comment(w.ctx, w.bo.v, w.album.ID, "Ripe", nil))
	w.shared = must(w.Share(w.ctx, w.bo.v, w.album.ID, osn.Post{Audience: low}))
	must(w.AddLocation(w.ctx, w.ada.v, w.album.ID, osn.Place{City: "Nitra"}, low))
	for i := range w.uploads {
		w.uploads[i] = w.upload(w.ada, "")
	}
	for range 3 {
		w.ok(w.Report(w.ctx, w.ada.v, w.post(w.bo, "Spam", labels.Low, w.upload(w.bo, "")).ID, osn.Complaint{}))
	}
	w.reports = read(w.site, w.ada, func(snap *osn.Snapshot) (osn.List[osn.Report], error) { return snap.Reports(w.ctx, page) }).Items
}

func (w *world) addCollections() {
	ada := w.ada.v
	w.singers = must(w.CreateCollection(w.ctx, ada, osn.NewCollection{Name: "singers", Audience: low, Rules: []string{`singers@ada1($f) :- group@ada1("Choir", $f)`}}))
	w.gallery = must(w.CreateCollection(w.ctx, ada, osn.NewCollection{
		Name: "gallery", Audience: low, Rules: []string{`gallery@ada1($p) :- photo@ada1($p)`, `gallery@ada1($p) :- singers@ada1($f), photo@$f($p)`},
	}))
	w.ok(w.SetCollectionRight(w.ctx, ada, w.gallery.ID, osn.RightHolder{User: w.bo.ID}, osn.GrantRight))
	w.ok(w.SetCollectionRight(w.ctx, ada, w.gallery.ID, osn.RightHolder{Group: osn.FriendsGroup}, osn.WriteRight))
	w.galleryRule = must(w.AddCollectionRules(w.ctx, w.bo.v, w.gallery.ID, `gallery@ada1($p) :- photo@bo1($p)`))[0]
	w.fixed = must(w.CreateCollection(w.ctx, ada, osn.NewCollection{
		Name: "fixed", Audience: low, Snapshot: true, Rules: []string{`fixed@ada1($p) :- [PRESERVE gallery@ada1($p)], friend@ada1(bo1)`},
	}))
	must(w.TakeSnapshot(w.ctx, ada, w.fixed.ID))
	w.kept = must(w.CreateCollection(w.ctx, ada, osn.NewCollection{Name: "kept", Audience: low, Rules: []string{`kept@ada1($p) :- fixed@ada1($p)`}}))
}

func (w *world) addSecrets() {
	signIn := func() string { return must(w.SignInByLink(w.ctx, must(w.SignInLink(w.ctx, w.cy.v)))) }
	w.session, w.otherSession, w.link = signIn(), signIn(), must(w.SignInLink(w.ctx, w.cy.v))
	w.signInID = must(w.Resume(w.ctx, signIn())).ID
	w.token = must(w.PersonalToken(w.ctx, w.cy.v, "Laptop"))
	w.tokenID = read(w.site, w.cy, func(snap *osn.Snapshot) ([]osn.Token, error) { return snap.PersonalTokens(w.ctx) })[0].ID

	must(w.Invite(w.ctx, w.ada.v, "Unused"))
	w.invitationID = read(w.site, w.ada, func(snap *osn.Snapshot) (osn.Joining, error) { return snap.Joining(w.ctx) }).Invitations[0].ID
	w.invitation = must(w.Invite(w.ctx, w.ada.v, "Flo"))

	var err error
	w.app, w.appSecret, err = w.RegisterApp(w.ctx, w.ada.v, registration, true)
	w.ok(err)
	code := must(w.Authorize(w.ctx, w.bo.v, osn.CodeRequest{App: w.app, RedirectURI: redirect}, grant))
	w.tokens = must(w.RedeemCode(w.ctx, w.app, code, redirect, ""))
}

// signedIn returns Cy's session as it is now. No failure is injected into that.
func (w *world) signedIn() osn.Session { return must(w.Resume(w.t.Context(), w.session)) }

// connected is signedIn for the app.
func (w *world) connected() osn.Viewer { return must(w.Authenticate(w.t.Context(), w.tokens.Access)) }
