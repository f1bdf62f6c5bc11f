package demo

import (
	"context"
	"fmt"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// script lets a story be told a line at a time. After the first error it does nothing.
type script struct {
	ctx    context.Context //nolint:containedctx // A script lives for one call of Fill.
	site   *osn.Service
	actors map[string]actor
	err    error
}

type actor struct {
	id     uuid.UUID
	viewer osn.Viewer
}

func (s *script) do(who string, act func(osn.Viewer) error) {
	if s.err != nil {
		return
	}
	if err := act(s.actors[who].viewer); err != nil {
		s.err = fmt.Errorf("the demo, as %s: %w", who, err)
	}
}

func (s *script) create(who string, act func(osn.Viewer) (osn.Object, error)) (id uuid.UUID) {
	s.do(who, func(v osn.Viewer) error {
		made, err := act(v)
		id = made.ID
		return err
	})
	return id
}

func (s *script) join(p Person, admin bool) {
	s.do(p.Handle, func(osn.Viewer) error {
		member, err := s.site.AddMember(s.ctx, osn.NewMember{Handle: p.Handle, Name: p.Name, Password: Password, Admin: admin})
		if err != nil {
			return err
		}
		v, err := s.site.ActAs(s.ctx, p.Handle)
		s.actors[p.Handle] = actor{member.ID, v}
		return err
	})
	s.describe(p.Handle, osn.Birthday, p.birthday, audience(labels.Low, friends))
}

func (s *script) describe(who string, field osn.ProfileField, value string, to osn.Audience) {
	s.do(who, func(v osn.Viewer) error {
		_, err := s.site.SetProfileField(s.ctx, v, field, &value, &to)
		return err
	})
}

func (s *script) upload(who string, picture scene, alt string) uuid.UUID {
	return s.uploadAt(who, picture, 840, 560, alt)
}

func (s *script) uploadAt(who string, picture scene, width, height int, alt string) (id uuid.UUID) {
	s.do(who, func(v osn.Viewer) error {
		file, err := picture.render(width, height)
		if err != nil {
			return err
		}
		uploaded, err := s.site.Upload(s.ctx, v, file, alt)
		id = uploaded.ID
		return err
	})
	return id
}

// sitFor gives someone a profile picture that every member sees.
func (s *script) sitFor(who string, picture scene) {
	id := s.uploadAt(who, picture, 160, 160, "")
	s.do(who, func(v osn.Viewer) error {
		return s.site.SetPicture(s.ctx, v, id, audience(labels.Unclassified, friends))
	})
}

func (s *script) report(who string, id uuid.UUID, why string) {
	s.do(who, func(v osn.Viewer) error { return s.site.Report(s.ctx, v, id, osn.Complaint{Reason: why}) })
}

func (s *script) groups(who string, names ...string) {
	for _, name := range names {
		s.do(who, func(v osn.Viewer) error { return s.site.CreateGroup(s.ctx, v, name) })
	}
}

// befriend makes two people friends. The first gives the second this clearance,
// and gets the default one.
func (s *script) befriend(who, whom string, given *osn.Clearance) {
	s.ask(who, whom, given)
	s.ask(whom, who, nil)
}

func (s *script) ask(who, whom string, given *osn.Clearance) {
	s.do(who, func(v osn.Viewer) error { return s.site.RequestFriend(s.ctx, v, s.actors[whom].id, given) })
}

func (s *script) openWall(who string, writers osn.Audience) {
	s.do(who, func(v osn.Viewer) error { return s.site.SetWallWriters(s.ctx, v, writers) })
}

func (s *script) post(who string, post osn.Post) uuid.UUID {
	return s.create(who, func(v osn.Viewer) (osn.Object, error) { return s.site.Post(s.ctx, v, post) })
}

func (s *script) share(who string, id uuid.UUID, note string, to osn.Audience) uuid.UUID {
	return s.create(who, func(v osn.Viewer) (osn.Object, error) {
		return s.site.Share(s.ctx, v, id, osn.Post{Text: note, Audience: to})
	})
}

func (s *script) writeOnWall(who, whose, text string) {
	s.create(who, func(v osn.Viewer) (osn.Object, error) {
		return s.site.WriteOnWall(s.ctx, v, s.actors[whose].id, osn.WallPost{Text: text})
	})
}

func (s *script) comment(who string, on uuid.UUID, text string, to *osn.Audience) uuid.UUID {
	return s.create(who, func(v osn.Viewer) (osn.Object, error) { return s.site.Comment(s.ctx, v, on, text, to) })
}

func (s *script) like(who string, on uuid.UUID) {
	s.create(who, func(v osn.Viewer) (osn.Object, error) { return s.site.Like(s.ctx, v, on, nil) })
}

func (s *script) tag(who string, on uuid.UUID, whom string) {
	s.create(who, func(v osn.Viewer) (osn.Object, error) {
		return s.site.Tag(s.ctx, v, on, s.actors[whom].id, labels.Unclassified)
	})
}

func (s *script) locate(who string, on uuid.UUID, place osn.Place, to osn.Audience) {
	s.create(who, func(v osn.Viewer) (osn.Object, error) { return s.site.AddLocation(s.ctx, v, on, place, to) })
}
