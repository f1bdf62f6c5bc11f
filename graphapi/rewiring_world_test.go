package graphapi_test

import (
	"cmp"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/graphapi/internal/disclosure"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// viewsWithLabels is what an operator might serve, who lets apps read audiences.
var viewsWithLabels = disclosure.Builtin + "\nmy_labels(*) :- Label{object, level, groups, shareable}.\n"

// The objects of a wiredWorld, as indexes of its made. The member whose app asks is ada,
// bo and cy are her friends, and di is a stranger.
const (
	adasPost = iota
	bosPost
	cysPost
	disPost
	commentAtHome
	commentAway
	answerAtHome
	leafComment
	likeAtHome
	likeAway
	likeOfComment
	tagAtHome
	tagAway
	postsLocation
	otherLocation
	commentsLocation
)

// wiredShape gives each object's type, and what it hangs under. A location with
// no parent here hangs under the post of whoever owns it.
var wiredShape = []struct {
	kind   labels.Type
	parent int
}{
	adasPost: {labels.Text, -1}, bosPost: {labels.Text, -1}, cysPost: {labels.Text, -1}, disPost: {labels.Text, -1},
	commentAtHome: {labels.Comment, adasPost}, commentAway: {labels.Comment, bosPost},
	answerAtHome: {labels.Comment, commentAtHome}, leafComment: {labels.Comment, disPost},
	likeAtHome: {labels.Like, adasPost}, likeAway: {labels.Like, bosPost}, likeOfComment: {labels.Like, commentAway},
	tagAtHome: {labels.Tag, adasPost}, tagAway: {labels.Tag, bosPost},
	postsLocation: {labels.Location, -1}, otherLocation: {labels.Location, -1}, commentsLocation: {labels.Location, commentAway},
}

// A wiredWorld makes the same objects again and again, with other people behind those of one link.
// They go through the use cases, so all that follows from a link, such as a notification, follows.
type wiredWorld struct {
	*randomWorld
	rewired labels.Type
	// people holds, by object, an order of the members. Wiring n takes the nth.
	people [][]int
}

func newWiredWorld(t *testing.T, seed uint64, link osn.Link) *wiredWorld {
	t.Helper()
	s := newSite(t)
	var err error
	s.views, err = graphapi.ParseViews("test.views", []byte(viewsWithLabels))
	s.check(err)
	s.api, err = graphapi.New(s.service, s.views, slog.New(slog.NewTextHandler(s.log, nil)))
	s.check(err)
	s.server = listen(t, s.api)

	w := &wiredWorld{randomWorld: &randomWorld{site: s, Rand: rand.New(rand.NewPCG(seed, uint64(link)))}}
	w.rewired = disclosure.TypeOf(link)
	for _, handle := range worldHandles[:4] {
		w.members = append(w.members, w.join(handle))
	}
	ada, bo, cy, di := w.members[0], w.members[1], w.members[2], w.members[3]
	ada.befriend(bo, cy)
	bo.befriend(di)
	if link != osn.LocationOwner { // There the places as the app gets them are the rows that must stay alike.
		w.check(w.service.SetDefaultPrecision(t.Context(), cy.viewer, precision.Country))
	}
	for _, fact := range []string{"comment", "like", "tag"} {
		id := ada.collect(fact+"ers", toEveryone, fmt.Sprintf(`%sers@ada($f) :- %[1]s@bo($p, $f)`, fact))
		w.collections = append(w.collections, madeObject{id: uuid.MustParse(id), owner: ada})
	}
	for i, o := range wiredShape {
		w.made = append(w.made, madeObject{id: uuid.NewSHA1(uuid.Nil, []byte{byte(i)}), kind: o.kind})
		w.people = append(w.people, w.Perm(len(w.members)))
	}
	return w
}

// wire replaces all objects by those of wiring n. Over all wirings, each rewired object is everyone's once.
func (w *wiredWorld) wire(n int) {
	ctx := w.t.Context()
	for _, post := range w.made[:disPost+1] {
		if post.owner != nil {
			w.check(w.service.Delete(ctx, post.owner.viewer, post.id))
		}
	}
	for i, shape := range wiredShape {
		person := w.people[i][0]
		if shape.kind == w.rewired {
			person = w.people[i][n]
		}
		owner, parent := w.members[person], w.made[person]
		switch {
		case shape.kind.IsPost():
			owner = w.members[i]
		case shape.parent >= 0:
			if parent = w.made[shape.parent]; shape.kind == labels.Location {
				owner = parent.owner
			}
		}
		made, err := w.make(shape.kind, owner, parent.id, worldWords[i%len(worldWords)])
		w.check(err)
		w.made[i].owner = owner
		w.pin(made.ID, i)
	}
}

func (w *wiredWorld) make(kind labels.Type, owner *caller, on uuid.UUID, word string) (osn.Object, error) {
	switch ctx := w.t.Context(); kind {
	case labels.Comment:
		return w.service.Comment(ctx, owner.viewer, on, word, nil)
	case labels.Like:
		return w.service.Like(ctx, owner.viewer, on, nil)
	case labels.Tag: // Ada and bo tag each other, and the rest themselves.
		author := cmp.Or(map[*caller]*caller{w.members[0]: w.members[1], w.members[1]: w.members[0]}[owner], owner)
		return w.service.Tag(ctx, author.viewer, on, uuid.MustParse(owner.id), labels.Unclassified)
	case labels.Location:
		place := osn.Place{Country: word, City: word, Venue: word, Latitude: new(1.0), Longitude: new(2.0)}
		return w.service.AddLocation(ctx, owner.viewer, on, place, publicAudience())
	default:
		return w.service.Post(ctx, owner.viewer, osn.Post{Text: word, Audience: publicAudience()})
	}
}

var wiringBegan = time.Now().Truncate(time.Second)

// pin gives a new object the id and the time that it has in every wiring, and makes it public.
func (w *wiredWorld) pin(made uuid.UUID, i int) {
	id, at := w.made[i].id, wiringBegan.Add(time.Duration(i)*time.Millisecond)
	var key, wall int64
	w.check(w.pool.QueryRow(w.t.Context(), `DELETE FROM object_ids WHERE public_id = $1 RETURNING object_id, wall`, made).Scan(&key, &wall))
	var b pgx.Batch
	b.Queue(`INSERT INTO object_ids (public_id, object_id, wall) VALUES ($1, $2, $3)`, id, key, wall)
	b.Queue(`UPDATE objects SET public_id = $1, created_at = $2, level = 0, groups = 1 WHERE id = $3 AND wall = $4`, id, at, key, wall)
	b.Queue(`UPDATE places SET secret = $1, at = $2 WHERE object_id = $3 AND wall = $4`, id, at, key, wall)
	b.Queue(`UPDATE notifications SET public_id = $1, object = $1, created_at = $2 WHERE object = $3`, id, at, made)
	w.check(w.pool.SendBatch(w.t.Context(), &b).Close())
}
