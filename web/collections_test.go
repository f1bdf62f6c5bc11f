package web_test

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// collect makes a collection for friends, and returns its address.
func (m *member) collect(name string, rules ...string) string {
	made := must(m.site.CreateCollection(m.site.t.Context(), m.viewer, osn.NewCollection{Name: name, Audience: forFriends, Rules: rules}))
	return "/collections/" + made.ID.String()
}

// create sends the form for a new collection, for friends.
func (m *member) create(name string, recipe ...string) *answer {
	return m.post("/collections/new", form(append(recipe, "name", name, "audience", "friends")...))
}

// photoOf posts a photo in which people tag themselves.
func (m *member) photoOf(text string, to osn.Audience, people ...*member) osn.Object {
	ctx := m.site.t.Context()
	photo := must(m.site.Post(ctx, m.viewer, osn.Post{Type: labels.Photo, Text: text, Audience: to}))
	for _, person := range people {
		must(m.site.Tag(ctx, person.viewer, photo.ID, person.ID, labels.Unclassified))
	}
	return photo
}

func (a *answer) location() string {
	a.client.site.t.Helper()
	return a.is(http.StatusSeeOther).header.Get("Location")
}

// sees checks the words on a gallery's tiles, on all its pages.
func (m *member) sees(gallery string, want ...string) {
	t := m.site.t
	t.Helper()
	var got []string
	for next := []string{gallery}; len(next) > 0; {
		page := m.get(next[0]).is(http.StatusOK)
		got, next = append(got, page.find(`<span class="text"[^>]*>([^<]*)`)...), page.find(`href="([^"]*)" rel="next"`)
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s sees %q, want %q", m.Name, got, want)
	}
}

// threeFriends returns Sue, Alice and Bob.
func threeFriends(t *testing.T) (s *site, sue, alice, bob *member) {
	t.Parallel()
	s = newSite(t)
	sue, alice, bob = s.join("Sue"), s.join("Alice"), s.join("Bob")
	sue.befriend(alice, bob)
	alice.befriend(bob)
	return s, sue, alice, bob
}

func TestOneFormMakesTheAlbum(t *testing.T) {
	s, sue, alice, bob := threeFriends(t)
	carol, dan, stranger := s.join("Carol"), s.join("Dan"), s.join("Stranger")
	carol.befriend(alice, bob)
	sue.befriend(dan)
	check(s.SetFriendListAudience(t.Context(), carol.viewer, forEveryone))
	byCarol := carol.photoOf("by Alice's friend", forEveryone, alice, bob)
	alice.photoOf("by Alice", forFriends, alice, bob)
	alice.photoOf("of Alice alone", forFriends, alice)
	carol.photoOf("hidden from Sue", forFriends, alice, bob)
	sue.photoOf("by Sue", forFriends, alice, bob)
	dan.photoOf("by Sue's friend", forEveryone, alice, bob)

	send := func() string {
		return sue.create(` Alice & "Bob" <b> `, "recipe", "people", "person", "@ALICE", "person", "", "person", "bob", "once", "1").location()
	}
	album := send()
	if again := send(); again != album {
		t.Errorf("sent twice, the form made %s and %s", album, again)
	}
	sue.sees(album, "by Sue's friend", "by Sue", "by Alice", "by Alice's friend")
	dan.sees(album, "by Sue's friend", "by Sue")
	sue.get("/collections").says(`Alice & "Bob" <b>`, "4 posts")
	dan.get("/people/sue").has(album)
	dan.get("/people/sue/collections").says("2 posts")
	dan.get(album).lacks(album+"/rules", album+"/settings", "Seen by")

	why := album + "/why/" + byCarol.ID.String()
	sue.get(why).says("A rule by Sue puts this post in", "and Carol are friends.", "It is a photo on Carol’s wall.", "Bob is tagged in this post.")
	dan.get(why).is(http.StatusNotFound)

	asDan := sue.startViewingAs("handle", "dan")
	sue.get("/people/sue", asDan...).has(album)
	sue.get(album, asDan...).leadsTo("/view-as?next=" + url.QueryEscape(album))
	sue.get("/people/sue", sue.startViewingAs("stranger", "1")...).is(http.StatusOK).lacks(album)

	stranger.get("/people/sue").lacks("Alice &", album)
	missing := "/collections/" + uuid.NewString()
	for _, page := range []string{"", "/rules", "/rules/new", "/contributors", "/settings", "/why/" + byCarol.ID.String()} {
		if stranger.get(album+page).is(http.StatusNotFound).body != stranger.get(missing+page).body {
			t.Errorf("%q tells a hidden collection from a missing one", page)
		}
	}
	sent := form("recipe", "liked", "text", "x", "name", "x", "audience", "me", "whom", dan.ID.String(), "right", "WRITE")
	for _, action := range []string{
		"/rules", "/rules/new", "/rules/preview", "/contributors", "/contributors/remove", "/settings/name", "/settings/audience", "/snapshot", "/delete",
	} {
		stranger.post(album+action, sent).is(http.StatusNotFound)
		if got := dan.post(album+action, sent); got.status < http.StatusBadRequest {
			t.Errorf("%s gives a reader %d", got.request, got.status)
		}
	}
}

