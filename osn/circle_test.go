package osn_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func (m *member) circle(filter osn.FriendFilter) (circle osn.Circle) {
	m.s.ok(m.s.Read(m.s.ctx, m.v, func(snap *osn.Snapshot) (err error) {
		circle, err = snap.Circle(m.s.ctx, filter)
		return err
	}))
	return circle
}

func (m *member) effectOf(change osn.AccessChange) (effect osn.Effect) {
	m.s.ok(m.s.Read(m.s.ctx, m.v, func(snap *osn.Snapshot) (err error) {
		effect, err = snap.Effect(m.s.ctx, change)
		return err
	}))
	return effect
}

// circleSight holds the posts that someone sees, and whether each is a copy.
type circleSight map[uuid.UUID]bool

func (m *member) sightOfWall(owner *member, copies circleSight) circleSight {
	seen := circleSight{}
	m.s.ok(m.s.Read(m.s.ctx, m.v, func(snap *osn.Snapshot) error {
		walls, err := snap.Walls(m.s.ctx, []osn.Member{owner.Member}, labels.AllTypes, osn.Page{First: 100})
		m.s.ok(err)
		for _, post := range walls[0].Items {
			seen[post.ID] = copies[post.ID]
		}
		return nil
	}))
	return seen
}

// beyond tallies what seen has and other lacks, and adds it to all.
func (seen circleSight) beyond(other, all circleSight) (t osn.Tally) {
	for id, isCopy := range seen {
		if _, both := other[id]; both {
			continue
		}
		if all[id] = isCopy; isCopy {
			t.Copies++
		} else {
			t.Posts++
		}
	}
	return t
}

type circleDice struct {
	*rand.Rand
	names []string
}

func (d circleDice) level() labels.Level { return labels.Level(d.IntN(6)) }
func (d circleDice) types() labels.Types { return labels.Types(d.Uint32() | d.Uint32()) }

func (d circleDice) groups() []string {
	return slices.DeleteFunc(slices.Clone(d.names), func(string) bool { return d.IntN(2) == 0 })
}

func (d circleDice) audience() osn.Audience {
	if level := d.level(); level != labels.Unclassified {
		return audience(level, d.groups()...)
	}
	return everyone
}

func (d circleDice) change(friends []*member) osn.AccessChange {
	change := osn.AccessChange{Join: d.groups(), LeaveOthers: d.IntN(2) == 0}
	if d.IntN(3) > 0 {
		change.Level = new(d.level())
	}
	if d.IntN(3) == 0 {
		change.Types = new(d.types())
	}
	if d.IntN(4) == 0 {
		change.Matching = &osn.FriendFilter{Group: d.names[d.IntN(len(d.names))]}
	}
	for range 2 {
		change.Friends = append(change.Friends, friends[d.IntN(len(friends))].ID)
	}
	return change
}

// circleWorld gives Ines posts, wall posts, and copies of her own posts and of
// others', whose levels have risen since. It returns the copies.
func circleWorld(ines *member, friends []*member, d circleDice) circleSight {
	s, copies := ines.s, circleSight{}
	for _, name := range d.names[1:] {
		s.ok(s.CreateGroup(s.ctx, ines.v, name))
	}
	s.ok(s.SetWallWriters(s.ctx, ines.v, everyone))
	ines.befriends(friends...)
	for i, friend := range friends {
		friend.befriends(friends[:i/2]...)
		for range 2 {
			s.made(s.Post(s.ctx, ines.v, osn.Post{Type: labels.Text, Text: "hello", Audience: d.audience()}))
			s.ok(errorOf(s.SetClearance(s.ctx, ines.v, friend.ID, osn.Clearance{Level: d.level(), Types: d.types(), Groups: d.groups()})))
			s.made(s.WriteOnWall(s.ctx, friend.v, ines.ID, osn.WallPost{Text: "hello"}))
		}
		for owner, raised := range map[*member]osn.Audience{friend: allFriends, ines: d.audience()} {
			source := s.made(s.Post(s.ctx, owner.v, osn.Post{Type: labels.Text, Text: "pass it on", Audience: everyone, Shareable: true}))
			shared := audience(labels.VeryLow, osn.FriendsGroup, d.names[1+i%3])
			copies[s.made(s.Share(s.ctx, ines.v, source.ID, osn.Post{Audience: shared})).ID] = true
			s.ok(s.SetAudience(s.ctx, owner.v, source.ID, raised, nil))
		}
	}
	return copies
}

