package faulttest

import (
	"context"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// A readCase is a [useCase] of a snapshot.
type readCase struct {
	method string
	reader member
	call   func(*osn.Snapshot) outcome
}

func snapshotCases(ctx context.Context, w *world) []readCase {
	people, objs := []osn.Member{w.ada.Member, w.bo.Member}, []osn.Object{w.album, w.comment, w.shared}
	return []readCase{
		{"Me", w.bo, func(s *osn.Snapshot) outcome { return of(s.Me(ctx)) }},
		{"Member", w.bo, func(s *osn.Snapshot) outcome { return of(s.Member(ctx, w.ada.ID)) }},
		{"MemberByHandle", w.bo, func(s *osn.Snapshot) outcome { return of(s.MemberByHandle(ctx, "ada1")) }},
		{"People", w.bo, func(s *osn.Snapshot) outcome { return of(s.People(ctx, "ada", page)) }},
		{"Profiles", w.bo, func(s *osn.Snapshot) outcome { return of(s.Profiles(ctx, people)) }},
		{"Pictures", w.bo, func(s *osn.Snapshot) outcome { return of(s.Pictures(ctx, people)) }},
		{"Friends", w.bo, func(s *osn.Snapshot) outcome { return of(s.Friends(ctx, people, page)) }},
		{"Clearances", w.bo, func(s *osn.Snapshot) outcome { return of(s.Clearances(ctx, people)) }},
		{"FriendRequests", w.ada, func(s *osn.Snapshot) outcome { return of(s.FriendRequests(ctx, page)) }},
		{"SentFriendRequests", w.di, func(s *osn.Snapshot) outcome { return of(s.SentFriendRequests(ctx, page)) }},
		{"Blocked", w.ada, func(s *osn.Snapshot) outcome { return of(s.Blocked(ctx, page)) }},
		{"BlockedByHandle", w.ada, func(s *osn.Snapshot) outcome { return of(s.BlockedByHandle(ctx, "ed")) }},
		{"Settings", w.ada, func(s *osn.Snapshot) outcome { return of(s.Settings(ctx)) }},
		{"Circle", w.ada, func(s *osn.Snapshot) outcome { return of(s.Circle(ctx, osn.FriendFilter{})) }},
		{"Tie", w.ada, func(s *osn.Snapshot) outcome { return of(s.Tie(ctx, w.bo.Member)) }},
		{"Effect", w.ada, func(s *osn.Snapshot) outcome { return of(s.Effect(ctx, raiseAll)) }},
		{"PrecisionRules", w.bo, func(s *osn.Snapshot) outcome { return of(s.PrecisionRules(ctx)) }},
		{"Delegations", w.ada, func(s *osn.Snapshot) outcome { return of(s.Delegations(ctx, page)) }},
		{"PassableRules", w.cy, func(s *osn.Snapshot) outcome { return of(s.PassableRules(ctx, page)) }},
		{"PassableRule", w.cy, func(s *osn.Snapshot) outcome { return of(s.PassableRule(ctx, w.delegation)) }},
		{"Reach", w.ada, func(s *osn.Snapshot) outcome { return of(s.Reach(ctx, osn.Plan{Audience: low, Of: w.album.ID})) }},
		{"Label", w.ada, func(s *osn.Snapshot) outcome { return of(s.Label(ctx, w.album.ID)) }},
		{"Verdicts", w.ada, func(s *osn.Snapshot) outcome { return of(s.Verdicts(ctx, w.album.ID, people)) }},

		{"Object", w.bo, func(s *osn.Snapshot) outcome { return of(s.Object(ctx, w.comment.ID)) }},
		{"Whole", w.bo, func(s *osn.Snapshot) outcome { return of(s.Whole(ctx, objs)) }},
		{"WallPosts", w.bo, func(s *osn.Snapshot) outcome { return of(s.WallPosts(ctx, people, w.album.ID)) }},
		{"Parents", w.bo, func(s *osn.Snapshot) outcome { return of(s.Parents(ctx, objs)) }},
		{"Sources", w.bo, func(s *osn.Snapshot) outcome { return of(s.Sources(ctx, objs)) }},
		{"Owners", w.bo, func(s *osn.Snapshot) outcome { return of(s.Owners(ctx, objs)) }},
		{"Authors", w.bo, func(s *osn.Snapshot) outcome { return of(s.Authors(ctx, objs)) }},
		{"OriginalOwners", w.bo, func(s *osn.Snapshot) outcome { return of(s.OriginalOwners(ctx, objs)) }},
		{"Options", w.bo, func(s *osn.Snapshot) outcome { return of(s.Options(ctx, objs)) }},
		{"PostIDs", w.bo, func(s *osn.Snapshot) outcome { return of(s.PostIDs(ctx, objs)) }},
		{"Dependents", w.bo, func(s *osn.Snapshot) outcome { return of(s.Dependents(ctx, objs, labels.Comment, page)) }},
		{"Threads", w.bo, func(s *osn.Snapshot) outcome { return of(s.Threads(ctx, objs, page)) }},
		{"Walls", w.bo, func(s *osn.Snapshot) outcome { return of(s.Walls(ctx, people, labels.AllTypes, page)) }},
		{"Feed", w.bo, func(s *osn.Snapshot) outcome { return of(s.Feed(ctx, labels.AllTypes, true, page)) }},
		{"Search", w.bo, func(s *osn.Snapshot) outcome { return of(s.Search(ctx, "harvest", page)) }},
		{"Whereabouts", w.bo, func(s *osn.Snapshot) outcome { return of(s.Whereabouts(ctx, osn.PlaceFilter{}, page)) }},
		{"PreviewLocations", w.ada, func(s *osn.Snapshot) outcome { return of(s.PreviewLocations(ctx, w.bo.ID, page)) }},
		{"Notifications", w.ada, func(s *osn.Snapshot) outcome { return of(s.Notifications(ctx, page)) }},
		{"Unread", w.ada, func(s *osn.Snapshot) outcome { return of(s.Unread(ctx)) }},
		{"OwnObjects", w.bo, func(s *osn.Snapshot) outcome { return of(s.OwnObjects(ctx, page)) }},
		{"OwnMedia", w.bo, func(s *osn.Snapshot) outcome { return of(s.OwnMedia(ctx, w.own)) }},
		{"OwnAudiences", w.bo, func(s *osn.Snapshot) outcome { return of(s.OwnAudiences(ctx, w.own)) }},

		{"Collection", w.bo, func(s *osn.Snapshot) outcome { return of(s.Collection(ctx, w.gallery.ID)) }},
		{"Collections", w.bo, func(s *osn.Snapshot) outcome { return of(s.Collections(ctx, people, page)) }},
		{"Contributions", w.bo, func(s *osn.Snapshot) outcome { return of(s.Contributions(ctx, page)) }},
		{"CollectionRights", w.bo, func(s *osn.Snapshot) outcome { return of(s.CollectionRights(ctx, []osn.Collection{w.gallery})) }},
		{"CollectionRules", w.bo, func(s *osn.Snapshot) outcome { return of(s.CollectionRules(ctx, []osn.Collection{w.gallery})) }},
		{"CollectionItems", w.bo, func(s *osn.Snapshot) outcome { return of(s.CollectionItems(ctx, []osn.Collection{w.kept}, page)) }},
		{"CollectionPeople", w.ada, func(s *osn.Snapshot) outcome { return of(s.CollectionPeople(ctx, []osn.Collection{w.singers}, page)) }},
		{"WhyInCollection", w.bo, func(s *osn.Snapshot) outcome { return of(s.WhyInCollection(ctx, w.gallery, w.album.ID)) }},
		{"PreviewCollectionRule", w.bo, func(s *osn.Snapshot) outcome {
			return of(s.PreviewCollectionRule(ctx, w.gallery, `gallery@ada1($p) :- comment@ada1($p, $f)`, 1))
		}},
		{"MyCollectionRules", w.ada, func(s *osn.Snapshot) outcome { return of(s.MyCollectionRules(ctx)) }},

		{"OwnReports", w.ada, func(s *osn.Snapshot) outcome { return of(s.OwnReports(ctx)) }},
		{"Reports", w.ada, func(s *osn.Snapshot) outcome { return of(s.Reports(ctx, page)) }},
		{"AdminsAndSuspended", w.ada, func(s *osn.Snapshot) outcome { return of(s.AdminsAndSuspended(ctx)) }},
		{"Joining", w.ada, func(s *osn.Snapshot) outcome { return of(s.Joining(ctx)) }},
		{"SignIns", w.cy, func(s *osn.Snapshot) outcome { return of(s.SignIns(ctx)) }},
		{"PersonalTokens", w.cy, func(s *osn.Snapshot) outcome { return of(s.PersonalTokens(ctx)) }},
		{"OwnApps", w.ada, func(s *osn.Snapshot) outcome { return of(s.OwnApps(ctx)) }},
		{"App", w.bo, func(s *osn.Snapshot) outcome { return of(s.App(ctx, w.app)) }},
		{"AppUsage", w.ada, func(s *osn.Snapshot) outcome { return of(s.AppUsage(ctx, w.app)) }},
		{"Connections", w.bo, func(s *osn.Snapshot) outcome { return of(s.Connections(ctx)) }},
		{"AppRequests", w.bo, func(s *osn.Snapshot) outcome { return of(s.AppRequests(ctx, w.app)) }},
	}
}
