package scaletest

import (
	"testing"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func TestATreeOf100000ThatIs2000Deep(t *testing.T) {
	t.Parallel()
	s := newSite(t, testdb.New(t), 3)
	post := s.post(0)
	deepest := s.grow(post, 100_000, 2_000, labels.Unclassified)

	first := s.thread(1, post, "")
	if first.Total != 100_000 || len(first.Items) != 10_000 || first.Items[1_999].ID != deepest {
		t.Fatalf("the first page has %d of %d, or is not depth first", len(first.Items), first.Total)
	}
	if second := s.thread(1, post, first.Cursor); second.Items[0].Text != "comment number 10001" {
		t.Errorf("the second page starts at %q", second.Items[0].Text)
	}
	reply := must(s.Comment(s.ctx, s.viewers[1], deepest, "deeper still", nil))

	// One hidden comment near the top prunes the whole line.
	second := first.Items[1].ID
	s.check(s.SetAudience(s.ctx, s.viewers[2], second, osn.Audience{Level: labels.High}, nil))
	_, err := s.object(1, reply.ID)
	s.expect(err, osn.NotFound)
	if total := s.thread(1, post, "").Total; total != 100_000-1_999 {
		t.Errorf("%d are left", total)
	}

	s.check(s.Delete(s.ctx, s.viewers[0], post))
	var left int
	s.check(s.pool.QueryRow(s.ctx, `SELECT (SELECT count(*) FROM objects) + (SELECT count(*) FROM object_ids)`).Scan(&left))
	if left != 0 {
		t.Errorf("%d rows outlived the post", left)
	}
}

func TestAThreadHasAGreatestDepth(t *testing.T) {
	t.Parallel()
	s := newSite(t, testdb.New(t), 1)
	last := must(s.Comment(s.ctx, s.viewers[0], s.grow(s.post(0), 2_499, 2_499, labels.Unclassified), "the last", nil))
	_, err := s.Like(s.ctx, s.viewers[0], last.ID, nil)
	s.expect(err, osn.Limit)
}

func TestATreeHasAGreatestSizeAndDeletingMakesRoom(t *testing.T) {
	t.Parallel()
	s := newSite(t, testdb.New(t), 1)
	me, post := s.viewers[0], s.post(0)
	comment := must(s.Comment(s.ctx, me, post, "one", nil))
	must(s.pool.Exec(s.ctx, `UPDATE trees SET size = size + 199998`))

	must(s.Like(s.ctx, me, comment.ID, nil))
	must(s.Like(s.ctx, me, comment.ID, nil)) // adds nothing
	_, err := s.Like(s.ctx, me, post, nil)
	s.expect(err, osn.Limit)

	s.check(s.Delete(s.ctx, me, comment.ID))
	must(s.Like(s.ctx, me, post, nil))
	must(s.Comment(s.ctx, me, post, "two", nil))
	_, err = s.Comment(s.ctx, me, post, "three", nil)
	s.expect(err, osn.Limit)
}

func TestAChainHasAGreatestLength(t *testing.T) {
	t.Parallel()
	const longest = 128
	s := newSite(t, testdb.New(t), longest+2)
	original, last := s.chain(longest)
	if o := must(s.object(longest+1, last)); o.Text != "news" {
		t.Errorf("the last copy reads %q", o.Text)
	}
	_, err := s.Share(s.ctx, s.viewers[longest+1], last, osn.Post{Audience: friendsOnly})
	s.expect(err, osn.Limit)

	s.check(s.SetAudience(s.ctx, s.viewers[0], original, friendsOnly, new(false)))
	_, err = s.object(longest+1, last)
	s.expect(err, osn.NotFound)
}

func TestTheThreadsBelowEachCommentOfALine(t *testing.T) {
	t.Parallel()
	s := newSite(t, testdb.New(t), 1)
	post := s.post(0)
	s.grow(post, 2_000, 2_000, labels.Unclassified)
	s.read(0, func(snap *osn.Snapshot) {
		line := must(snap.Threads(s.ctx, []osn.Object{must(snap.Object(s.ctx, post))}, osn.Page{First: 2_000}))[0].Items
		for i, below := range must(snap.Threads(s.ctx, line, osn.Page{First: 1, Count: true})) {
			if below.Total != 1_999-i || below.Total > 0 && below.Items[0].ParentID != line[i].ID {
				t.Fatalf("comment %d has %d below it", i, below.Total)
			}
		}
	})
}

func TestLongTextsAreReadOnlyOnRequestAndWithinABudget(t *testing.T) {
	t.Parallel()
	s := newSite(t, testdb.New(t), 1)
	post := s.post(0)
	s.grow(post, 500, 1, labels.Unclassified)
	must(s.pool.Exec(s.ctx, `UPDATE objects SET body = repeat('🎂', 20000) WHERE parent IS NOT NULL`))
	s.read(0, func(snap *osn.Snapshot) {
		top := []osn.Object{must(snap.Object(s.ctx, post))}
		_, err := snap.Threads(s.ctx, top, osn.Page{First: 500})
		s.expect(err, osn.Limit)

		outline := must(snap.Threads(s.ctx, top, osn.Page{First: 500, Outline: true}))[0].Items
		whole := must(snap.Whole(s.ctx, outline[:100]))
		if len(outline) != 500 || outline[0].Text != "" || len(whole[99].Text) != 80_000 {
			t.Errorf("got %d, the first with %d bytes, and whole %d", len(outline), len(outline[0].Text), len(whole[99].Text))
		}
	})
}