func TestCountsAreWhatFriendsThenSee(t *testing.T) {
	s := newSite(t)
	d := circleDice{rand.New(rand.NewPCG(4, 1)), []string{osn.FriendsGroup, "Family", "Choir", "Work"}}
	ines := s.member("ines")
	var friends []*member
	for i := range 6 {
		friends = append(friends, s.member(fmt.Sprint("friend", i)))
	}
	copies := circleWorld(ines, friends, d)

	agree := func(what string, told, seen osn.Tally) {
		t.Helper()
		if told.Posts != seen.Posts || told.Copies < seen.Copies {
			t.Fatalf("%s: told %+v, but it is %+v", what, told, seen)
		}
	}
	look := func() map[uuid.UUID]circleSight {
		sights := map[uuid.UUID]circleSight{}
		for _, f := range ines.circle(osn.FriendFilter{}).Friends {
			sights[f.ID] = s.member(f.Handle).sightOfWall(ines, copies)
			agree(f.Handle+" reads", f.Reads, sights[f.ID].beyond(nil, circleSight{}))
		}
		return sights
	}
	agree("a stranger reads", ines.circle(osn.FriendFilter{}).Public, s.member("vera").sightOfWall(ines, copies).beyond(nil, circleSight{}))

	before, moved := look(), circleSight{}
	for round := range 40 {
		change := d.change(friends)
		if round%13 == 12 {
			last := len(d.names) - 1
			change, d.names = osn.AccessChange{DeleteGroup: d.names[last]}, d.names[:last]
		}
		effect := ines.effectOf(change)
		s.ok(s.ChangeAccess(s.ctx, ines.v, change, effect.Seal))

		after, opened, closed := look(), circleSight{}, circleSight{}
		for _, f := range ines.circle(osn.FriendFilter{}).Friends {
			told := osn.FriendEffect{After: f.Clearance}
			if i := slices.IndexFunc(effect.Friends, func(e osn.FriendEffect) bool { return e.ID == f.ID }); i >= 0 {
				told = effect.Friends[i]
			}
			same(s, f.Clearance, told.After)
			agree(fmt.Sprint("round ", round, " opens to ", f.Handle), told.Opens, after[f.ID].beyond(before[f.ID], opened))
			agree(fmt.Sprint("round ", round, " closes to ", f.Handle), told.Closes, before[f.ID].beyond(after[f.ID], closed))
		}
		agree("opens in all", effect.Opens, opened.beyond(nil, moved))
		agree("closes in all", effect.Closes, closed.beyond(nil, moved))
		before = after
	}
	if all := moved.beyond(nil, circleSight{}); all.Posts < 10 || all.Copies < 5 {
		t.Errorf("only %+v were ever opened or closed, which proves little", all)
	}
}

func TestADeletedGroupClosesAWallPostToItsWriter(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	ines.befriends(omar)
	s.ok(s.CreateGroup(s.ctx, ines.v, "Choir"))
	s.ok(s.SetWallWriters(s.ctx, ines.v, everyone))
	s.ok(errorOf(s.SetClearance(s.ctx, ines.v, omar.ID, cleared(labels.Medium, "Choir"))))
	s.made(s.WriteOnWall(s.ctx, omar.v, ines.ID, osn.WallPost{Text: "hello"}))
	s.ok(errorOf(s.SetClearance(s.ctx, ines.v, omar.ID, cleared(labels.Medium))))

	effect := ines.effectOf(osn.AccessChange{DeleteGroup: "choir"})
	same(s, len(effect.Friends), 1)
	same(s, effect.Closes, osn.Tally{Posts: 1})
}

func TestOnlyAMemberInPersonReachesTheirCircle(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	ines.befriends(omar)
	change := osn.AccessChange{Friends: []uuid.UUID{omar.ID}, Level: new(labels.VeryHigh)}
	looking, err := s.ViewAs(s.ctx, ines.v, omar.ID)
	s.ok(err)

	s.fails(osn.Denied, s.ChangeAccess(s.ctx, looking, change, ines.effectOf(change).Seal))
	s.ok(s.Read(s.ctx, looking, func(snap *osn.Snapshot) error {
		s.fails(osn.Denied, errorOf(snap.Circle(s.ctx, osn.FriendFilter{})))
		s.fails(osn.Denied, errorOf(snap.Effect(s.ctx, change)))
		s.fails(osn.Denied, errorOf(snap.Tie(s.ctx, omar.Member)))
		return nil
	}))
}

// BenchmarkCircle has 5,000 friends and 10,000 posts, a tenth of them by friends.
// Each has a random level and two random groups out of twelve.
func BenchmarkCircle(b *testing.B) {
	ctx, pool := b.Context(), testdb.New(b)
	service := osn.New(pool)
	check := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	check(errorOf(service.AddMember(ctx, osn.NewMember{Handle: "ines"})))
	check(errorOf(pool.Exec(ctx, `
		SELECT setseed(0);
		INSERT INTO users (public_id, origin, handle, name, words)
		SELECT gen_random_uuid(), 'loaded', 'f' || n, md5(n::text), '{}' FROM generate_series(1, 5000) n;
		INSERT INTO groups SELECT 1, n, n, n FROM generate_series(1, 11) n;
		INSERT INTO clearances SELECT 1, id, 1, 3, 255 FROM users WHERE id > 1;
		INSERT INTO clearances SELECT id, 1, (1 << floor(random() * 12)::int) | (1 << floor(random() * 12)::int), floor(random() * 6), 255 FROM users WHERE id > 1;
		INSERT INTO objects (wall, owner, author, created_at, groups, public_id, level, type)
		SELECT 1, 1, CASE WHEN n <= 1000 THEN n + 1 ELSE 1 END, now(), (1 << floor(random() * 12)::int) | (1 << floor(random() * 12)::int),
		       gen_random_uuid(), 1 + floor(random() * 5), CASE WHEN n <= 1000 THEN 3 ELSE floor(random() * 3) END
		FROM generate_series(1, 10000) n;
		ANALYZE`)))
	ines, err := service.ActAs(ctx, "ines")
	check(err)

	b.Run("read", func(b *testing.B) {
		for b.Loop() {
			check(service.Read(ctx, ines, func(snap *osn.Snapshot) error { return errorOf(snap.Circle(ctx, osn.FriendFilter{})) }))
		}
	})
	b.Run("ask and change all", func(b *testing.B) {
		for level := labels.Low; b.Loop(); level ^= 1 {
			change, effect := osn.AccessChange{Matching: &osn.FriendFilter{}, Level: &level}, osn.Effect{}
			check(service.Read(ctx, ines, func(snap *osn.Snapshot) (err error) {
				effect, err = snap.Effect(ctx, change)
				return err
			}))
			check(service.ChangeAccess(ctx, ines, change, effect.Seal))
		}
	})
}
