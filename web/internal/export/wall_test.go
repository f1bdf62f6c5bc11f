package export

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/apppermissions/conceal"
	"github.com/lamplight/lamplight/internal/demo"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func TestMain(m *testing.M) { testdb.Main(m) }

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func pruned(file, rules []byte) *conceal.Pruning {
	return must(conceal.Prune(must(conceal.ReadXML("wall", bytes.NewReader(file))), must(conceal.ParseRules("rules", rules)), nil))
}

func answer(t *testing.T, p *conceal.Pruning, query string) []string {
	t.Helper()
	verdict := p.Ask(must(conceal.ParseQuery(query)))
	if !verdict.Valid {
		t.Errorf("%s is refused: %s", query, verdict.Reason)
	}
	return verdict.Answer
}

func TestWaltsWallUnderTheExampleRules(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	site := must(osn.New(testdb.New(t)).Demo(ctx, func(s *osn.Service) error { return demo.Fill(ctx, s) }))
	walt, dima := must(site.ActAs(ctx, "walt")), must(site.ActAs(ctx, "dima"))

	// A thread longer than a page, on a wall longer than a lot.
	to := osn.Audience{Level: labels.VeryLow, Groups: []string{osn.FriendsGroup}}
	long := must(site.Post(ctx, walt, osn.Post{Text: "Count with me", Audience: to}))
	for i := range pageSize + 1 {
		must(site.Comment(ctx, dima, long.ID, strconv.Itoa(i), nil))
	}
	last := must(site.Comment(ctx, dima, long.ID, "At the bakery", nil))
	must(site.AddLocation(ctx, dima, last.ID, osn.Place{Country: "Italy", City: "Luino"}, to))
	session := must(site.SignIn(ctx, "walt", demo.Password))
	must(site.Tag(ctx, walt, long.ID, must(site.Resume(ctx, session)).Account.ID, labels.Unclassified))
	for range postsInLot {
		must(site.Post(ctx, walt, osn.Post{Text: "A note to myself", Audience: osn.Audience{Level: labels.VeryHigh}}))
	}

	var zipped bytes.Buffer
	if err := Write(ctx, &zipped, site, session); err != nil {
		t.Fatal(err)
	}
	archive := must(zip.NewReader(bytes.NewReader(zipped.Bytes()), int64(zipped.Len())))
	file := must(fs.ReadFile(archive, "xml/wall-1.xml"))
	p, whole := pruned(file, must(fs.ReadFile(archive, "xml/wall.rules"))), pruned(file, nil)

	// Walt and his five friends.
	if report := p.Check(); !report.Coherent || report.K != 6 {
		t.Errorf("coherent is %v and k is %d, want true and 6", report.Coherent, report.K)
	}
	for query, want := range map[string]int{
		"//person/name": 6, "//comment/text": 4 + pageSize + 2, "//like/parent": 2, "//post[text='A note to myself']/id": postsInLot,
		"//location/latitude": 3, "//comment[text='Two jars, please.']/parent": 1,
		// Dima's comment is MEDIUM, and she lets other people's apps read up to LOW.
		"//comment[text='Mum cried through the whole speech.']": 0,
	} {
		if got := answer(t, p, query); len(got) != want {
			t.Errorf("%s has %d values, want %d", query, len(got), want)
		}
	}
	for query, want := range map[string]string{
		"//person[comment/text='Two jars, please.']/handle": "dima",
		"//person[like]/handle":                             "dima javier",
		"//person[tag]/handle":                              "walt",
		"//person[visit]/handle":                            "dima",
		"//post[location/venue='Aula Magna']/type":          "PHOTO",
	} {
		if got := strings.Join(answer(t, whole, query), " "); got != want {
			t.Errorf("without rules, %s gives %q, want %q", query, got, want)
		}
		if verdict := p.Ask(must(conceal.ParseQuery(query))); verdict.Reason != conceal.RevealsPair {
			t.Errorf("%s gives %+v, want a refusal", query, verdict)
		}
	}

	if id := regexp.MustCompile(`[0-9a-f]{8}-[0-9a-f]{4}-`).Find(file); id != nil {
		t.Errorf("the file has an id of the site's: %s", id)
	}
	var handles []string
	for _, match := range regexp.MustCompile(`<person>\s*<handle>(\w+)`).FindAllSubmatch(file, -1) {
		handles = append(handles, string(match[1]))
	}
	if want := []string{"dima", "javier", "lina", "mike", "mina", "walt"}; !slices.Equal(handles, want) {
		t.Errorf("the people are %v, want %v", handles, want)
	}
}

