package loader

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

const (
	// fields lists each as: owner field value level groups.
	fields = `SELECT concat_ws(' ', handle, field, value, level, groups) FROM profile_fields JOIN users ON id = owner`
	groups = `SELECT concat_ws(' ', handle, bit, g.name) FROM groups g JOIN users ON id = owner`
)

// profile returns a row of Pokec's profiles.
func profile(user, public int, region string, age int) string {
	return fmt.Sprintf("%d\t%d\t10\tnull\t%s\tnull\tnull\t%d\t%s\n", user, public, region, age, strings.Repeat("null\t", 51))
}

func folder(files map[string]string) Folder {
	found := fstest.MapFS{}
	for name, text := range files {
		found[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return Folder{Name: "circles", Files: found}
}

func (s site) viewer(handle string) (*osn.Service, osn.Viewer) {
	s.t.Helper()
	service := osn.New(s.pool)
	viewer, err := service.ActAs(s.t.Context(), handle)
	s.check(err)
	return service, viewer
}

func TestProfilesBecomeFieldsForFriends(t *testing.T) {
	s := newSite(t)
	got := s.loadWith(Options{
		Edges:    file("1 2\n"),
		Profiles: file(profile(9, 0, "null", 0) + profile(1, 1, `annulled \ "north`, 31) + profile(2, 0, "south", 0) + profile(1, 0, "again", 5)),
	})
	want := ProfileSummary{Lines: 4, Users: 3, Duplicates: 1, Fields: 3, NewFields: 3, IgnoredColumns: got.Profiles.IgnoredColumns}
	if got.Users != 3 || got.Profiles != want || want.IgnoredColumns == 0 {
		t.Errorf("got %+v", got)
	}
	s.want(fields, `u1 REGION annulled \ "north 2 1`, "u1 AGE 31 2 1", "u2 REGION south 2 1")
	s.want(`SELECT handle || ' ' || list_level FROM users`, "u1 0", "u2 1", "u9 1")
	s.exec(madeAda)
	s.want(`SELECT list_level::text FROM users WHERE origin = 'made'`, "1") // as a private list has
}

func TestCirclesBecomeGroups(t *testing.T) {
	s := newSite(t)
	s.load("1 2\n1 3\n")
	service, u1 := s.viewer("u1")
	s.check(service.CreateGroup(t.Context(), u1, "Choir"))
	s.exec(`UPDATE clearances SET level = 1 WHERE owner = @u1 AND friend = @u2`)

	got := s.loadWith(Options{Edges: file("1 2\n1 3\n1 4\n5 4\n"), Circles: folder(map[string]string{
		"1.circles": "work\t2\t4\t5\t99\t1\nchoir\t3\nFriends\t3\nchess\t4\n", "5.circles": "work\t4\n", "77.circles": "lost\t1\n",
	})})
	if want := (CircleSummary{Lines: 6, Groups: 6, Memberships: 10, Strangers: 4, NewGroups: 3, NewMemberships: 4}); got.Circles != want || len(got.Warnings) != 3 {
		t.Errorf("got %+v", got)
	}
	s.want(groups, "u1 1 Choir", "u1 2 work", "u1 3 chess", "u5 1 work")
	s.want(clearances, "u1>u2 1 255 5", "u1>u3 3 255 1", "u1>u4 3 255 13", "u5>u4 3 255 3",
		"u2>u1 3 255 1", "u3>u1 3 255 1", "u4>u1 3 255 1", "u4>u5 3 255 1")
}

// wantWarnings takes a part of each warning, in order.
func (s site) wantWarnings(got Summary, want ...string) {
	s.t.Helper()
	if !slices.EqualFunc(got.Warnings, want, strings.Contains) {
		s.t.Errorf("got the warnings %q, want %q", got.Warnings, want)
	}
}

func TestACircleWithNoFriendsWaitsForALaterLoad(t *testing.T) {
	s := newSite(t)
	load := func(edges string, mutualOnly bool) Summary {
		return s.loadWith(Options{Edges: file(edges), MutualOnly: mutualOnly, Circles: folder(map[string]string{"1.circles": "work\t2\t3\nchess\t3\t4\nempty\n"})})
	}
	s.wantWarnings(load("1 2\n1 3\n", true), "--edges mutual makes no friendship", "1.circles:1: the edges make none of the members the owner's friend; circles left for a later load: 2")
	s.want(groups, "u1 1 empty")

	s.wantWarnings(load("1 2\n1 3\n", false), "1.circles:2: the edges do not make every member the owner's friend, and no later load adds to a group; memberships left out for that: 1")
	s.want(groups, "u1 1 empty", "u1 2 work", "u1 3 chess")
	s.wantWarnings(load("1 2\n1 3\n", false))

	s.wantWarnings(load("1 2\n1 3\n1 4\n", false), "1.circles:2: an earlier load brought this circle, and no load adds new friends to a group; memberships left out for that: 1")
	s.want(clearances, "u1>u2 3 255 5", "u1>u3 3 255 13", "u1>u4 3 255 1", "u2>u1 3 255 1", "u3>u1 3 255 1", "u4>u1 3 255 1")
}

func TestLateProfilesWarnOfListsThatStayPrivate(t *testing.T) {
	s := newSite(t)
	s.load("1 2\n")
	load := func() Summary {
		return s.loadWith(Options{Edges: file("1 2\n"), Profiles: file(profile(1, 1, "north", 31) + profile(2, 0, "south", 0) + profile(3, 1, "null", 0))})
	}
	s.wantWarnings(load(), "lists left as they were: 1")
	s.wantWarnings(load())
	s.want(`SELECT handle || ' ' || list_level FROM users`, "u1 1", "u2 1", "u3 0")
}

func TestCirclesPastTheLimitAreNamed(t *testing.T) {
	s := newSite(t)
	var text strings.Builder
	for n := range labels.MaxGroups {
		fmt.Fprintf(&text, "circle%d\t2\n", n)
	}
	got := s.loadWith(Options{Edges: file("1 2\n"), Circles: folder(map[string]string{"1.circles": text.String()})})
	if got.Circles.NewGroups != 63 || len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], "1.circles:64: a member has room for 63") {
		t.Errorf("got %+v", got)
	}
	s.want(clearances, "u1>u2 3 255 -1", "u2>u1 3 255 1")
}

