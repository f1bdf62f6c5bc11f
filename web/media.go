package web

import (
	"context"
	"errors"
	"mime/multipart"
	"net/http"
	"strings"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn"
)

// filePolicy lets a browser show a file by itself, and nothing in the file run.
const filePolicy = "default-src 'none'; img-src 'self'; media-src 'self'; frame-ancestors 'none'; sandbox"

// mediaRoutes serves /media, to the pages and to whoever brings a bearer token.
type mediaRoutes struct {
	*Pages
	scopes mediaScopes
}

// mountMedia adds uploading and fetching files.
func (p *Pages) mountMedia(engine *gin.Engine, _, _ func(path string, h handler)) {
	m := mediaRoutes{p, newMediaScopes(p.api)}
	reading := []string{http.MethodGet, http.MethodHead}
	engine.POST("/media", m.route(m.upload))
	engine.Match(reading, "/media/:id", m.route(m.fetch((*osn.File).Content)))
	engine.Match(reading, "/media/:id/thumbnail", m.route(m.fetch((*osn.File).Thumbnail)))
	for _, path := range []string{"/media", "/media/:id", "/media/:id/thumbnail"} {
		engine.OPTIONS(path, answerMediaPreflight)
	}
}

// route is [Pages.serve] and [Pages.members] for what takes a token too. A request
// with a bearer token is judged by that alone, so any site may send one.
func (m mediaRoutes) route(h func(*gin.Context, osn.Viewer) error) gin.HandlerFunc {
	return func(c *gin.Context) {
		protect(c.Writer.Header())
		c.Set(receivedKey{}, received{c.Request.Body, c.Request.Context()})
		defer allow(c, handlerTimeout)()
		viewer, err := m.authenticate(c)
		if err == nil {
			err = h(c, viewer)
		}
		if err != nil {
			m.refuse(c, err)
		}
	}
}

func (m mediaRoutes) authenticate(c *gin.Context) (osn.Viewer, error) {
	// Basic comes from a proxy that guards the whole site.
	if scheme, token, _ := strings.Cut(c.GetHeader("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		c.Header("Access-Control-Allow-Origin", "*")
		c.Header("Access-Control-Expose-Headers", "*")
		return m.service.Authenticate(c.Request.Context(), strings.TrimSpace(token))
	}
	if m.origins.Check(c.Request) != nil {
		return osn.Viewer{}, problemCrossOrigin
	}
	return m.service.Session(c.Request.Context(), m.cookie.read(c))
}

func answerMediaPreflight(c *gin.Context) {
	c.Header("Access-Control-Allow-Origin", "*")
	c.Header("Access-Control-Allow-Methods", "GET, HEAD, POST")
	c.Header("Access-Control-Allow-Headers", "Authorization, *") // The wildcard leaves out Authorization.
	c.Header("Access-Control-Max-Age", "86400")
	c.Status(http.StatusNoContent)
}

// uploaded is the answer to an upload.
type uploaded struct {
	ID           uuid.UUID `json:"id"`
	Type         string    `json:"type"`
	URL          string    `json:"url"`
	ThumbnailURL string    `json:"thumbnailUrl"`
	Alt          string    `json:"alt"`
	Width        int       `json:"width"`
	Height       int       `json:"height"`
}

var errOneFile = &osn.Error{Code: osn.BadInput, Message: `send one file as multipart/form-data, in a field called "file"`}

func (m mediaRoutes) upload(c *gin.Context, viewer osn.Viewer) error {
	if err := m.scopes.permitUpload(c.Request.Context(), viewer); err != nil {
		return err
	}
	if !isMultipart(c) {
		return errors.Join(errOneFile, osn.ErrFileKind)
	}
	defer allow(c, uploadTimeout)()
	ctx := c.Request.Context()
	var media osn.Media
	err := readParts(c, limits.UploadFormBytes, func(file *multipart.Part) (err error) {
		if media.ID != uuid.Nil {
			return errOneFile
		}
		media, err = m.service.Upload(ctx, viewer, partReader{file}, "")
		return err
	})
	stored := media.ID
	switch alt := field(c, altField); {
	case err != nil:
	case stored == uuid.Nil:
		err = errOneFile
	case alt != "":
		media, err = m.service.DescribeUpload(ctx, viewer, stored, &alt)
	}
	if err != nil {
		if stored != uuid.Nil {
			_ = m.service.DiscardUpload(ctx, viewer, stored) // or else it expires
		}
		return err
	}
	c.JSON(http.StatusOK, uploaded{media.ID, media.Kind.String(), media.URL(), media.ThumbnailURL(), media.Alt, media.Width, media.Height})
	return nil
}

func (m mediaRoutes) fetch(version func(*osn.File, context.Context) osn.Content) func(*gin.Context, osn.Viewer) error {
	return func(c *gin.Context, viewer osn.Viewer) error {
		file, err := m.open(c, viewer)
		if err != nil {
			return err
		}
		defer allow(c, downloadTimeout)()
		content := version(file, c.Request.Context())
		c.Header("Content-Type", content.Type)
		c.Header("Content-Security-Policy", filePolicy)
		// A browser may keep it, but must ask again before each use. What an address serves never changes.
		c.Header("Cache-Control", "private, no-cache")
		c.Header("ETag", `"`+file.ID.String()+`"`)
		// Many small ranges would each cost a chunk, and no player asks for them.
		if strings.Contains(c.GetHeader("Range"), ",") {
			c.Request.Header.Del("Range")
		}
		http.ServeContent(patientWriter{c.Writer}, c.Request, "", time.Time{}, content)
		return nil
	}
}

func (m mediaRoutes) open(c *gin.Context, viewer osn.Viewer) (*osn.File, error) {
	ctx := c.Request.Context()
	if err := m.scopes.permitLooking(ctx, viewer); err != nil {
		return nil, err
	}
	id, err := parseID(c.Param("id"))
	if err != nil {
		return nil, err
	}
	file, err := m.service.OpenMedia(ctx, viewer, id)
	if err != nil {
		return nil, err
	}
	return file, m.scopes.permitFile(ctx, viewer, file)
}