func TestARefusedCollectionKeepsItsForm(t *testing.T) {
	_, sue, _, _ := threeFriends(t)
	sue.collect("Taken")
	for advice, fields := range map[string][]string{
		"Name at least one person":       {"Trip", "recipe", "people", "person", " "},
		"“nemo”: nobody has that handle": {"Trip", "recipe", "people", "person", "alice", "person", "nemo"},
		"Choose a group":                 {"Trip", "recipe", "group"},
		"Nowhere":                        {"Trip", "recipe", "group", "members-of", "Nowhere"},
		"Choose what goes in it":         {"Trip"},
		"already have a collection":      {"taken", "recipe", "liked"},
		"meaning of its own":             {"Photo", "recipe", "liked"},
		"name is empty":                  {" ", "recipe", "liked"},
	} {
		sue.create(fields[0], fields[1:]...).is(http.StatusUnprocessableEntity).says(advice).lacks(", column ").has(`name="name" value="` + fields[0])
	}
	sue.get("/collections").says("Taken").lacks("Trip")
}

func TestRecipesOfAContributor(t *testing.T) {
	s, sue, alice, bob := threeFriends(t)
	alice.friendsGroups("Secret club")
	alice.trust(bob, labels.Medium, osn.FriendsGroup, "Secret club")
	byBob, bySue := bob.publish("by Bob", forFriends), sue.publish("by Sue", forFriends)
	must(s.Like(t.Context(), alice.viewer, bySue.ID, nil))
	album := sue.collect("Ours")
	alice.get(album + "/rules").is(http.StatusForbidden)

	sue.post(album+"/contributors", form("whom", alice.ID.String(), "right", "WRITE")).follow().says("Alice@alice adds rules")
	alice.get("/collections/contributions").says("Ours", "you add rules")
	alice.get(album + "/rules").says("This shows who is in the group")
	for _, page := range []string{"/rules", "/rules/new"} {
		alice.get(album + page).says("This shows that you and Sue are friends")
		sue.get(album + page).lacks("This shows that you and")
	}
	alice.post(album+"/rules", form("recipe", "group", "members-of", "Secret club")).follow()
	sue.sees(album, "by Bob")
	sue.get(album+"/why/"+byBob.ID.String()).says("A rule by Alice", "Alice keeps a part of the reason to themselves").lacks("Secret club")
	sue.get(album+"/rules").says("HIDE group@alice", "“?” stands for").lacks("Secret club")
	alice.post(album+"/rules", form("recipe", "liked")).follow()
	alice.get(album + "/rules").says("Secret club").lacks("“?” stands for")
	bob.sees(album, "by Sue", "by Bob")

	sue.post(album+"/contributors/remove", form("whom", alice.ID.String())).follow().says("Only you can add rules")
	bob.sees(album)
	sue.get(album + "/rules").says("stopped")
	check(s.RemoveFriend(t.Context(), sue.viewer, alice.ID))
	for _, action := range alice.get("/collections/contributions").says("Your rules that have stopped").find(`action="(/collections/rules/[^"]*)`) {
		bob.post(action, nil).is(http.StatusNotFound)
		alice.post(action, form("next", "/collections/contributions")).follow().says("Deleted.")
	}
	sue.get(album + "/rules").says("There are none yet")
}

func TestAManagerGivesRightsAndTakesSnapshots(t *testing.T) {
	s, sue, alice, bob := threeFriends(t)
	sue.friendsGroups("Editors")
	sue.trust(alice, labels.Medium, osn.FriendsGroup, "Editors")
	sue.publish("first", forFriends)
	editor := sue.create("Then", "recipe", "none", "snapshot", "yes").location()
	album := strings.TrimSuffix(editor, "/rules/new")
	sue.post(editor, form("text", "Then@sue($p) :- post@sue($p)")).follow()
	sue.post(album+"/contributors", form("whom", "group:Editors", "right", "GRANT")).follow().says("Everyone in this group manages")
	sue.post(album+"/contributors", form("whom", bob.ID.String())).is(http.StatusUnprocessableEntity).says("Choose what they may do")

	alice.get(album + "/contributors").lacks("Editors")
	alice.post(album+"/contributors", form("handle", s.join("Dan").Handle, "right", "WRITE")).says("a friend of the collection's owner").has(`value="dan"`)
	alice.post(album+"/contributors", form("handle", "Bob", "right", "GRANT")).follow().says("Bob@bob manages")
	bob.post(album+"/contributors/remove", form("whom", bob.ID.String())).follow().says("Removed.")
	alice.get(album + "/settings").is(http.StatusForbidden)

	bob.get(album).says("No snapshot has been taken yet").lacks("/snapshot", "first")
	alice.post(album+"/snapshot", nil).follow().says("Snapshot taken just now")
	sue.publish("second", forFriends)
	bob.sees(album, "first")

	// What a recipe finds is not its author's to hide.
	alice.photoOf("of Bob", forFriends, bob)
	kept := sue.create("Kept", "recipe", "people", "person", "bob", "snapshot", "yes").location()
	sue.post(kept+"/snapshot", nil).follow()
	bob.sees(kept, "of Bob")

	sue.post(album+"/settings/name", form("name", "like")).is(http.StatusUnprocessableEntity).has(`value="like"`)
	sue.post(album+"/settings/name", form("name", "Back then")).follow().says("Back then")
	sue.post(album+"/settings/audience", form("audience", "custom", "level", "LOW")).is(http.StatusUnprocessableEntity).says("Tick at least one group")
	sue.post(album+"/settings/audience", form("audience", "me")).follow()
	bob.get(album).is(http.StatusNotFound)
	alice.get(album).says("you are not in its audience").lacks("first")
	sue.post(album+"/delete", nil).follow().says("Deleted.").lacks("Back then")
}