func TestWhatMembersRemovedStaysRemoved(t *testing.T) {
	s := newSite(t)
	load := func(moreEdges, moreProfiles string) Summary {
		return s.loadWith(Options{
			Edges:    file("1 2\n1 3\n2 3\n4 1\n" + moreEdges),
			Profiles: file(profile(1, 0, "north", 31) + profile(4, 0, "south", 40) + moreProfiles),
			Circles:  folder(map[string]string{"1.circles": "work\t2\t3\nchess\t3\n", "4.circles": "work\t1\n"}),
		})
	}
	load("", "")
	service, u1 := s.viewer("u1")
	s.check(service.DeleteGroup(t.Context(), u1, "work"))
	s.check(service.RenameGroup(t.Context(), u1, "chess", "go"))
	_, err := service.SetProfileField(t.Context(), u1, osn.Age, new(""), nil)
	s.check(err)
	_, u2 := s.viewer("u2")
	_, err = service.SetProfileField(t.Context(), u2, osn.Age, new("young"), nil)
	s.check(err)
	s.exec(`
		DELETE FROM clearances WHERE @u4 IN (friend, owner) OR (friend, owner) IN ((@u1, @u2), (@u2, @u1));
		DELETE FROM groups WHERE owner = @u4; DELETE FROM profile_fields WHERE owner = @u4;
		DELETE FROM users WHERE id = @u4; DELETE FROM user_handles WHERE handle = 'u4'`)

	before := s.list(everything)
	load("", "")
	s.want(everything, before...)

	for again := range 2 {
		got := load("5 1\n5 4\n", profile(2, 1, "east", 20))
		if got.NewUsers != 1-again || got.NewFriendships != 1-again || got.DeletedPairs != 1-again || got.Profiles.NewFields != 1-again {
			t.Errorf("load %d: got %+v", again, got)
		}
	}
	s.want(clearances, "u1>u3 3 255 5", "u3>u1 3 255 1", "u2>u3 3 255 1", "u3>u2 3 255 1", "u1>u5 3 255 1", "u5>u1 3 255 1")
	s.want(groups, "u1 2 go")
	s.want(fields, "u1 REGION north 2 1", "u2 AGE young 3 0", "u2 REGION east 2 1")
	s.want(`SELECT handle || ' ' || list_level FROM users`, "u1 1", "u2 1", "u3 1", "u5 1")
}

