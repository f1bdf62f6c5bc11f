package web_test

import (
	"bytes"
	"fmt"
	"image/png"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/lamplight/lamplight/internal/mediatest"
	"github.com/lamplight/lamplight/osn"
)

func TestMediaRefusals(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines := s.join("Ines")
	pages, photo := ines.inPages(), string(mediaPhoto)
	pages.postFiles("/media", "file", "<html>This is no photo</html>").is(http.StatusUnsupportedMediaType).has("BAD_INPUT", "not a JPEG")
	pages.postFiles("/media", "file", "GIF89a\xff\xff\xff\xff\x00\x00\x00").is(http.StatusRequestEntityTooLarge).has("LIMIT", "megapixels")
	pages.postFiles("/media", "alt", "Nothing").is(http.StatusBadRequest).has("one file")
	pages.postFiles("/media", "file", photo, "file", photo).is(http.StatusBadRequest).has("one file")
	pages.postFiles("/media", "file", photo, "alt", "a\x00b").is(http.StatusBadRequest).has("NUL")
	pages.postFiles("/media", "alt", strings.Repeat("a", 1501), "file", photo).is(http.StatusBadRequest).has("1500 characters")
	pages.postFiles("/media", "file", photo, "alt", strings.Repeat("a", 1<<20)).is(http.StatusRequestEntityTooLarge)
	ines.post("/media", form("file", photo)).is(http.StatusUnsupportedMediaType).has("multipart")
	body, contentType := mediaBody("file", photo)
	for _, length := range []int{20, len(body) / 2, len(body) - 10} {
		ines.send(http.MethodPost, "/media", body[:length], "Content-Type", contentType).is(http.StatusBadRequest)
	}

	ines.inPages("Sec-Fetch-Site", "cross-site").postFiles("/media", "file", photo).is(http.StatusForbidden)
	ines.inPages("Authorization", "Bearer wrong").postFiles("/media", "file", photo).is(http.StatusUnauthorized)
	mediaClient{client: s.visitor()}.postFiles("/media", "file", photo).is(http.StatusUnauthorized)
	s.wantStoredFiles(0)
	if s.log.Len() > 0 {
		t.Errorf("bad input was logged as a failure: %s", s.log)
	}

	elsewhere := s.withBearer(must(s.PersonalToken(t.Context(), ines.viewer, "Elsewhere")))
	elsewhere.headers = append(elsewhere.headers, "Sec-Fetch-Site", "cross-site")
	if allowed := elsewhere.fetch(elsewhere.upload(mediaPhoto)).is(http.StatusOK).header.Get("Access-Control-Allow-Origin"); allowed != "*" {
		t.Errorf("a page with a token of its own is allowed as %q", allowed)
	}
}

func TestMediaUploadsAreBoundedAndExpire(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, teo := s.join("Ines"), s.join("Teo")
	posted, waiting := ines.publishPhoto(forFriends).Media[0], ines.inPages().upload(mediaPhoto)
	for _, fill := range []string{
		`UPDATE media SET bytes = 1 << 30 WHERE id = $1`,
		`WITH small AS (UPDATE media SET bytes = 1 WHERE id = $1 RETURNING *)
		INSERT INTO media (id, wall, uploader, app, expires_at, content_type, bytes, thumbnail_type, thumbnail_bytes, width, height, alt)
		SELECT gen_random_uuid(), wall, wall, app, expires_at, '', 1, '', 1, 1, 1, '' FROM small, generate_series(2, 100)`,
	} {
		must(s.pool.Exec(t.Context(), fill, waiting.ID))
		refused := ines.inPages().postFiles("/media", "file", string(mediaPhoto)).is(http.StatusTooManyRequests).has("wait to be posted")
		if refused.header.Get("Retry-After") == "" {
			t.Error("the refusal has no Retry-After")
		}
	}

	must(s.pool.Exec(t.Context(), `UPDATE media SET expires_at = expires_at - interval '25 hours'`))
	ines.inPages().misses(waiting)
	ines.inPages().gets(posted)
	s.withBearer(must(s.PersonalToken(t.Context(), ines.viewer, "Late"))).
		ask(`mutation { post(media: [%q], audience: {level: LOW, groups: []}) { id } }`, waiting.ID).has("expired")
	teo.inPages().upload(mediaPhoto)
	s.wantStoredFiles(2)
	ines.inPages().upload(mediaPhoto)
}