func TestTheRuleEditor(t *testing.T) {
	_, sue, alice, _ := threeFriends(t)
	alice.photoOf("of Sue", forFriends, sue)
	album := sue.collect("My album")
	editor := album + "/rules/new"
	for _, example := range sue.get(editor).find(`href="(\?example=\w+)`) {
		sue.get(editor + example).is(http.StatusOK).lacks("has a fault")
	}
	sue.get(editor+"?example=tagged").says("It finds 1 post for you", "of Sue")

	wrong := "\"My album\"@sue($p) :-\r\n  photo@nemo($p) # </textarea>"
	sue.post(editor, form("text", wrong)).is(http.StatusUnprocessableEntity).
		says("Line 2, column 9").has("<mark>nemo</mark>", "photo@nemo($p) # &lt;/textarea&gt;</textarea>")
	people := `"My album"@sue($f) :- friend@alice($f)`
	sue.post(editor, form("text", people, "preview", "yes")).is(http.StatusOK).says("It finds 2 people for you", "@bob")
	sue.post(album+"/rules/preview", form("text", people)).says("It finds 2 people").lacks("<html")
	sue.post(album+"/rules/preview", url.Values{}).says("will show here")
	sue.get(album + "/rules").says("There are none yet")

	rules := sue.post(editor, form("text", people)).follow().says(people).lacks("Add from a recipe")
	sue.get(rules.find(`href="([^"]*from=[^"]*)`)[0]).says(people)
	photos := sue.collect("Photos", `Photos@sue($p) :- "my album"@sue($f), photo@$f($p)`)
	sue.get(album+"/why/"+sue.ID.String()).says("Why is Sue here?", "Alice and Sue are friends.")
	sue.post(editor, form("text", `"My album"@sue($f) :- friend@sue($f)`)).follow()
	sue.get(sue.get(photos).find(`href="([^"]*/why/[^"]*)`)[0]).says("It also builds on this:", "puts Alice in My album")
}

func TestACostlyRuleIsNamedToTheOwner(t *testing.T) {
	_, sue, alice, bob := threeFriends(t)
	var all []string
	for i := range 35 {
		all = slices.Insert(all, 0, sue.publish(fmt.Sprint("post ", i), forFriends).Text)
	}
	album := sue.collect("All", "All@sue($p) :- post@sue($p)")
	sue.post(album+"/contributors", form("whom", "group:friends", "right", "WRITE")).follow()
	product := form("text", "All@sue($a) :- post@sue($a), post@sue($b), post@sue($c), post@sue($d), post@sue($e), post@sue($f)")
	alice.post(album+"/rules/preview", product).says("would be left out")
	alice.post(album+"/rules/new", product).location()

	bob.get(album).says("Some of it may be missing", "at least 35 posts").lacks("See which")
	sue.collect("Costly", strings.Replace(product.Get("text"), "All", "Costly", 1))
	bob.get("/people/sue/collections").says("at least 35 posts", "could not be counted").lacks("0 posts")
	sue.get(album).says("See which")
	first := sue.get(album + "/rules").says("Alice too costly").find(`action="(/collections/rules/[^"]*)`)[0]
	sue.post(first, form("next", album)).follow().lacks("may be missing")
	bob.sees(album, all...)
}

func TestAMixedCollectionShowsBothKinds(t *testing.T) {
	s, sue, alice, bob := threeFriends(t)
	sue.publish("hello", forFriends)
	empty := sue.collect("Empty")
	album := sue.collect("Both", "Both@sue($x) :- Empty@sue($x)", "Both@sue($p) :- post@sue($p)")
	sue.post(empty+"/rules/new", form("text", "Empty@sue($f) :- friend@sue($f)")).location()

	sue.get("/collections").says("1 post and 2 people")
	sue.get(album).says("1 post and 2 people", "hello").has(album + "?of=people").lacks("@bob")
	sue.get(album+"?of=people").says("1 post and 2 people", "@alice", "@bob").lacks("hello")
	sue.get(empty).says("2 people", "@bob").lacks("?of=people")
	check(s.RemoveFriend(t.Context(), sue.viewer, alice.ID))
	check(s.RemoveFriend(t.Context(), sue.viewer, bob.ID))
	sue.get(album+"?of=people").says("1 post", "hello")
	sue.get("/collections").says("0 people")
}
