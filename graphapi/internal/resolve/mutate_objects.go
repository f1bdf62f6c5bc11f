package resolve

import (
	"context"

	"github.com/google/uuid"
	graphql "github.com/graph-gophers/graphql-go"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// The mutations that make, change and delete objects.

func parseUploads(media *[]graphql.ID) ([]uuid.UUID, error) {
	var uploads []uuid.UUID
	for _, text := range valueOf(media) {
		id, err := uuid.Parse(string(text))
		if err != nil {
			return nil, badInput("there is no upload with the id %.64q", text)
		}
		uploads = append(uploads, id)
	}
	return uploads, nil
}

func (m *mutation) Post(ctx context.Context, args struct {
	Text      *string
	Media     *[]graphql.ID
	Audience  audienceInput
	Shareable bool
}) (*object, error) {
	return produce(ctx, m, loader.objects, func(v osn.Viewer) (osn.Object, error) {
		uploads, err := parseUploads(args.Media)
		if err != nil {
			return osn.Object{}, err
		}
		return m.service.Post(ctx, v, osn.Post{
			Type: labels.Text, Text: valueOf(args.Text), Media: uploads, Audience: *args.Audience.audience(), Shareable: args.Shareable,
		})
	})
}

func (m *mutation) WriteOnWall(ctx context.Context, args struct {
	User    graphql.ID
	Text    *string
	Media   *[]graphql.ID
	AtLeast *level
}) (*object, error) {
	return produceOn(ctx, m, loader.objects, "user", args.User, func(v osn.Viewer, friend uuid.UUID) (osn.Object, error) {
		uploads, err := parseUploads(args.Media)
		if err != nil {
			return osn.Object{}, err
		}
		return m.service.WriteOnWall(ctx, v, friend, osn.WallPost{Text: valueOf(args.Text), Media: uploads, AtLeast: valueOf(args.AtLeast).Level})
	})
}

func (m *mutation) Comment(ctx context.Context, args struct {
	On       graphql.ID
	Text     string
	Audience *audienceInput
}) (*object, error) {
	return produceOn(ctx, m, loader.objects, "on", args.On, func(v osn.Viewer, on uuid.UUID) (osn.Object, error) {
		return m.service.Comment(ctx, v, on, args.Text, args.Audience.audience())
	})
}

func (m *mutation) Like(ctx context.Context, args struct {
	On       graphql.ID
	Audience *audienceInput
}) (*object, error) {
	return produceOn(ctx, m, loader.objects, "on", args.On, func(v osn.Viewer, on uuid.UUID) (osn.Object, error) {
		return m.service.Like(ctx, v, on, args.Audience.audience())
	})
}

func (m *mutation) Tag(ctx context.Context, args struct {
	On, User graphql.ID
	AtLeast  *level
}) (*object, error) {
	return produceOn(ctx, m, loader.objects, "on", args.On, func(v osn.Viewer, on uuid.UUID) (osn.Object, error) {
		tagged, err := parseID("user", args.User)
		if err != nil {
			return osn.Object{}, err
		}
		return m.service.Tag(ctx, v, on, tagged, valueOf(args.AtLeast).Level)
	})
}

func (m *mutation) AddLocation(ctx context.Context, args struct {
	On       graphql.ID
	Place    placeInput
	Audience audienceInput
}) (*object, error) {
	return produceOn(ctx, m, loader.objects, "on", args.On, func(v osn.Viewer, on uuid.UUID) (osn.Object, error) {
		return m.service.AddLocation(ctx, v, on, args.Place.place(), *args.Audience.audience())
	})
}

func (m *mutation) Share(ctx context.Context, args struct {
	Object    graphql.ID
	Note      *string
	Audience  audienceInput
	Shareable bool
}) (*object, error) {
	return produceOn(ctx, m, loader.objects, "object", args.Object, func(v osn.Viewer, source uuid.UUID) (osn.Object, error) {
		return m.service.Share(ctx, v, source, osn.Post{Text: valueOf(args.Note), Audience: *args.Audience.audience(), Shareable: args.Shareable})
	})
}

func (m *mutation) EditText(ctx context.Context, args struct {
	Object graphql.ID
	Text   string
}) (bool, error) {
	return changeOn(ctx, "object", args.Object, func(ctx context.Context, v osn.Viewer, id uuid.UUID) error {
		return m.service.EditText(ctx, v, id, args.Text)
	})
}

func (m *mutation) SetAudience(ctx context.Context, args struct {
	Object    graphql.ID
	Audience  audienceInput
	Shareable *bool
}) (bool, error) {
	return changeOn(ctx, "object", args.Object, func(ctx context.Context, v osn.Viewer, id uuid.UUID) error {
		return m.service.SetAudience(ctx, v, id, *args.Audience.audience(), args.Shareable)
	})
}

func (m *mutation) DeleteObject(ctx context.Context, args struct{ ID graphql.ID }) (bool, error) {
	return changeOn(ctx, "id", args.ID, m.service.Delete)
}
