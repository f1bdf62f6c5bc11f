package scaletest

import (
	"bytes"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/mediatest"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
)

// pile runs an INSERT in which $1 is a member's key, and n takes so many keys that no member has.
func (s *site) pile(member, count int, insert string) {
	var key int64
	s.check(s.pool.QueryRow(s.ctx, `SELECT user_id FROM user_ids WHERE public_id = $1`, s.members[member].ID).Scan(&key))
	must(s.pool.Exec(s.ctx, insert+` FROM generate_series(-$2::int, -1) n`, key, count))
}

func TestAMemberHasAGreatestNumberOfFriends(t *testing.T) {
	t.Parallel()
	s := newSite(t, testdb.New(t), 5)
	me := s.viewers[0]
	s.check(s.RequestFriend(s.ctx, me, s.members[4].ID, nil))
	s.pile(0, limits.Friends-2, `INSERT INTO clearances SELECT $1::bigint, n, 1, 3, 255`)
	s.befriend(0, 2)

	s.expect(s.RequestFriend(s.ctx, me, s.members[3].ID, nil), osn.Limit)
	s.check(s.RequestFriend(s.ctx, s.viewers[3], s.members[0].ID, nil))
	_, err := s.AcceptFriend(s.ctx, me, s.members[3].ID, nil)
	s.expect(err, osn.Limit)
	_, err = s.AcceptFriend(s.ctx, s.viewers[4], s.members[0].ID, nil)
	s.expect(err, osn.Limit)

	// All else works, and the refused request still stands.
	s.check(s.RequestFriend(s.ctx, me, s.members[1].ID, nil))
	must(s.SetClearance(s.ctx, me, s.members[1].ID, osn.Clearance{Level: friendsOnly.Level, Groups: friendsOnly.Groups}))
	s.check(s.RemoveFriend(s.ctx, me, s.members[2].ID))
	must(s.AcceptFriend(s.ctx, s.viewers[4], s.members[0].ID, nil))
}

func TestAMemberHasAGreatestNumberOfOpenRequests(t *testing.T) {
	t.Parallel()
	s := newSite(t, testdb.New(t), 5)
	ask := func(from, to int) error { return s.RequestFriend(s.ctx, s.viewers[from], s.members[to].ID, nil) }
	s.pile(0, limits.FriendRequests-1, `INSERT INTO friend_requests (sender, recipient) SELECT $1::bigint, n`)
	s.check(ask(0, 2))
	s.check(ask(0, 2)) // adds nothing
	s.expect(ask(0, 3), osn.Limit)
	s.check(ask(4, 0))
	s.check(ask(0, 4)) // accepts
	s.check(s.DropFriendRequest(s.ctx, s.viewers[0], s.members[2].ID))
	s.check(ask(0, 3))
}

func TestAMemberHasAGreatestNumberOfBlocks(t *testing.T) {
	t.Parallel()
	s := newSite(t, testdb.New(t), 4)
	block := func(from, to int) error { return s.Block(s.ctx, s.viewers[from], s.members[to].ID) }
	s.pile(0, limits.Blocks-1, `INSERT INTO blocks SELECT $1::bigint, n, true`)
	s.check(block(3, 0)) // counts against the other
	s.check(block(0, 1))
	s.check(block(0, 1)) // adds nothing
	s.expect(block(0, 2), osn.Limit)
	s.check(s.Unblock(s.ctx, s.viewers[0], s.members[1].ID))
	s.check(block(0, 2))
}

func TestAMemberSharesAPostOnlySoOften(t *testing.T) {
	t.Parallel()
	s := newSite(t, testdb.New(t), 3)
	share := func(member int, id uuid.UUID) (osn.Object, error) {
		return s.Share(s.ctx, s.viewers[member], id, osn.Post{Audience: friendsOnly, Shareable: true})
	}
	original, first := s.chain(1)
	for range limits.Copies - 1 {
		must(share(1, original))
	}
	_, err := share(1, original)
	s.expect(err, osn.Limit)
	_, err = share(1, must(share(2, first)).ID)
	s.expect(err, osn.Limit)
	must(share(1, s.post(0)))
}

func TestEachMemberHasSoMuchRoomForFilesOnAWall(t *testing.T) {
	t.Parallel()
	s := newSite(t, testdb.New(t), 2)
	photo := func(member int) []uuid.UUID {
		return []uuid.UUID{must(s.Upload(s.ctx, s.viewers[member], bytes.NewReader(mediatest.JPEG(mediatest.Picture(8, 4), 1)), "")).ID}
	}
	first := must(s.Post(s.ctx, s.viewers[0], osn.Post{Media: photo(0), Audience: friendsOnly}))
	must(s.pool.Exec(s.ctx, `UPDATE media SET bytes = $1`, int64(limits.PostedBytes)))

	second := osn.Post{Media: photo(0), Audience: friendsOnly}
	_, err := s.Post(s.ctx, s.viewers[0], second)
	s.expect(err, osn.Limit)
	s.post(0)
	must(s.WriteOnWall(s.ctx, s.viewers[1], s.members[0].ID, osn.WallPost{Media: photo(1)}))
	s.check(s.Delete(s.ctx, s.viewers[0], first.ID))
	must(s.Post(s.ctx, s.viewers[0], second))
}

func TestOneMemberCannotFloodAnotherWithNotifications(t *testing.T) {
	t.Parallel()
	s := newSite(t, testdb.New(t), 3)
	post := s.post(1)
	told := func(want int) {
		t.Helper()
		var got int
		s.check(s.pool.QueryRow(s.ctx, `SELECT count(*) FROM notifications WHERE kind IN ('COMMENTED', 'TAGGED')`).Scan(&got))
		if got != want {
			t.Errorf("%d notifications, want %d", got, want)
		}
	}
	must(s.pool.Exec(s.ctx, `DELETE FROM notifications`))
	s.pile(1, limits.UnreadFromOne-1, `INSERT INTO notifications (recipient, actor, object, kind)
		SELECT $1::bigint, (SELECT user_id FROM user_handles WHERE handle = 'm0'), gen_random_uuid(), 'LIKED'`)
	must(s.Comment(s.ctx, s.viewers[0], post, "the last to be announced", nil))
	must(s.Comment(s.ctx, s.viewers[0], post, "one too many", nil))
	told(1)
	must(s.Comment(s.ctx, s.viewers[2], post, "from someone else", nil))
	tag := must(s.Tag(s.ctx, s.viewers[0], post, s.members[1].ID, friendsOnly.Level))
	told(3)
	s.check(s.MarkRead(s.ctx, s.viewers[1], tag.CreatedAt.AddDate(0, 0, 1)))
	must(s.Comment(s.ctx, s.viewers[0], post, "once those are read", nil))
	told(4)
}
