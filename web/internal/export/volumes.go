package export

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// entryBytes is what a post, file, reply or place counts for besides its texts.
const entryBytes = 256

// volumes shares a wall out among documents of bounded size. A document groups
// replies by person, so it is held whole until it is full.
type volumes struct {
	owner xmlOwner
	// everyone is listed in each document, whether or not they did anything in it.
	everyone []osn.Member
	capacity int
	// emit takes each document, and its number from 1.
	emit func(number int, d *document) error

	// key makes ids that mean nothing to the site, which would tell anyone who can see a comment who wrote it.
	key     string
	current *document
	size    int
	emitted int
}

func newVolumes(owner xmlOwner, everyone []osn.Member, capacity int, emit func(int, *document) error) *volumes {
	return &volumes{owner: owner, everyone: everyone, capacity: capacity, emit: emit, key: rand.Text(), current: newDocument(owner, everyone)}
}

// flush emits the current document, and starts another.
func (v *volumes) flush() error {
	full := v.current
	v.current, v.size = newDocument(v.owner, v.everyone), 0
	v.emitted++
	return v.emit(v.emitted, full)
}

func (v *volumes) id(object uuid.UUID) string {
	mac := hmac.New(sha256.New, []byte(v.key))
	mac.Write(object[:])
	return hex.EncodeToString(mac.Sum(nil)[:8])
}

func (v *volumes) count(texts ...text) {
	v.size += entryBytes
	for _, t := range texts {
		v.size += len(t)
	}
}

// add takes a post and a page of its thread. A thread that runs on into another document brings its post along.
func (v *volumes) add(t thread) error {
	if err := v.open(t); err != nil {
		return err
	}
	for _, r := range t.replies {
		if err := v.open(t); err != nil {
			return err
		}
		v.addReply(r, r.ParentID == t.post.ID)
	}
	return nil
}

// open makes a thread's post the last of a document that has room.
func (v *volumes) open(t thread) error {
	if v.size >= v.capacity {
		if err := v.flush(); err != nil {
			return err
		}
	}
	o, id := t.post, v.id(t.post.ID)
	if posts := v.current.Posts; len(posts) > 0 && posts[len(posts)-1].ID == id {
		return nil
	}
	post := &xmlPost{ID: id, Type: o.Type.String(), CreatedAt: o.CreatedAt.UTC(), Text: text(o.Text)}
	if o.IsCopy {
		post.Text, post.SharedText = text(o.Note), post.Text
	}
	if t.author != nil {
		post.Author = t.author.Handle
	}
	v.count(post.Text, post.SharedText)
	for _, m := range o.Media {
		post.Media = append(post.Media, xmlMedia{text(m.Alt)})
		v.count(text(m.Alt))
	}
	v.current.Posts = append(v.current.Posts, post)
	return nil
}

func (v *volumes) addReply(r reply, onPost bool) {
	p := v.current.person(r.owner)
	entry := xmlReply{Parent: v.id(r.ParentID), CreatedAt: r.CreatedAt.UTC()}
	v.count(p.Name, text(r.Text))
	switch {
	case r.Type == labels.Comment:
		entry.ID, entry.Text = v.id(r.ID), text(r.Text)
		p.Comments = append(p.Comments, entry)
	case r.Type == labels.Like:
		p.Likes = append(p.Likes, entry)
	case r.Type == labels.Tag:
		p.Tags = append(p.Tags, entry)
	case r.Place != nil:
		places := &p.Visits
		if onPost {
			places = &v.current.Posts[len(v.current.Posts)-1].Locations
		}
		place := xmlPlace{text(r.Place.Country), text(r.Place.City), text(r.Place.Venue), r.Place.Latitude, r.Place.Longitude}
		*places = append(*places, place)
		v.count(place.Country, place.City, place.Venue)
	}
}