func TestAThreadGoesOnPastAReplyThatIsDeletedMeanwhile(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	site := must(osn.New(testdb.New(t)).Demo(ctx, func(s *osn.Service) error { return demo.Fill(ctx, s) }))
	walt := must(site.ActAs(ctx, "walt"))
	post := must(site.Post(ctx, walt, osn.Post{Text: "Count with me", Audience: osn.Audience{Level: labels.VeryHigh}}))
	for i := range 4 {
		must(site.Comment(ctx, walt, post.ID, strconv.Itoa(i), nil))
	}
	a := archive{service: site, session: must(site.SignIn(ctx, "walt", demo.Password))}
	var first []thread
	check(a.readAsApp(ctx, func(ctx context.Context, snap *osn.Snapshot, _ osn.Account) (err error) {
		first, err = loadThreads(ctx, snap, []osn.Object{post}, osn.Page{First: 2})
		return err
	}))
	check(site.Delete(ctx, walt, first[0].replies[1].ID))

	var file bytes.Buffer
	out := newVolumes(xmlOwner{}, nil, limits.ExportXMLBytes, func(_ int, d *document) error { return d.write(&file) })
	if err := errors.Join(a.followThread(ctx, out, first[0]), out.flush()); err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(answer(t, pruned(file.Bytes(), nil), "//comment/text"), " "); got != "0 1 2 3" {
		t.Errorf("the comments are %q, want each of 0 to 3 once", got)
	}
}

func TestAnyTextComesOutUnharmed(t *testing.T) {
	t.Parallel()
	texts := []string{"]]> <a b='c'>&amp;\"", " \r\n\t\r ", `\u0007 \`, "\u0085\u2028\uFEFF\uFFFD\U0010FFFF\x7f", "\uFFFE", "\uFFFF", "\\u0041\a\\"}
	for r := rune(1); r < ' '; r++ {
		texts = append(texts, "a"+string(r)+"b")
	}
	for _, want := range texts {
		var file bytes.Buffer
		if err := newDocument(xmlOwner{xmlName: xmlName{Name: text(want)}}, nil).write(&file); err != nil {
			t.Fatal(err)
		}
		var read struct {
			Name struct {
				Escaped bool   `xml:"escaped,attr"`
				Text    string `xml:",chardata"`
			} `xml:"owner>name"`
		}
		if err := xml.Unmarshal(file.Bytes(), &read); err != nil {
			t.Fatalf("%q: %v", want, err)
		}
		got := read.Name.Text
		if read.Name.Escaped {
			got = regexp.MustCompile(`\\u[0-9A-F]{4}`).ReplaceAllStringFunc(got, func(code string) string { return must(strconv.Unquote(`"` + code + `"`)) })
		}
		if got != want || !utf8.Valid(file.Bytes()) {
			t.Errorf("%q came out as %q", want, got)
		}
		must(conceal.ReadXML("wall", &file))
	}
}

// wallOf returns the files of one post with n replies by three people.
func wallOf(t *testing.T, capacity, n int, o osn.Object) (files [][]byte) {
	t.Helper()
	var people []osn.Member
	for i := range 3 {
		people = append(people, osn.Member{ID: uuid.New(), Handle: fmt.Sprint("u", i)})
	}
	out := newVolumes(xmlOwner{}, people, capacity, func(_ int, d *document) error {
		var file bytes.Buffer
		err := d.write(&file)
		files = append(files, file.Bytes())
		return err
	})
	page := thread{post: osn.Object{ID: uuid.New(), Type: labels.Text}}
	for i := range n {
		o.ID, o.ParentID = uuid.New(), page.post.ID
		page.replies = append(page.replies, reply{o, people[i%len(people)]})
	}
	if err := out.add(page); err != nil {
		t.Fatal(err)
	}
	if err := out.flush(); err != nil {
		t.Fatal(err)
	}
	return files
}

func TestALongThreadRunsOnIntoFurtherFiles(t *testing.T) {
	t.Parallel()
	files := wallOf(t, 10*entryBytes, 25, osn.Object{Type: labels.Comment})
	var ids []string
	for _, file := range files {
		p := pruned(file, []byte(exampleRules))
		ids = append(ids, answer(t, p, "//comment/id")...)
		if posts, parents := answer(t, p, "//post/id"), slices.Compact(answer(t, p, "//comment/parent")); !slices.Equal(posts, parents) || p.Check().K != 3 {
			t.Errorf("a file has the posts %v, comments on %v, and k = %d", posts, parents, p.Check().K)
		}
	}
	slices.Sort(ids)
	if len(files) != 3 || len(ids) != 25 || len(slices.Compact(ids)) != 25 {
		t.Errorf("%d files hold the comments %v, want 3 files and 25 comments", len(files), ids)
	}
}

// The texts that grow most, and the entries with most elements, at a thousandth of the real sizes.
func TestAFullFileIsWithinWhatConcealReads(t *testing.T) {
	t.Parallel()
	const scale = 1_000
	for _, o := range []osn.Object{
		{Type: labels.Comment, Text: strings.Repeat("\a", 1_000)},
		{Type: labels.Location, Place: &osn.Place{Country: "\uFFFF", City: "\uFFFF", Venue: "\uFFFF", Latitude: new(1.0), Longitude: new(1.0)}},
	} {
		files := wallOf(t, limits.ExportXMLBytes/scale, 100, o)
		full := files[0]
		if elements := must(conceal.ReadXML("wall", bytes.NewReader(full))).Len(); len(files) < 2 || len(full) > limits.DocumentBytes/scale || elements > limits.DocumentElements/scale {
			t.Errorf("the first of %d files has %d bytes and %d elements", len(files), len(full), elements)
		}
	}
}
