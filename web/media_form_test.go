package web_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lamplight/lamplight/internal/browsertest"
	"github.com/lamplight/lamplight/internal/mediatest"
)

const (
	galleryAlts = `loading="lazy" alt="([^"]*)"></picture>`
	keptUploads = `name="media" value="([^"]*)"`
)

// mediaDraft is the fields of the form for a new post, as the home page offers them.
func mediaDraft(m *member, pairs ...string) []string {
	home := m.get("/")
	return append([]string{"once", home.find(`name="once" value="([^"]*)"`)[0], "audience", "friends"}, pairs...)
}

func TestMediaInAFormPostsOnce(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines := s.join("Ines")
	sent := mediaDraft(ines, "file", string(mediaPhoto), "file", string(mediaPhoto), "alt", "A \"quince\" <b>\r\nA pear")
	ines.inPages("Sec-Fetch-Site", "cross-site").postFiles("/posts", sent...).is(http.StatusForbidden)
	s.wantStoredFiles(0)

	ines.inPages().postFiles("/posts", sent...).is(http.StatusSeeOther)
	home := ines.inPages().postFiles("/posts", sent...).follow()
	if got, want := home.find(galleryAlts), []string{`A "quince" <b>`, "A pear"}; !slices.Equal(got, want) {
		t.Errorf("the home page shows %q, want %q", got, want)
	}

	mediaClient{client: s.visitor()}.postFiles("/posts", "text", "Not to be lost", "file", string(mediaPhoto)).
		is(http.StatusUnauthorized).says("Not to be lost")
}

func TestMediaOutlastsARefusedForm(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines := s.join("Ines")
	photo, long := string(mediaPhoto), strings.Repeat("a", 1501)
	refused := ines.inPages().postFiles("/posts", mediaDraft(ines,
		"file", photo, "file", "This is no photo at all", "file", photo, "alt", "First\nSecond\n"+long, "text", "Typed last")...)
	kept := refused.is(http.StatusUnsupportedMediaType).says("“holiday.jpg” was not added", "Typed last").has(`value="First"`, long).find(keptUploads)
	if len(kept) != 2 {
		t.Fatalf("the form offers %q again, want two files", kept)
	}

	mended := mediaDraft(ines, "alt-"+kept[0], "First", "media", kept[1], "alt-"+kept[1], "Third")
	ines.inPages().postFiles("/posts", mended...).is(http.StatusSeeOther)
	if got := ines.inPages().postFiles("/posts", mended...).follow().find(galleryAlts); !slices.Equal(got, []string{"Third"}) {
		t.Errorf("the home page shows %q", got)
	}
	s.wantStoredFiles(1)
}

func TestBrowserMedia(t *testing.T) {
	t.Parallel()
	s := newServedSite(t)
	ines := s.join("Ines")
	ines.publishFiles(forFriends, ines.inPages().upload(mediatest.MP4(t, mediatest.Picture(180, 320), "libx264")))
	tab := browsertest.Start(t).NewTab()
	tab.Open(ines.link())
	waitFor := func(expression string) {
		t.Helper()
		for deadline := time.Now().Add(time.Minute); !tab.Holds(expression); time.Sleep(20 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("still false: %s", expression)
			}
		}
	}
	choose := func(files ...[]byte) {
		t.Helper()
		wantTrue(t, tab, fmt.Sprintf(`(() => {
			const chosen = new DataTransfer(), input = document.querySelector(".upload-live [type=file]");
			for (const file of %s) chosen.items.add(new File([Uint8Array.from(atob(file), (c) => c.charCodeAt(0))], "holiday.jpg"));
			input.files = chosen.files;
			return input.dispatchEvent(new Event("change"));
		})()`, must(json.Marshal(files))))
	}

	wantTrue(t, tab, `(video = document.querySelector("video"), video.muted = true, video.play(), true)`)
	waitFor(`video.ended && video.videoWidth == 320`)

	photo := mediatest.JPEG(mediatest.Picture(900, 600), 1)
	choose(photo, []byte("This is no photo at all"), mediatest.GIF(mediatest.Picture(300, 300), 2))
	waitFor(`document.querySelector(".upload-refused")`)
	wantText(t, tab, ".upload-status", "“holiday.jpg” was not added: the file is not a JPEG")
	tab.Type(".upload-file .field input", "Red on blue")
	wantFit(t, tab, "upload")

	// The form is sent while this one may still be on its way.
	choose(photo)
	tab.Follow("#composer .button-main")
	waitFor(`[...document.querySelectorAll(".gallery img")].map((img) => img.naturalWidth).join() == "800,300,800"`)
	wantTrue(t, tab, `document.querySelector(".gallery img").alt == "Red on blue"`)
	wantFit(t, tab, "gallery")
}