// mediaWatcher stands at the client's end of a transfer, and looks at the server each time that bytes pass.
type mediaWatcher struct {
	*httptest.ResponseRecorder
	body io.Reader
	look func(bytes int)
}

func (w mediaWatcher) Read(p []byte) (int, error) {
	w.look(len(p))
	return w.body.Read(p)
}

func (w mediaWatcher) Write(p []byte) (int, error) {
	w.look(len(p))
	return w.ResponseRecorder.Write(p)
}

func TestMediaIsStreamedInRanges(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines := s.join("Ines")
	noise := mediatest.Picture(800, 700)
	must(rand.NewChaCha8([32]byte{}).Read(noise.Pix))
	transfer := func(method, target, body, contentType string) *httptest.ResponseRecorder {
		watcher := mediaWatcher{httptest.NewRecorder(), strings.NewReader(body), func(bytes int) {
			if held := s.pool.Stat().AcquiredConns(); held > 0 || bytes > 64<<10 {
				t.Fatalf("%s: %d bytes pass at once while %d connections are held", target, bytes, held)
			}
		}}
		request := httptest.NewRequestWithContext(t.Context(), method, target, watcher)
		request.Header.Set("Content-Type", contentType)
		request.AddCookie(ines.cookie)
		s.engine.ServeHTTP(watcher, request)
		return watcher.ResponseRecorder
	}
	body, contentType := mediaBody("file", string(mediatest.PNG(noise, 1)))
	address := (&answer{body: transfer(http.MethodPost, "/media", body, contentType).Body.String()}).find(`"url":"([^"]*)`)[0]
	whole := transfer(http.MethodGet, address, "", "").Body.String()
	must(png.Decode(strings.NewReader(whole))) // which checks its checksums
	const chunk = 256 << 10
	if len(whole) <= 8*chunk || !strings.HasSuffix(whole, "IEND\xaeB`\x82") {
		t.Fatalf("got %d bytes, want a whole PNG of more than eight chunks", len(whole))
	}

	for asked, want := range map[string]string{
		"0-0": whole[:1], "-10": whole[len(whole)-10:], fmt.Sprint(chunk, "-"): whole[chunk:], fmt.Sprint(chunk-1, "-", 2*chunk): whole[chunk-1 : 2*chunk+1],
	} {
		if got := ines.get(address, "Range", "bytes="+asked).is(http.StatusPartialContent).body; got != want {
			t.Errorf("the range %s has %d bytes that are not the %d wanted", asked, len(got), len(want))
		}
	}
	ines.get(address, "Range", fmt.Sprintf("bytes=%d-", len(whole))).is(http.StatusRequestedRangeNotSatisfiable)
	ines.get(address, "Range", "bytes=0-1,5-6").is(http.StatusOK)
	if head := ines.send(http.MethodHead, address, ""); head.body != "" || head.header.Get("Content-Length") != fmt.Sprint(len(whole)) {
		t.Errorf("HEAD gave %v", head.header)
	}

	photo := ines.inPages().upload(mediaPhoto)
	file := must(s.OpenMedia(t.Context(), ines.viewer, photo.ID))
	check(iotest.TestReader(file.Content(t.Context()), []byte(ines.inPages().fetch(photo).body)))
	check(s.DiscardUpload(t.Context(), ines.viewer, photo.ID))
	if _, err := io.Copy(&bytes.Buffer{}, file.Content(t.Context())); osn.Describe(err).Code != osn.NotFound {
		t.Errorf("reading a file that was deleted meanwhile: %v", err)
	}
}
