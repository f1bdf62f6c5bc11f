package web

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
)

// The fields of the template "upload".
const (
	fileField = "file"
	// altField describes the files that come with it, one on each line.
	altField = "alt"
	// keptField is the id of a file that is stored already. keptAltPrefix and
	// that id name its description, which is sent even if the file is left out.
	keptField     = "media"
	keptAltPrefix = "alt-"
)

// maxFormFiles is more than a post holds, so that its author can choose which to leave out.
const maxFormFiles = 2 * osn.MaxPhotos

var errTooManyFiles = &osn.Error{Code: osn.Limit, Message: fmt.Sprintf("a post holds at most %d photos", osn.MaxPhotos)}

// withUploads lets the form of h be multipart and hold the template "upload". It
// stores the files, and h gets them from [uploadsOf] and the other fields as usual.
// It goes around [Pages.members], so that h runs under the session as it is once
// the files have arrived.
//
// In the form that h sees, each file is replaced by a hash of its content. So a
// form that is sent twice reads the same, though its uploads have new ids.
func (p *Pages) withUploads(h handler) handler {
	return func(c *gin.Context) error {
		if !isMultipart(c) && len(keptAlts(c.Request.PostForm)) == 0 && !c.Request.PostForm.Has(keptField) {
			return h(c)
		}
		form := &uploadForm{service: p.service}
		var err error
		if form.viewer, err = p.service.Session(c.Request.Context(), p.cookie.read(c)); err == nil {
			err = p.refuseWhileViewingAs(c)
		}
		if err != nil {
			// Enough is read to hand back what was typed.
			_ = readParts(c, limits.FormBytes, func(*multipart.Part) error { return nil })
			return err
		}
		defer allow(c, uploadTimeout)()
		if isMultipart(c) {
			err := readParts(c, limits.UploadFormBytes, func(file *multipart.Part) error { return form.store(c, file) })
			if err != nil {
				return err
			}
		}
		defer allow(c, handlerTimeout)()
		if err := form.gather(c.Request.Context(), c.Request.PostForm); err != nil {
			return err
		}
		c.Set(uploadFormKey{}, form)
		return h(c)
	}
}

// uploadsOf returns the files of a form that [Pages.withUploads] has read. The
// error is the first [refusal] of a file; show the form again with the Upload.
func uploadsOf(c *gin.Context) (ui.Upload, error) {
	value, _ := c.Get(uploadFormKey{})
	if form, ok := value.(*uploadForm); ok {
		return form.upload, form.refused
	}
	return ui.Upload{}, nil
}

// refusalStatus is the status of a form that is shown again because of err.
func refusalStatus(err error) int {
	switch {
	case errors.Is(err, osn.ErrFileKind):
		return http.StatusUnsupportedMediaType
	case errors.Is(err, osn.ErrFileTooLarge):
		return http.StatusRequestEntityTooLarge
	default:
		return http.StatusUnprocessableEntity
	}
}

type uploadFormKey struct{}

// uploadForm is the files of one form, on their way in.
type uploadForm struct {
	service *osn.Service
	viewer  osn.Viewer
	// arrived has an id for each file in the request, which is uuid.Nil if it was refused.
	arrived []uuid.UUID
	upload  ui.Upload
	refused error
}

// note keeps an error that the member can mend, and returns any other.
func (f *uploadForm) note(err error) error {
	if _, mendable := refusal(err); err == nil || mendable {
		f.refused = cmp.Or(f.refused, err)
		return nil
	}
	return err
}

func (f *uploadForm) store(c *gin.Context, file *multipart.Part) error {
	if file.FileName() == "" { // as browsers send a field in which nothing was chosen
		return nil
	}
	if len(f.arrived) == maxFormFiles {
		return f.note(errTooManyFiles)
	}
	hash := sha256.New()
	media, err := f.service.Upload(c.Request.Context(), f.viewer, io.TeeReader(partReader{file}, hash), "")
	f.arrived = append(f.arrived, media.ID)
	c.Request.PostForm.Add(fileField, hex.EncodeToString(hash.Sum(nil)))
	if told, ok := errors.AsType[*osn.Error](err); ok {
		named := &osn.Error{Code: told.Code, Message: fmt.Sprintf("“%.80s” was not added: %s", file.FileName(), told.Message)}
		err = errors.Join(named, err)
	}
	return f.note(err)
}

// gather lists the files that were kept and then those that arrived, gives them
// their descriptions, and discards those that were left out.
func (f *uploadForm) gather(ctx context.Context, fields url.Values) error {
	kept, alts := fields[keptField], keptAlts(fields)
	if len(kept) > 2*maxFormFiles || len(alts) > 2*maxFormFiles {
		return f.note(errTooManyFiles)
	}
	for _, text := range kept {
		id, err := uuid.Parse(text)
		if err != nil {
			return problemUnreadable
		}
		if err := f.add(ctx, id, alts[id]); err != nil {
			return err
		}
	}
	lines := strings.Split(strings.Join(fields[altField], "\n"), "\n")
	for i, id := range f.arrived {
		var alt *string
		if i < len(lines) {
			alt = &lines[i]
		}
		if id != uuid.Nil {
			if err := f.add(ctx, id, alt); err != nil {
				return err
			}
		}
	}
	for id := range alts {
		if !slices.Contains(f.upload.IDs, id) {
			if err := f.service.DiscardUpload(ctx, f.viewer, id); err != nil && !errors.Is(err, osn.ErrNotFound) {
				return err
			}
		}
	}
	return nil
}

func (f *uploadForm) add(ctx context.Context, id uuid.UUID, alt *string) error {
	f.upload.IDs = append(f.upload.IDs, id)
	media, err := f.service.DescribeUpload(ctx, f.viewer, id, alt)
	if err != nil && alt != nil && f.note(err) == nil {
		media, err = f.service.DescribeUpload(ctx, f.viewer, id, nil)
		media.Alt = *alt
	}
	switch {
	case err == nil:
		f.upload.Kept = append(f.upload.Kept, media)
	case !errors.Is(err, osn.ErrNotFound):
		return err
	}
	return nil
}

// keptAlts returns the description of each file that the form showed.
func keptAlts(fields url.Values) map[uuid.UUID]*string {
	alts := map[uuid.UUID]*string{}
	for name := range fields {
		if text, ok := strings.CutPrefix(name, keptAltPrefix); ok {
			if id, err := uuid.Parse(text); err == nil {
				alts[id] = new(fields.Get(name))
			}
		}
	}
	return alts
}
