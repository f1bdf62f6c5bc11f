package web

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// mediaScopes holds an app at /media to its scopes and its wall. Each request
// counts as an operation that would disclose or change as much.
type mediaScopes struct {
	api       *graphapi.API
	uploading []standIn
	reading   map[osn.FilePost][]standIn
	// all starts with the one that takes the least.
	all []standIn
}

// standIn is an operation that stands for a request. Where several do, any will serve.
type standIn struct {
	text  string
	needs graphapi.Disclosure
}

func newMediaScopes(api *graphapi.API) mediaScopes {
	s := mediaScopes{api: api, reading: map[osn.FilePost][]standIn{}}
	add := func(texts ...string) (added []standIn) {
		for _, text := range texts {
			// One that cannot be labelled is not answerable, and so covered for no app.
			in := standIn{text: text}
			if labelled, err := api.Views().Disclose("", []byte(text)); err == nil {
				in.needs = labelled[0]
			}
			added = append(added, in)
		}
		s.all = append(s.all, added...)
		return added
	}
	const files = `media { url thumbnailUrl }`
	for _, t := range []labels.Type{labels.Photo, labels.Video, labels.FriendPost} {
		s.reading[osn.FilePost{Type: t, Mine: true}] = add(fmt.Sprintf(`query FetchMyFile { me { posts(type: %v) { nodes { %s } } } }`, t, files))
		s.reading[osn.FilePost{Type: t, Friends: true}] = add(fmt.Sprintf(`query FetchFriendsFile { feed(type: %v) { nodes { %s } } }`, t, files))
		// The source of a copy is the one way to anyone's post of a type that needs no other scope.
		s.reading[osn.FilePost{Type: t}] = add(fmt.Sprintf(`query FetchAnyonesFile { me { posts(type: %v) { nodes { copyOf { %s } } } } }`, t, files))
	}
	s.uploading = add(
		fmt.Sprintf(`mutation UploadFile { post(media: [%q], audience: {level: VERY_HIGH, groups: []}) { id } }`, uuid.Nil),
		fmt.Sprintf(`mutation UploadFile { writeOnWall(user: %[1]q, media: [%[1]q]) { id } }`, uuid.Nil))
	return s
}

// scopeError is the API's refusal of a stand-in, to be sent as it is.
type scopeError struct{ graphapi.Response }

func (e scopeError) Error() string { return string(e.Body) }

// lacksScope tells a missing scope from the other refusals, such as a wall's.
func (e scopeError) lacksScope() bool {
	var answer errorAnswer
	return json.Unmarshal(e.Body, &answer) == nil && len(answer.Errors) > 0 && answer.Errors[0].Extensions.Code == "INSUFFICIENT_SCOPE"
}

// permitUpload is for sending a file, and for fetching one that is not yet posted.
func (s mediaScopes) permitUpload(ctx context.Context, viewer osn.Viewer) error {
	if refusal := s.permit(ctx, viewer, s.uploading); refusal != nil {
		return *refusal
	}
	return nil
}

// permitLooking refuses an app whose scopes cover no file at all. It strikes nothing out.
func (s mediaScopes) permitLooking(ctx context.Context, viewer osn.Viewer) error {
	if !viewer.IsApp() || slices.ContainsFunc(s.all, heldBy(viewer)) {
		return nil
	}
	if refusal := s.permit(ctx, viewer, s.all[:1]); refusal != nil {
		return *refusal
	}
	return nil
}

// permitFile takes a file that the app's scopes do not cover for a missing one,
// since the refusal would tell whose it is.
func (s mediaScopes) permitFile(ctx context.Context, viewer osn.Viewer, file *osn.File) error {
	choices := s.uploading
	if file.Post != nil {
		choices = s.reading[*file.Post]
	}
	switch refusal := s.permit(ctx, viewer, choices); {
	case refusal == nil:
		return nil
	case refusal.lacksScope():
		return osn.ErrNotFound
	default:
		return *refusal
	}
}

// permit puts one of the choices before the API: if possible one that leaves the
// app's wall as it stands, and else one that its scopes cover.
func (s mediaScopes) permit(ctx context.Context, viewer osn.Viewer, choices []standIn) *scopeError {
	if !viewer.IsApp() {
		return nil
	}
	best := slices.IndexFunc(choices, func(in standIn) bool { return s.api.Allows(viewer, in.text) })
	if best < 0 {
		best = max(0, slices.IndexFunc(choices, heldBy(viewer)))
	}
	if refusal := s.api.Permit(ctx, viewer, choices[best].text); refusal != nil {
		return &scopeError{*refusal}
	}
	return nil
}

// heldBy reports whether an app has the scopes of a stand-in, on whichever side of its wall.
func heldBy(app osn.Viewer) func(standIn) bool {
	var held []string
	for _, scope := range slices.Concat(append(app.Sides(), app.Scopes())...) {
		held = append(held, scope.Name)
	}
	return func(in standIn) bool {
		missing, _ := in.needs.Beyond(held)
		return in.needs.Answerable && len(missing) == 0
	}
}
