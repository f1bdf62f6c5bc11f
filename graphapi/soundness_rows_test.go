package graphapi_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/apppermissions"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// appRows holds, by relation, the rows that LAMP and the ceilings leave to an
// app. They are read from osn, one id at a time where they have one, without GraphQL or its mapping.
type appRows map[string][]map[string]string

// view evaluates a security view, to a text that is equal where the answers are.
func (rows appRows) view(v apppermissions.View) string {
	q := v.Query()
	atom, head := q.Body()[0], q.Head()
	var tuples []string
	for _, row := range rows[atom.Relation] {
		selected := true
		for column, term := range atom.Terms {
			selected = selected && (!term.Constant || row[column] == term.Text)
		}
		if selected {
			var tuple []string
			for _, column := range head {
				tuple = append(tuple, row[column])
			}
			tuples = append(tuples, fmt.Sprintf("%q", tuple))
		}
	}
	slices.Sort(tuples)
	return strings.Join(tuples, "")
}

// A rowReader reads the relations from one snapshot of an app's.
type rowReader struct {
	*randomWorld
	snapshot *osn.Snapshot
	friends  []string // the ids of the user's friends, whatever the ceiling
	listOpen bool
}

func (w *randomWorld) rows(app *caller) appRows {
	ctx, r, rows := w.t.Context(), rowReader{randomWorld: w}, appRows{}
	w.check(w.service.Read(ctx, app.viewer, func(s *osn.Snapshot) error {
		r.snapshot = s
		r.friends = r.friendsOf(r.member(app))
		settings, err := s.Settings(ctx)
		r.listOpen = settings.FriendList.Level <= labels.Medium
		return err
	}))
	viewer, err := w.service.Authenticate(ctx, app.token)
	w.check(err)
	w.check(w.service.Read(ctx, viewer, func(s *osn.Snapshot) error {
		r.snapshot = s
		for _, m := range w.members {
			if member := r.member(m); member != nil {
				rows["User"] = append(rows["User"], r.userRow(member))
			}
		}
		for _, made := range w.made {
			if o := unlessHidden[osn.Object](r)(s.Object(ctx, made.id)); o != nil {
				relation, row := r.objectRow(*o)
				rows[relation] = append(rows[relation], row)
			}
		}
		rows["Collection"] = r.collectionRows()
		rows["UnnamedLocation"] = r.unnamedRows()
		news, err := s.Notifications(ctx, osn.Page{First: 100})
		for _, n := range news.Items {
			rows["Notification"] = append(rows["Notification"], map[string]string{
				"id": n.ID.String(), "event": string(n.Event), "createdAt": n.At.String(), "unread": fmt.Sprint(n.Unread),
				"actor": n.Actor.ID.String(), "object": n.Object.ID.String(),
			})
		}
		return err
	}))
	return rows
}

func unlessHidden[T any](r rowReader) func(T, error) *T {
	return func(value T, err error) *T {
		if errors.Is(err, osn.ErrNotFound) {
			return nil
		}
		r.check(err)
		return &value
	}
}

func single[T any](r rowReader) func([]T, error) T {
	return func(values []T, err error) T {
		r.check(err)
		return values[0]
	}
}

func (r rowReader) member(m *caller) *osn.Member {
	return unlessHidden[osn.Member](r)(r.snapshot.Member(r.t.Context(), uuid.MustParse(m.id)))
}

func (r rowReader) friendsOf(m *osn.Member) (ids []string) {
	for _, friend := range single[osn.List[osn.Member]](r)(r.snapshot.Friends(r.t.Context(), []osn.Member{*m}, osn.Page{First: 100})).Items {
		ids = append(ids, friend.ID.String())
	}
	return ids
}

func (r rowReader) whose(id string) string {
	switch {
	case id == r.members[0].id:
		return "ME"
	case slices.Contains(r.friends, id):
		return "FRIEND"
	}
	return "OTHER"
}

func (r rowReader) userRow(m *osn.Member) map[string]string {
	id := m.ID.String()
	row := map[string]string{
		"id": id, "whose": r.whose(id), "handle": m.Handle, "name": m.Name,
		"friends": fmt.Sprint(r.friendsOf(m)), "listOpen": fmt.Sprint(r.listOpen),
	}
	profile := single[osn.Profile](r)(r.snapshot.Profiles(r.t.Context(), []osn.Member{*m}))
	for _, field := range worldFields {
		row[strings.ToLower(string(field))] = profile[field].Value
	}
	return row
}

