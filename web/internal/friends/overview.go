package friends

import (
	"math"
	"net/url"
	"slices"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/view"
)

// The picture is a square around a lamp at the origin, with a ring for each level.
const (
	innermostRing = 34
	ringWidth     = 22
	dotSpacing    = 22
	// ringTurn is the golden angle. Each ring starts that much further round, so that few friends form no line.
	ringTurn = 2.4
	// readersListed is how many friends the overview lists by name.
	readersListed = 10
)

// Reach is how many of a member's posts each of some friends reads.
type Reach struct {
	Least, Most, Of int
	// Copies is the most shared posts that one of them may read as well.
	Copies int
	// Several says that it is of more than one friend.
	Several bool
}

func reachOf(friends []osn.Friend, owned osn.Tally) Reach {
	r := Reach{Least: owned.Posts, Of: owned.Posts, Several: len(friends) > 1}
	for _, f := range friends {
		r.Least, r.Most, r.Copies = min(r.Least, f.Reads.Posts), max(r.Most, f.Reads.Posts), max(r.Copies, f.Reads.Copies)
	}
	return r
}

// Overview is a member's friends by level and group.
type Overview struct {
	Everyone Picture
	// Groups has a picture of each group that has members.
	Groups []Picture
	// Readers are the friends who read most.
	Readers       []Row
	Owned, Public osn.Tally
}

// Picture is some friends on rings, with the most trusted nearest the lamp.
type Picture struct {
	Name, URL string
	Size      int
	// Rings go from the outside in, as they are painted.
	Rings []Ring
}

// Ring is the friends of one level.
type Ring struct {
	Level      labels.Level
	Trust, URL string
	// Edge is the radius of its outer edge.
	Edge  int
	Size  int
	Reads Reach
	// Dots stand for as many of its friends as fit.
	Dots []Dot
}

// Dot is a friend in a picture.
type Dot struct {
	view.Person
	X, Y  int
	Reads int
}

// Occupied lists the rings that have friends, from the lamp outwards.
func (p Picture) Occupied() []Ring {
	rings := slices.DeleteFunc(slices.Clone(p.Rings), func(r Ring) bool { return r.Size == 0 })
	slices.Reverse(rings)
	return rings
}

// Survey arranges all of a member's friends.
func Survey(circle osn.Circle, groups []string) Overview {
	o := Overview{Everyone: pictureOf(circle.Friends, circle.Owned, url.Values{}), Owned: circle.Owned, Public: circle.Public}
	members := byGroup(circle.Friends)
	for _, group := range audience.Groups(groups, nil) {
		if friends := members[group.Value]; len(friends) > 0 {
			picture := pictureOf(friends, circle.Owned, url.Values{"in": {group.Value}})
			picture.Name = group.Name
			o.Groups = append(o.Groups, picture)
		}
	}
	readers := slices.Clone(circle.Friends)
	slices.SortStableFunc(readers, func(a, b osn.Friend) int { return b.Reads.Posts - a.Reads.Posts })
	for _, f := range readers[:min(len(readers), readersListed)] {
		o.Readers = append(o.Readers, rowOf(f, circle.Owned))
	}
	return o
}

func byGroup(friends []osn.Friend) map[string][]osn.Friend {
	members := map[string][]osn.Friend{}
	for _, f := range friends {
		for _, group := range f.Clearance.Groups {
			members[group] = append(members[group], f)
		}
	}
	return members
}

func pictureOf(friends []osn.Friend, owned osn.Tally, filter url.Values) Picture {
	p := Picture{URL: "/friends?" + filter.Encode(), Size: len(friends)}
	var byLevel [labels.VeryHigh + 1][]osn.Friend
	for _, f := range friends {
		byLevel[f.Clearance.Level] = append(byLevel[f.Clearance.Level], f)
	}
	for level := labels.Unclassified; level.Valid(); level++ {
		filter.Set("trust", level.String())
		radius := innermostRing + ringWidth*int(labels.VeryHigh-level)
		p.Rings = append(p.Rings, Ring{
			Level: level, Trust: trust(level), URL: "/friends?" + filter.Encode(), Edge: radius + ringWidth/2,
			Size: len(byLevel[level]), Reads: reachOf(byLevel[level], owned), Dots: dots(byLevel[level], float64(radius)),
		})
	}
	return p
}

// dots spreads friends around a ring.
func dots(friends []osn.Friend, radius float64) []Dot {
	placed := make([]Dot, min(len(friends), int(2*math.Pi*radius/dotSpacing)))
	for i := range placed {
		y, x := math.Sincos(radius/ringWidth*ringTurn + 2*math.Pi*float64(i)/float64(len(placed)))
		placed[i] = Dot{view.PersonOf(&friends[i].Member), int(math.Round(x * radius)), int(math.Round(y * radius)), friends[i].Reads.Posts}
	}
	return placed
}

// Group is one of a member's groups.
type Group struct {
	audience.Option
	Size int
}

// Fixed reports whether it is the one that cannot be renamed or deleted.
func (g Group) Fixed() bool { return g.Value == osn.FriendsGroup }

// Groups counts the members of each group.
func Groups(circle osn.Circle, names []string) []Group {
	var groups []Group
	members := byGroup(circle.Friends)
	for _, option := range audience.Groups(names, nil) {
		groups = append(groups, Group{option, len(members[option.Value])})
	}
	return groups
}
