package resolve

import (
	"context"

	"github.com/google/uuid"
	graphql "github.com/graph-gophers/graphql-go"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// object resolves the type Object.
type object struct {
	ID                           graphql.ID
	Type                         labels.Type
	CreatedAt                    graphql.Time
	Media                        []media
	Place                        *spot
	Audience                     *audience
	MinimumShareLevel            *labels.Level
	Owner, Author, OriginalOwner *user
	Parent, CopyOf               *object

	run        *run
	index      int // among the objects at its place
	text, note string
}

// media resolves the type Media.
type media struct {
	run  *run
	file osn.Media
}

func (m media) URL() string           { return m.file.URL() }
func (m media) ThumbnailURL() *string { return new(m.file.ThumbnailURL()) }
func (m media) Alt() *string          { return m.run.text(m.file.Alt) }

func mediaOf(r *run, files []osn.Media) []media {
	all := make([]media, len(files))
	for i, file := range files {
		all[i] = media{r, file}
	}
	return all
}

func (l loader) objects(ctx context.Context, p *place, items []osn.Object) ([]*object, error) {
	if len(items) == 0 {
		return nil, nil
	}
	all, items, objects := distinct(items, func(o osn.Object) uuid.UUID { return o.ID }, func(i int, o osn.Object) *object {
		return &object{
			ID: idOf(o.ID), Type: o.Type, CreatedAt: timeOf(o.CreatedAt), Media: mediaOf(p.run, o.Media), Place: spotOf(o.Place),
			Audience: audienceOf(o.Audience, o.Shareable), MinimumShareLevel: o.MinimumShareLevel,
			run: p.run, index: i, text: o.Text, note: o.Note,
		}
	})
	for _, field := range p.below {
		if err := l.objectField(ctx, field, items, objects); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (l loader) objectField(ctx context.Context, p *place, items []osn.Object, objects []*object) error {
	s := l.snapshot
	person := func(read func(context.Context, []osn.Object) ([]*osn.Member, error), set func(*object, *user)) error {
		users, err := follow(ctx, p, l.users, func() ([]*osn.Member, error) { return read(ctx, items) })
		for i, u := range users {
			set(objects[i], u)
		}
		return err
	}
	above := func(read func(context.Context, []osn.Object) ([]*osn.Object, error), set func(o, up *object)) error {
		ups, err := follow(ctx, p, l.objects, func() ([]*osn.Object, error) { return read(ctx, items) })
		for i, up := range ups {
			set(objects[i], up)
		}
		return err
	}
	dependents := func(t labels.Type) error {
		return connect(ctx, p, l.objects, func(page osn.Page) ([]osn.List[osn.Object], error) {
			return s.Dependents(ctx, items, t, page)
		})
	}
	switch p.name {
	case "owner":
		return person(s.Owners, func(o *object, u *user) { o.Owner = u })
	case "author":
		return person(s.Authors, func(o *object, u *user) { o.Author = u })
	case "originalOwner":
		return person(s.OriginalOwners, func(o *object, u *user) { o.OriginalOwner = u })
	case "parent":
		return above(s.Parents, func(o, up *object) { o.Parent = up })
	case "copyOf":
		return above(s.Sources, func(o, up *object) { o.CopyOf = up })
	case "comments":
		return dependents(labels.Comment)
	case "likes":
		return dependents(labels.Like)
	case "tags":
		return dependents(labels.Tag)
	case "locations":
		return dependents(labels.Location)
	case "thread":
		return connect(ctx, p, l.objects, func(page osn.Page) ([]osn.List[osn.Object], error) {
			return s.Threads(ctx, items, page)
		})
	}
	return nil
}

func (o *object) Text() *string { return o.run.text(o.text) }
func (o *object) Note() *string { return o.run.text(o.note) }

func (o *object) Comments(ctx context.Context, _ pageArgs) (*connection[object], error) {
	return loaded[*connection[object]](ctx, o.index)
}

func (o *object) Likes(ctx context.Context, _ pageArgs) (*connection[object], error) {
	return loaded[*connection[object]](ctx, o.index)
}

func (o *object) Tags(ctx context.Context, _ pageArgs) (*connection[object], error) {
	return loaded[*connection[object]](ctx, o.index)
}

func (o *object) Locations(ctx context.Context, _ pageArgs) (*connection[object], error) {
	return loaded[*connection[object]](ctx, o.index)
}

func (o *object) Thread(ctx context.Context, _ pageArgs) (*connection[object], error) {
	return loaded[*connection[object]](ctx, o.index)
}

// ownObject resolves the type OwnObject.
type ownObject struct {
	ID        graphql.ID
	Type      labels.Type
	CreatedAt graphql.Time
	Place     *spot
	Object    *object

	run  *run
	text string
}

func (l loader) ownObjects(ctx context.Context, p *place, items []osn.OwnObject) ([]*ownObject, error) {
	visible, err := held(ctx, p.find("object", nil), l.objects, items, func(o osn.OwnObject) *osn.Object { return o.Object })
	if err != nil {
		return nil, err
	}
	own := make([]*ownObject, len(items))
	for i, o := range items {
		own[i] = &ownObject{ID: idOf(o.ID), Type: o.Type, CreatedAt: timeOf(o.CreatedAt), Place: spotOf(o.Place), Object: visible[i], run: p.run, text: o.Text}
	}
	return own, nil
}

func (o *ownObject) Text() *string { return o.run.text(o.text) }
