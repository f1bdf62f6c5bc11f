package tour

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/browsertest"
	"github.com/lamplight/lamplight/osn"
)

// person is a member at their own browser.
type person struct {
	*browsertest.Tab
	s      *site
	handle string
}

func (p person) visits(path string) int { return p.Open(p.s.base.String() + path) }

// ticks clicks the boxes or buttons with this name, until just these values are chosen.
func (p person) ticks(name string, values ...string) {
	p.s.t.Helper()
	if !p.Holds(fmt.Sprintf(`(wanted => {
		const inputs = [...document.querySelectorAll("main form input[name=%s]")].filter(i => i.type !== "hidden");
		inputs.forEach(i => i.checked !== wanted.includes(i.value) && (i.type === "checkbox" || !i.checked) && i.click());
		return wanted.every(value => inputs.some(i => i.checked && i.value === value));
	})(%q.split(" "))`, name, strings.Join(values, " "))) {
		p.s.t.Fatalf("%s does not offer %s %v", p.URL(), name, values)
	}
}

// befriends has the other ask, and accepts them with this clearance.
func (p person) befriends(other person, level, types, groups string) {
	other.visits("/friends/with/" + p.handle)
	other.Follow("main .button-main")
	p.visits("/friends/with/" + other.handle)
	p.ticks("level", level)
	p.ticks("type", strings.Fields(types)...)
	p.ticks("group", strings.Fields(groups)...)
	p.Follow("main .button-main")
}

func (p person) reads(selector, want string) {
	p.s.t.Helper()
	if got := strings.Join(strings.Fields(p.Text(selector)), " "); !strings.Contains(got, want) {
		p.s.t.Errorf("%s reads %q, want %q in it", p.handle, got, want)
	}
}

// posted returns the address of the post to which a form has just led.
func (p person) posted() string { return "/posts/" + p.URL()[len(p.URL())-len(uuid.Nil.String()):] }

func (s *site) onlySeenBy(path string, readers []person, others ...person) {
	s.t.Helper()
	for want, people := range map[int][]person{http.StatusOK: readers, http.StatusNotFound: others} {
		for _, p := range people {
			if got := p.visits(path); got != want {
				s.t.Errorf("%s gets %d for %s, want %d", p.handle, got, path, want)
			}
		}
	}
}

func TestPaperExamples2To5InThePages(t *testing.T) {
	s, browser := newSite(t), browsertest.Start(t)
	join := func(name string) person {
		member := must(s.AddMember(s.ctx, osn.NewMember{Handle: strings.ToLower(name), Name: name}))
		p := person{browser.NewTab(), s, member.Handle}
		p.Open(s.link(p.handle))
		return p
	}
	walt, javier, mina, bob := join("Walt"), join("Javier"), join("Mina"), join("Bob")

	// Example 2: Walt labels his friends and a photo.
	for _, group := range []string{"colleagues", "family", "university"} {
		walt.visits("/friends/groups")
		walt.Type("[name=name][placeholder]", group)
		walt.Enter()
	}
	walt.befriends(javier, "HIGH", "PHOTO TEXT VIDEO", "colleagues university")
	walt.befriends(mina, "VERY_LOW", "TEXT", "university")
	javier.befriends(mina, "VERY_HIGH", "PHOTO TEXT", "friends")
	javier.befriends(bob, "LOW", "PHOTO TEXT", "friends")

	var file bytes.Buffer
	picture := filepath.Join(t.TempDir(), "graduation.png")
	must(0, png.Encode(&file, image.NewGray(image.Rect(0, 0, 40, 30))))
	must(0, os.WriteFile(picture, file.Bytes(), 0o600))
	walt.visits("/")
	walt.Attach("#composer [type=file]", picture)
	walt.Text("#composer .upload-file")
	walt.ticks("audience", "custom")
	walt.ticks("level", "LOW")
	walt.ticks("group", "colleagues", "family", "university")
	walt.Click("#composer [name=shareable]")
	walt.Follow("#composer .button-main")
	photo := walt.posted()

	// Example 3: Javier's label dominates the photo's, and Mina's does not.
	s.onlySeenBy(photo, []person{javier}, mina, bob)

	// Example 4: Javier shares it, no lower than LOW. It reaches Bob, and still not Mina.
	javier.visits(photo + "/share")
	if javier.Holds(`document.querySelector("[name=level][value=VERY_LOW]")`) {
		t.Error("Javier is offered a level below the photo's")
	}
	javier.Follow("main .button-main")
	s.onlySeenBy(javier.posted(), []person{bob, walt}, mina)

	// Example 5: what Javier writes on Walt's wall is Walt's, and is for Javier's level and groups.
	walt.visits("/friends/defaults")
	walt.Click("#wall .chip:has([value=custom])")
	walt.Click("#wall [value=colleagues]")
	walt.Follow("#wall button")
	javier.visits("/people/walt")
	javier.Type("#composer [name=text]", "The ceremony")
	javier.Follow("#composer .button-main")
	s.onlySeenBy(javier.posted(), []person{walt, javier}, mina, bob)
	walt.reads(".post .labels", "colleagues or university · high trust or more")
}