// madeAda is a person's account.
var madeAda = strings.NewReplacer("U2", "Ada", "u2", "ada").Replace(madeU2)

func TestNamedNodesKeepTheirOwnAccounts(t *testing.T) {
	s := newSite(t)
	s.exec(madeAda)
	load := func(text string) Summary {
		return s.loadWith(Options{Edges: file(text), Format: Format{Nodes: "names", Header: "no"}})
	}
	if got := load("Ada,Bo\nbo,Zoë Ng\n18,u18\n"); got.NewUsers != 6 || len(got.Warnings) != 1 {
		t.Errorf("got %+v", got)
	}
	// In another order, each name is still the member that it was.
	if got := load("bo,18\nAda,Bo\n"); got.NewUsers != 0 || got.NewFriendships != 1 {
		t.Errorf("again: got %+v", got)
	}
	s.want(`SELECT regexp_replace(handle, '-[0-9a-f]{8}$', '-') || ' ' || name FROM users WHERE origin = 'loaded'`,
		"Ada- Ada", "Bo Bo", "bo- bo", "Zoe_Ng Zoë Ng", "u18 u18", "u18- u18")
	s.want(`SELECT name FROM users JOIN clearances ON id = owner WHERE friend IN (SELECT id FROM users WHERE name = 'bo' OR origin = 'made')`, "Zoë Ng", "u18")
	s.want(`SELECT words::text FROM users WHERE handle = 'Zoe_Ng'`, "{ng,zoe}")
	s.viewer("zoe_ng")
}

func TestRandomLabelsFollowTheSeedAlone(t *testing.T) {
	t.Parallel()
	var lines []string
	for n := range 200 {
		lines = append(lines, fmt.Sprintln(n%7, 7+n))
	}
	load := func(seed uint64) (site, []string) {
		s := site{t, testdb.New(t)}
		s.loadWith(Options{Edges: file(strings.Join(lines, "")), Profiles: file(profile(1, 0, "north", 31)), RandomLabels: true, Seed: seed})
		slices.Reverse(lines)
		return s, append(s.list(clearances), s.list(fields)...)
	}
	s, first := load(1)
	_, reversed := load(1)
	_, other := load(2)
	if !slices.Equal(first, reversed) {
		t.Error("the order of the file changed the labels")
	}
	if same := slices.DeleteFunc(other, func(label string) bool { return !slices.Contains(first, label) }); len(same) > len(first)/10 {
		t.Errorf("another seed gave %d of the same %d labels", len(same), len(first))
	}
	s.want(`SELECT level::text FROM clearances GROUP BY level HAVING count(*) BETWEEN 50 AND 110`, "1", "2", "3", "4", "5")

	before := s.list(everything)
	if got := s.loadWith(Options{Edges: file(strings.Join(lines, "")), RandomLabels: true, Seed: 2}); len(got.Warnings) != 1 {
		t.Errorf("got %+v", got)
	}
	s.want(everything, before...)
}
