package web_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/mediatest"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

var mediaPhoto = mediatest.JPEG(mediatest.Picture(64, 32), 6)

// mediaBody returns a multipart form and its type. It takes names and values in
// turn, and sends the values of "file" as files.
func mediaBody(pairs ...string) (body, contentType string) {
	var buffer bytes.Buffer
	writer := multipart.NewWriter(&buffer)
	for i := 0; i < len(pairs); i += 2 {
		if pairs[i] == "file" {
			must(must(writer.CreateFormFile("file", "holiday.jpg")).Write([]byte(pairs[i+1])))
		} else {
			check(writer.WriteField(pairs[i], pairs[i+1]))
		}
	}
	check(writer.Close())
	return buffer.String(), writer.FormDataContentType()
}

// mediaClient sends the same headers with each request.
type mediaClient struct {
	*client
	headers []string
}

func (m *member) inPages(headers ...string) mediaClient { return mediaClient{m.client, headers} }

func (s *site) withBearer(token string) mediaClient {
	return mediaClient{s.visitor(), []string{"Authorization", "Bearer " + token}}
}

// mediaApp connects a new app. Each side of its wall, and what they share, is scopes with spaces between.
func (m *member) mediaApp(common string, sides ...string) mediaClient {
	scopes := func(names string) []osn.Scope { return must(m.site.api.Views().Scopes(strings.Fields(names))) }
	grant := osn.Grant{Scopes: scopes(common)}
	for _, side := range sides {
		grant.Sides = append(grant.Sides, scopes(side))
	}
	return m.site.withBearer(must(m.site.AppToken(m.site.t.Context(), m.viewer, uuid.NewString(), grant)))
}

func (c mediaClient) postFiles(target string, pairs ...string) *answer {
	body, contentType := mediaBody(pairs...)
	return c.send(http.MethodPost, target, body, append([]string{"Content-Type", contentType}, c.headers...)...)
}

func (c mediaClient) upload(file []byte, pairs ...string) osn.Media {
	c.site.t.Helper()
	var media struct{ ID uuid.UUID }
	check(json.Unmarshal([]byte(c.postFiles("/media", append([]string{"file", string(file)}, pairs...)...).is(http.StatusOK).body), &media))
	return osn.Media{ID: media.ID}
}

func (c mediaClient) fetch(m osn.Media, headers ...string) *answer {
	return c.get(m.URL(), append(headers, c.headers...)...)
}

func (c mediaClient) ask(format string, args ...any) *answer {
	body := must(json.Marshal(map[string]string{"query": fmt.Sprintf(format, args...)}))
	return c.send(http.MethodPost, "/graphql", string(body), append([]string{"Content-Type", "application/json"}, c.headers...)...)
}

// gets checks that the client has a file and its thumbnail.
func (c mediaClient) gets(m osn.Media) {
	c.site.t.Helper()
	c.fetch(m).is(http.StatusOK)
	c.get(m.ThumbnailURL(), c.headers...).is(http.StatusOK)
}

// misses checks that however the client asks for a file, it gets just what a missing one gives.
func (c mediaClient) misses(m osn.Media) {
	t := c.site.t
	t.Helper()
	missing := osn.Media{ID: uuid.New()}
	for _, suffix := range []string{"", "/thumbnail"} {
		for _, headers := range [][]string{nil, {"Accept", "text/html"}, {"Range", "bytes=0-1"}, {"If-None-Match", `"` + m.ID.String() + `"`}} {
			headers = append(headers, c.headers...)
			got, want := c.get(m.URL()+suffix, headers...).is(http.StatusNotFound), c.get(missing.URL()+suffix, headers...)
			if got.body != want.body || !maps.EqualFunc(got.header, want.header, slices.Equal) {
				t.Errorf("%s gives %v %q, and a missing file %v %q", got.request, got.header, got.body, want.header, want.body)
			}
		}
	}
}

func (m *member) publishFiles(audience osn.Audience, files ...osn.Media) osn.Object {
	post := osn.Post{Type: labels.Text, Audience: audience, Shareable: true}
	for _, file := range files {
		post.Media = append(post.Media, file.ID)
	}
	return must(m.site.Post(m.site.t.Context(), m.viewer, post))
}

func (m *member) publishPhoto(audience osn.Audience) osn.Object {
	return m.publishFiles(audience, m.inPages().upload(mediaPhoto))
}

func (s *site) wantStoredFiles(want int) {
	s.t.Helper()
	var files, chunked int
	check(s.pool.QueryRow(s.t.Context(), `SELECT (SELECT count(*) FROM media), count(DISTINCT media) FROM media_chunks`).Scan(&files, &chunked))
	if files != want || chunked != want {
		s.t.Errorf("%d files are stored, and the chunks of %d; want %d", files, chunked, want)
	}
}
