package web_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// fillThread puts "Comment 1" to "Comment n" below post, in chains of the given depth,
// and returns the id of the last. It writes the rows itself, as osn would take a minute.
func (s *site) fillThread(post osn.Object, n, depth int) (last uuid.UUID) {
	check(s.pool.QueryRow(s.t.Context(), `
		WITH made AS (
			INSERT INTO objects (id, public_id, wall, root, parent, owner, author, level, type, groups, body, created_at)
			SELECT 1000000 + i, gen_random_uuid(), wall, id, CASE WHEN (i - 1) % $3 = 0 THEN id ELSE 1000000 + i - 1 END,
				owner, owner, 0, $4, 1, 'Comment ' || i, created_at + i * interval '1 microsecond'
			FROM objects, generate_series(1, $2::int) i WHERE public_id = $1
			RETURNING public_id, wall, id
		), listed AS (
			INSERT INTO object_ids (public_id, wall, object_id) SELECT * FROM made
		)
		SELECT public_id FROM made ORDER BY id DESC LIMIT 1`, post.ID, n, depth, int(labels.Comment)).Scan(&last))
	return last
}

func TestThread2000Deep(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	m := s.join("Walt")
	post := m.publish("Top", forFriends)
	path, last := pathOf(post), s.fillThread(post, 2000, 2000).String()
	var want []string
	for i := range 2000 {
		want = append(want, fmt.Sprint("Comment ", i+1))
	}

	first := m.get(path).has("indent-4").lacks("indent-5", "Earlier comments")
	if got := slices.DeleteFunc(first.texts(), func(text string) bool { return text == "Top" }); !slices.Equal(got, want) {
		t.Errorf("the pages hold %d comments, want all %d in order", len(got), len(want))
	}
	m.get(path+"?page=99").says("Comments, page 20", "Comment 2000").lacks("indent-0", "More comments")

	sent := m.post(path+"/comments", form("text", "Deepest", "audience", "thread", "reply", last))
	_, anchor, _ := strings.Cut(sent.header.Get("Location"), "#")
	sent.follow().says("Comments, page 21", "Deepest").has(`<article class="comment" id="` + anchor + `"`)
	m.get(path+"?comment="+last).says("Comments, page 20", "More comments")
}

func TestThreadLongerThanOSNListsAtOnce(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	m := s.join("Walt")
	post := m.publish("Top", forFriends)
	page := m.get(pathOf(post) + "?comment=" + s.fillThread(post, 10_004, 3).String()).says("Comments, page 101")

	if got, want := page.texts(), []string{"Top", "Comment 10001", "Comment 10002", "Comment 10003", "Comment 10004"}; !slices.Equal(got, want) {
		t.Errorf("the last page holds %q, want %q", got, want)
	}
	if got, want := page.find(`indent-(\d)`), []string{"1", "2", "0", "1"}; !slices.Equal(got, want) {
		t.Errorf("its indents are %q, want %q", got, want)
	}
}
