package graphapi

import (
	"context"
	"errors"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/graphapi/internal/disclosure"
	"github.com/lamplight/lamplight/internal/allowance"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// Crowds says how well concealing each link would hide people from one app.
type Crowds struct {
	// K holds, for each link, how many different people are behind the comments, likes,
	// locations or tags that the app could read. Someone who knew just who they are
	// would still have to choose among that many. It has no entry where there are none.
	//
	// Those under the member's posts and those under their friends' are counted apart,
	// where the app can tell them apart, and the smaller number is given.
	//
	// An app from which their owners are concealed can list no locations, so those
	// count only if its scopes let it look one up by id.
	K map[osn.Link]int
	// Partial says that there was more than could be counted. The people behind the rest are left out.
	Partial bool
}

// Crowds counts for a member in person, within the scopes and the ceiling of a grant
// that need not exist yet. What the grant conceals makes no difference. Nothing is recorded.
func (a *API) Crowds(ctx context.Context, member osn.Viewer, grant osn.Grant) (Crowds, error) {
	trial, err := a.service.TryAs(ctx, member, grant)
	if err != nil {
		return Crowds{}, err
	}
	var scopes []string
	for _, scope := range slices.Concat(append(trial.Sides(), trial.Scopes())...) {
		scopes = append(scopes, scope.Name)
	}
	findsByID, err := a.findsByID(trial)
	if err != nil {
		return Crowds{}, err
	}
	mine, friends := census{list: ownPosts}, census{list: friendsPosts}
	for _, link := range osn.AllLinks.List() {
		if link == osn.LocationOwner && !findsByID {
			continue
		}
		underMine, underFriends := a.views.disclosure.Reaches(scopes, link)
		mine.include(link, underMine)
		friends.include(link, underFriends)
	}
	for _, c := range []*census{&mine, &friends} {
		if err := c.take(ctx, a.service, trial); err != nil {
			return Crowds{}, err
		}
	}

	crowds := Crowds{K: map[osn.Link]int{}, Partial: mine.partial || friends.partial}
	for _, link := range osn.AllLinks.List() {
		one, other := mine.people[disclosure.TypeOf(link)], friends.people[disclosure.TypeOf(link)]
		if link == osn.LocationOwner { // Whose post a location is under is concealed with it.
			one, other = slices.Concat(one, other), nil
		}
		if sizes := slices.DeleteFunc([]int{different(one), different(other)}, func(n int) bool { return n == 0 }); len(sizes) > 0 {
			crowds.K[link] = slices.Min(sizes)
		}
	}
	return crowds, nil
}

// findsByID reports whether an app may look up any object, on some side of its wall.
// No other way to a location is left once its owner is concealed.
func (a *API) findsByID(app osn.Viewer) (bool, error) {
	document, err := a.parse(`query($id: ID!) { object(id: $id) { id } }`)
	if err != nil {
		return false, err
	}
	op, err := document.Ahead("")
	if err != nil {
		return false, err
	}
	covering, _ := a.grant(app).Check(a.views.disclosure.Analyse(op))
	return covering != 0, nil
}

func different(people []uuid.UUID) int {
	set := map[uuid.UUID]bool{}
	for _, person := range people {
		set[person] = true
	}
	return len(set)
}

// A census finds the people behind what hangs under the newest posts of a list.
type census struct {
	list  func(context.Context, *osn.Snapshot, osn.Page) (osn.List[osn.Object], error)
	types []labels.Type // those that are counted

	people  map[labels.Type][]uuid.UUID // with repeats
	partial bool
}

func ownPosts(ctx context.Context, s *osn.Snapshot, page osn.Page) (osn.List[osn.Object], error) {
	me, err := s.Me(ctx)
	if err != nil {
		return osn.List[osn.Object]{}, err
	}
	walls, err := s.Walls(ctx, []osn.Member{me}, labels.AllTypes, page)
	if err != nil {
		return osn.List[osn.Object]{}, err
	}
	return walls[0], nil
}

func friendsPosts(ctx context.Context, s *osn.Snapshot, page osn.Page) (osn.List[osn.Object], error) {
	return s.Feed(ctx, labels.AllTypes, false, page)
}

func (c *census) include(link osn.Link, reached bool) {
	if reached {
		c.types = append(c.types, disclosure.TypeOf(link))
	}
}

// censusPage is how many posts one snapshot reads. What was counted stays if a later one runs out of rows.
const censusPage = 25

func (c *census) take(ctx context.Context, service *osn.Service, app osn.Viewer) error {
	c.people = map[labels.Type][]uuid.UUID{}
	rows := allowance.AtLeast(limits.CrowdRows)
	page, more := osn.Page{First: censusPage, Outline: true}, len(c.types) > 0
	for read := 0; more && read < limits.CrowdPosts; read += censusPage {
		var (
			posts osn.List[osn.Object]
			found census
		)
		metered := rows.In(ctx)
		err := service.Read(metered, app, func(s *osn.Snapshot) (err error) {
			if posts, err = c.list(metered, s, page); err == nil {
				found, err = c.under(metered, s, posts.Items)
			}
			return err
		})
		if errors.Is(err, allowance.ErrSpent) {
			break
		} else if err != nil {
			return err
		}
		for t, people := range found.people {
			c.people[t] = append(c.people[t], people...)
		}
		c.partial, page.After, more = c.partial || found.partial, posts.Cursor, posts.More
	}
	c.partial = c.partial || more
	return nil
}

// under returns the findings under some posts.
func (c *census) under(ctx context.Context, s *osn.Snapshot, posts []osn.Object) (census, error) {
	found := census{people: map[labels.Type][]uuid.UUID{}}
	threads, err := s.Threads(ctx, posts, osn.Page{First: limits.ThreadPage, Outline: true})
	if err != nil {
		return census{}, err
	}
	var counted []osn.Object
	for _, thread := range threads {
		found.partial = found.partial || thread.More
		counted = append(counted, slices.DeleteFunc(thread.Items, func(o osn.Object) bool { return !slices.Contains(c.types, o.Type) })...)
	}
	owners, err := s.Owners(ctx, counted)
	for i, owner := range owners {
		if t := counted[i].Type; owner != nil {
			found.people[t] = append(found.people[t], owner.ID)
		}
	}
	return found, err
}
