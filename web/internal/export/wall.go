package export

import (
	"archive/zip"
	"context"
	_ "embed"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// A lot is postsInLot posts with pageSize objects of each thread, or as many objects of one long thread.
const postsInLot = 10

//go:embed wall.rules
var exampleRules string

// thread is a post, with a page of what hangs under it.
type thread struct {
	post    osn.Object
	author  *osn.Member
	replies []reply
	// next is the cursor of the page that follows, or empty.
	next string
}

// reply is a comment, like, tag or location.
type reply struct {
	osn.Object
	owner osn.Member
}

// writeWall writes the member's wall as XML, and rules for it.
func (a archive) writeWall(ctx context.Context) error {
	out, err := a.startWall(ctx)
	if err != nil {
		return err
	}
	for posts := (osn.List[osn.Object]{More: true}); posts.More; {
		var threads []thread
		page := osn.Page{First: postsInLot, After: posts.Cursor}
		err := a.readAsApp(ctx, func(ctx context.Context, snap *osn.Snapshot, me osn.Account) (err error) {
			if posts, err = only(snap.Walls(ctx, []osn.Member{me.Member}, labels.AllTypes, page)); err == nil {
				threads, err = loadThreads(ctx, snap, posts.Items, osn.Page{First: pageSize})
			}
			return err
		})
		if err != nil {
			return err
		}
		for _, t := range threads {
			if err := a.followThread(ctx, out, t); err != nil {
				return err
			}
		}
	}
	if err := out.flush(); err != nil {
		return err
	}
	return a.add("xml/wall.rules", zip.Deflate, func(w io.Writer) error {
		_, err := io.WriteString(w, exampleRules)
		return err
	})
}

// readAsApp reads as an app would that the member had set no limit. The XML is made
// to be handed on, so it heeds the ceiling that others have set for other people's apps.
func (a archive) readAsApp(ctx context.Context, use func(context.Context, *osn.Snapshot, osn.Account) error) error {
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	session, err := a.service.Resume(ctx, a.session)
	if err != nil {
		return err
	}
	app, err := a.service.TryAs(ctx, session.Viewer, osn.Grant{Ceiling: new(labels.VeryHigh)})
	if err != nil {
		return err
	}
	return a.service.Read(ctx, app, func(snap *osn.Snapshot) error { return use(ctx, snap, session.Account) })
}

func (a archive) startWall(ctx context.Context) (out *volumes, err error) {
	emit := func(number int, d *document) error {
		return a.add(fmt.Sprintf("xml/wall-%d.xml", number), zip.Deflate, d.write)
	}
	err = a.readAsApp(ctx, func(ctx context.Context, snap *osn.Snapshot, me osn.Account) error {
		profiles, err := snap.Profiles(ctx, []osn.Member{me.Member})
		if err != nil {
			return err
		}
		owner := xmlOwner{xmlName: xmlName{me.Handle, text(me.Name)}}
		for _, kind := range slices.Sorted(maps.Keys(profiles[0])) {
			owner.Profile = append(owner.Profile, xmlField{kind, text(profiles[0][kind].Value)})
		}
		friends, err := allFriends(ctx, snap, me.Member)
		out = newVolumes(owner, append(friends, me.Member), limits.ExportXMLBytes, emit)
		return err
	})
	return out, err
}

// followThread adds a page of a thread, and all the pages after it.
func (a archive) followThread(ctx context.Context, out *volumes, t thread) error {
	added := map[uuid.UUID]bool{}
	for {
		t.replies = slices.DeleteFunc(t.replies, func(r reply) bool { return added[r.ID] })
		err := out.add(t)
		if err != nil || t.next == "" {
			return err
		}
		for _, r := range t.replies {
			added[r.ID] = true
		}
		post := t.post
		// A cursor dies when its reply is deleted or hidden. Then the thread is read again, for what is missing.
		if t, err = a.readThread(ctx, post, t.next); err != nil && osn.Describe(err).Code == osn.BadInput {
			t, err = a.readThread(ctx, post, "")
		}
		if err != nil {
			return err
		}
	}
}

func (a archive) readThread(ctx context.Context, post osn.Object, after string) (t thread, err error) {
	err = a.readAsApp(ctx, func(ctx context.Context, snap *osn.Snapshot, _ osn.Account) error {
		threads, err := loadThreads(ctx, snap, []osn.Object{post}, osn.Page{First: postsInLot * pageSize, After: after})
		if err == nil {
			t = threads[0]
		}
		return err
	})
	return t, err
}

func loadThreads(ctx context.Context, snap *osn.Snapshot, posts []osn.Object, page osn.Page) ([]thread, error) {
	authors, err := snap.Authors(ctx, posts)
	if err != nil {
		return nil, err
	}
	lists, err := snap.Threads(ctx, posts, page)
	if err != nil {
		return nil, err
	}
	var dependents []osn.Object
	for _, list := range lists {
		dependents = append(dependents, list.Items...)
	}
	owners, err := snap.Owners(ctx, dependents)
	if err != nil {
		return nil, err
	}
	threads := make([]thread, len(posts))
	for i, post := range posts {
		t, list := thread{post: post, author: authors[i]}, lists[i]
		for j, o := range list.Items {
			if owners[j] != nil {
				t.replies = append(t.replies, reply{o, *owners[j]})
			}
		}
		if list.More {
			t.next = list.Cursor
		}
		threads[i], owners = t, owners[len(list.Items):]
	}
	return threads, nil
}
