package web

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/locations"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

// previewAudience says who would see what a picker has chosen: as a page or, with
// "part", as the fragment that goes under the picker. It changes nothing.
func (p *Pages) previewAudience(c *gin.Context, viewer osn.Viewer) error {
	picker, err := audience.ReadPreview(c.Request.URL.Query(), c.Request.PostForm)
	if err != nil {
		return err
	}
	if picker, err = p.withKindOfFiles(c, viewer, picker); err != nil {
		return err
	}
	if c.Query("part") == "" {
		return p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
			page, err := foresee(ctx, snap, picker)
			page.Frame = frame
			return page, err
		})
	}
	var page ui.Readers
	ctx := c.Request.Context()
	err = p.service.Read(ctx, viewer, func(snap *osn.Snapshot) (err error) {
		page, err = foresee(ctx, snap, picker)
		return err
	})
	if err != nil {
		return err
	}
	page.Readers = page.Readers.Brief()
	return p.renderPart(c, page, "live")
}

// withKindOfFiles makes a new post's picker one for a photo or a video, if its form has one attached.
func (p *Pages) withKindOfFiles(c *gin.Context, viewer osn.Viewer, picker audience.Picker) (audience.Picker, error) {
	id, err := optionalID(field(c, keptField))
	if err != nil || !picker.TakesFiles() {
		return picker, err
	}
	// Without scripts, a file that has been chosen arrives here by its name alone.
	switch name := strings.ToLower(field(c, "file")); {
	case id != uuid.Nil:
	case name == "":
		return picker, nil
	case strings.HasSuffix(name, ".mp4"):
		return picker.Typed(labels.Video), nil
	default:
		return picker.Typed(labels.Photo), nil
	}
	media, err := p.service.DescribeUpload(c.Request.Context(), viewer, id, nil)
	return picker.Typed(media.Kind), err
}

func foresee(ctx context.Context, snap *osn.Snapshot, picker audience.Picker) (ui.Readers, error) {
	var reach osn.Reach
	plan, err := picker.Plan()
	if err == nil {
		reach, err = snap.Reach(ctx, plan)
	}
	if err == nil {
		return ui.Readers{Picker: picker, Readers: audience.AllReaders(reach)}, nil
	}
	if advice, ok := refusal(err); ok {
		return ui.Readers{Picker: picker, Refused: advice}, nil
	}
	return ui.Readers{}, err
}

// showAudience shows an object's owner who can see it. With "handle" or "stranger"
// it also says why that person can or cannot.
func (p *Pages) showAudience(c *gin.Context, viewer osn.Viewer) error {
	id, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	return p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		page, err := loadAudience(ctx, snap, frame, id, nil)
		page.Saved, page.Who.Handle = c.Query("done") == "saved", c.Query("handle")
		if err == nil && (page.Who.Handle != "" || c.Query("stranger") != "") {
			err = answerWhy(ctx, snap, &page)
		}
		return page, err
	})
}

// loadAudience loads the page with the form as it was refused or, for nil, as the label is.
func loadAudience(ctx context.Context, snap *osn.Snapshot, frame ui.Frame, id uuid.UUID, refused *ui.Draft) (ui.Audience, error) {
	label, err := snap.Label(ctx, id)
	if err != nil {
		return ui.Audience{}, err
	}
	page := ui.Audience{Frame: frame, Label: label}
	if refused != nil {
		page.Draft = *refused
		page.Draft.Audience = refused.Audience.Of(label)
	} else {
		page.Draft = ui.Draft{Audience: audience.NewPicker(page.Subject()).Of(label).Showing(label.Audience), Shareable: label.Shareable}
	}
	reach, err := snap.Reach(ctx, osn.Plan{Of: id, Audience: label.Audience})
	page.Readers, page.Who.Friends = audience.AllReaders(reach), slices.Concat(reach.Admitted, reach.KeptOut)
	return page, cmp.Or(err, offerGroups(ctx, snap, &page.Draft), locate(ctx, snap, &page))
}

// locate says what the page's object is and where, unless it is hidden.
func locate(ctx context.Context, snap *osn.Snapshot, page *ui.Audience) error {
	object, err := snap.Object(ctx, page.Label.ID)
	if errors.Is(err, osn.ErrNotFound) {
		return nil
	}
	if err != nil {
		return err
	}
	posts, err := snap.PostIDs(ctx, []osn.Object{object})
	if err != nil {
		return err
	}
	page.Excerpt, page.URL = cmp.Or(object.Note, object.Text), view.PostURL(posts[0])
	if object.Type == labels.Comment {
		page.URL = view.CommentURL(posts[0], object.ID)
	}
	return nil
}

// answerWhy answers for the handle in the page's field or, with none, for a stranger.
func answerWhy(ctx context.Context, snap *osn.Snapshot, page *ui.Audience) error {
	var asked osn.Member
	if typed := page.Who.Handle; typed != "" {
		var err error
		asked, err = snap.BlockedByHandle(ctx, bareHandle(typed))
		if page.AskedHidden = err == nil; errors.Is(err, osn.ErrNotFound) {
			asked, err = findPerson(ctx, snap, typed)
		}
		if err != nil {
			if advice, ok := refusal(err); ok {
				page.Who.Refused = advice
				return nil
			}
			return err
		}
		page.Asked = new(view.PersonOf(&asked))
	}
	verdicts, err := snap.Verdicts(ctx, page.Label.ID, []osn.Member{asked})
	if err != nil {
		return err
	}
	page.Why, page.AskedFriend = new(audience.Explain(page.Label, verdicts[0])), verdicts[0].Clearance != nil
	page.Sight = locations.Sight(verdicts[0].Precision)
	return nil
}

func (p *Pages) relabel(c *gin.Context, viewer osn.Viewer) error {
	id, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	var label osn.Labelled
	ctx := c.Request.Context()
	err = p.service.Read(ctx, viewer, func(snap *osn.Snapshot) (err error) {
		label, err = snap.Label(ctx, id)
		return err
	})
	if err != nil {
		return err
	}
	draft := ui.Draft{Audience: audience.ReadPicker(audience.SubjectOf(label), c.Request.PostForm), Shareable: field(c, "shareable") != ""}
	chosen, err := chooseAtLeast(draft.Audience, label.Lowest)
	if err == nil {
		err = p.service.SetAudience(ctx, viewer, id, chosen, &draft.Shareable)
	}
	if err == nil {
		return redirect(c, "/objects/"+id.String()+"/audience?done=saved")
	}
	if advice, ok := refusal(err); ok {
		draft.Refused = advice
		return p.show(c, viewer, http.StatusUnprocessableEntity, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
			return loadAudience(ctx, snap, frame, id, &draft)
		})
	}
	return err
}

// chooseAtLeast refuses in plain words the label of a copy that osn would refuse for its level.
func chooseAtLeast(picker audience.Picker, lowest labels.Level) (osn.Audience, error) {
	chosen, err := picker.Chosen()
	if err == nil && chosen.Level < lowest {
		err = &osn.Error{Code: osn.Denied, Message: "a shared post cannot be more open than its original; check the audience, and send it again"}
	}
	return chosen, err
}
