package resolve

import (
	"context"
	"slices"
	"strings"

	"github.com/google/uuid"
	graphql "github.com/graph-gophers/graphql-go"

	"github.com/lamplight/lamplight/osn"
)

// user resolves the type User.
type user struct {
	ID           graphql.ID
	Handle, Name string
	Clearance    *clearance
	Groups       *[]string

	run     *run
	index   int // among the users at its place
	profile osn.Profile
}

func (l loader) users(ctx context.Context, p *place, members []osn.Member) ([]*user, error) {
	if len(members) == 0 {
		return nil, nil
	}
	all, members, users := distinct(members, func(m osn.Member) uuid.UUID { return m.ID }, func(i int, m osn.Member) *user {
		return &user{ID: idOf(m.ID), Handle: m.Handle, Name: m.Name, run: p.run, index: i}
	})
	if slices.ContainsFunc(p.below, isProfileField) {
		profiles, err := l.snapshot.Profiles(ctx, members)
		if err != nil {
			return nil, err
		}
		for i, profile := range profiles {
			users[i].profile = profile
		}
	}
	for _, field := range p.below {
		if err := l.userField(ctx, field, members, users); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func isProfileField(p *place) bool {
	switch osn.ProfileField(strings.ToUpper(p.name)) {
	case osn.About, osn.Birthday, osn.Age, osn.Gender, osn.Region, osn.Languages, osn.Hobbies, osn.Education, osn.Work, osn.Relationship:
		return true
	}
	return false
}

func (l loader) userField(ctx context.Context, p *place, members []osn.Member, users []*user) error {
	s := l.snapshot
	switch p.name {
	case "friends":
		return connect(ctx, p, l.users, func(page osn.Page) ([]osn.List[osn.Member], error) {
			return s.Friends(ctx, members, page)
		})
	case "posts":
		return connect(ctx, p, l.objects, func(page osn.Page) ([]osn.List[osn.Object], error) {
			return s.Walls(ctx, members, p.types(), page)
		})
	case "post":
		return p.settle(follow(ctx, p, l.objects, func() ([]*osn.Object, error) {
			id, err := parseID("id", p.arguments["id"].Text)
			if err != nil {
				return nil, err
			}
			return s.WallPosts(ctx, members, id)
		}))
	case "collections":
		return connect(ctx, p, l.collections, func(page osn.Page) ([]osn.List[osn.Collection], error) {
			return s.Collections(ctx, members, page)
		})
	case "collection":
		return p.settle(follow(ctx, p, l.collections, func() ([]*osn.Collection, error) { return l.collectionOfEach(ctx, p, members) }))
	case "clearance":
		clearances, err := s.Clearances(ctx, members)
		for i, c := range clearances {
			users[i].Clearance = clearanceOf(c)
		}
		return err
	case "groups":
		return l.ownGroups(ctx, members, users)
	}
	return nil
}

// ownGroups gives the viewer their groups, if they are among members.
func (l loader) ownGroups(ctx context.Context, members []osn.Member, users []*user) error {
	me, err := l.snapshot.Me(ctx)
	i := slices.IndexFunc(members, func(m osn.Member) bool { return m.ID == me.ID })
	if err != nil || i < 0 {
		return err
	}
	settings, err := l.snapshot.Settings(ctx)
	users[i].Groups = &settings.Groups
	return err
}

func (u *user) entry(field osn.ProfileField) *string { return u.run.text(u.profile[field].Value) }

func (u *user) About() *string        { return u.entry(osn.About) }
func (u *user) Birthday() *string     { return u.entry(osn.Birthday) }
func (u *user) Age() *string          { return u.entry(osn.Age) }
func (u *user) Gender() *string       { return u.entry(osn.Gender) }
func (u *user) Region() *string       { return u.entry(osn.Region) }
func (u *user) Languages() *string    { return u.entry(osn.Languages) }
func (u *user) Hobbies() *string      { return u.entry(osn.Hobbies) }
func (u *user) Education() *string    { return u.entry(osn.Education) }
func (u *user) Work() *string         { return u.entry(osn.Work) }
func (u *user) Relationship() *string { return u.entry(osn.Relationship) }

func (u *user) Friends(ctx context.Context, _ pageArgs) (*connection[user], error) {
	return loaded[*connection[user]](ctx, u.index)
}

func (u *user) Posts(ctx context.Context, _ postsArgs) (*connection[object], error) {
	return loaded[*connection[object]](ctx, u.index)
}

func (u *user) Post(ctx context.Context, _ struct{ ID graphql.ID }) (*object, error) {
	return loaded[*object](ctx, u.index)
}