func (r rowReader) objectRow(o osn.Object) (relation string, row map[string]string) {
	ctx, s, one := r.t.Context(), r.snapshot, []osn.Object{o}
	person := func(members []*osn.Member, err error) string {
		if m := single[*osn.Member](r)(members, err); m != nil {
			return m.ID.String()
		}
		return ""
	}
	owner := person(s.Owners(ctx, one))
	row = map[string]string{"id": o.ID.String(), "owner": owner, "whose": r.whose(owner), "createdAt": o.CreatedAt.String()}
	if o.Type.IsPost() {
		row["type"], row["text"], row["media"] = o.Type.String(), o.Text, ""
		row["author"], row["originalOwner"] = person(s.Authors(ctx, one)), person(s.OriginalOwners(ctx, one))
		row["note"], row["copyOf"] = fmt.Sprint(o.IsCopy, o.Note), ""
		if source := single[*osn.Object](r)(s.Sources(ctx, one)); source != nil {
			row["copyOf"] = source.ID.String()
		}
		return "Post", row
	}

	above := single[*osn.Object](r)(s.Parents(ctx, one))
	for row["parent"] = above.ID.String(); !above.Type.IsPost(); {
		above = single[*osn.Object](r)(s.Parents(ctx, []osn.Object{*above}))
	}
	row["under"] = r.whose(person(s.Owners(ctx, []osn.Object{*above})))
	switch o.Type {
	case labels.Comment:
		row["text"] = o.Text
		return "Comment", row
	case labels.Tag:
		row["author"] = person(s.Authors(ctx, one))
		return "Tag", row
	case labels.Location:
		maps.Copy(row, placeRow(*o.Place, "at"))
		row["precision"] = o.Precision.String()
		return "Location", row
	default:
		return "Like", row
	}
}

func (r rowReader) collectionRows() (rows []map[string]string) {
	ctx, all := r.t.Context(), osn.Page{First: 100}
	var known []osn.Collection
	for _, made := range r.collections {
		if c := unlessHidden[osn.Collection](r)(r.snapshot.Collection(ctx, made.id)); c != nil {
			known = append(known, *c)
		}
	}
	items, err := r.snapshot.CollectionItems(ctx, known, all)
	r.check(err)
	people, err := r.snapshot.CollectionPeople(ctx, known, all)
	r.check(err)
	for i, c := range known {
		var posts, members []string
		for _, o := range items[i].Items {
			posts = append(posts, o.ID.String())
		}
		for _, m := range people[i].Items {
			members = append(members, m.ID.String())
		}
		slices.Sort(posts) // Their order is for the posts' own rows to explain.
		rows = append(rows, map[string]string{
			"id": c.ID.String(), "whose": r.whose(c.Owner.ID.String()), "owner": c.Owner.ID.String(), "name": c.Name,
			"createdAt": c.CreatedAt.String(), "snapshot": fmt.Sprint(c.Snapshot), "takenAt": items[i].TakenAt.String(),
			"items": fmt.Sprint(posts), "people": fmt.Sprint(members), "partial": fmt.Sprint(items[i].Partial),
		})
	}
	return rows
}

// unnamedRows come from the one list that has them. The named ones in it are
// left out, so that the list must be explained by the rows that ids lead to.
func (r rowReader) unnamedRows() (rows []map[string]string) {
	all, err := r.snapshot.Whereabouts(r.t.Context(), osn.PlaceFilter{}, osn.Page{First: 100})
	r.check(err)
	for i, s := range all.Items {
		if s.Who == nil {
			upTo, err := r.snapshot.Whereabouts(r.t.Context(), osn.PlaceFilter{}, osn.Page{First: i + 1})
			r.check(err)
			row := placeRow(s.Place, "day")
			row["tie"] = upTo.Cursor
			rows = append(rows, row)
		}
	}
	return rows
}

func placeRow(p osn.Place, timeColumn string) map[string]string {
	row := map[string]string{timeColumn: p.At.UTC().String(), "country": p.Country, "city": p.City, "venue": p.Venue, "latitude": "", "longitude": ""}
	if p.Latitude != nil {
		row["latitude"], row["longitude"] = fmt.Sprint(*p.Latitude), fmt.Sprint(*p.Longitude)
	}
	return row
}
