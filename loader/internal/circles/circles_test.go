package circles

import (
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"
)

func folderOf(files map[string]string) Folder {
	folder := fstest.MapFS{}
	for name, text := range files {
		folder[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return Folder{Name: "ego", Files: folder}
}

func TestCirclesAndCounts(t *testing.T) {
	t.Parallel()
	got, counts, err := Read(t.Context(), folderOf(map[string]string{
		"007.circles":    "\ufeff# name\tmembers\r\n#1 fans\t1\t02\t2\t\t\r\n\r\nempty\r\n",
		"ada.circles":    "\"Work, \"\"old\"\"\"\t\"Bo D\"\t 3 \ncircle0\t1",
		"9.circles":      "",
		"._007.circles":  "\x00\x05",
		"7.edges":        "1 2\n",
		"more/1.circles": "x\t1\n",
	}))
	if err != nil {
		t.Fatal(err)
	}
	place := func(at string) string { return filepath.Join("ego", at) }
	want := []Circle{
		{"7", "#1 fans", []string{"1", "2"}, place("007.circles:2")},
		{"7", "empty", nil, place("007.circles:4")},
		{"ada", `Work, "old"`, []string{"Bo D", "3"}, place("ada.circles:1")},
		{"ada", "circle0", []string{"1"}, place("ada.circles:2")},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	wantCounts := Counts{
		Files: 3, Lines: 6, Circles: 4, SkippedLines: 2, Memberships: 5, RepeatedMembers: 1,
		Warnings: []string{place("ada.circles:2: the last line has no newline; check that the file was not cut off")},
	}
	if !reflect.DeepEqual(counts, wantCounts) {
		t.Errorf("got  %+v\nwant %+v", counts, wantCounts)
	}
}

func TestMalformedFilesAreRefusedAtTheirLine(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"a\t1\ncircle1 2 3\n":              "0.circles:2: expected a name and members separated by tabs",
		"circle1,2,3\n":                    "0.circles:1: expected a name and members separated by tabs",
		"\t1\t2\n":                         "0.circles:1: the circle has no name",
		"Work\t1\nWORK\t2\n":               `0.circles:2: the owner already has a circle called "WORK", at ego`,
		strings.Repeat("é", 101) + "\t1":   "is longer than 100 characters",
		"pr\xe1ca\t1\n":                    "--encoding",
		"a\t1\x07\n":                       `0.circles:1: "1\a" holds a line break or another control character`,
		"\x1f\x8b\x08\x00\x00\x00\x00\x00": "0.circles:1: the gzip stream is cut off",
	} {
		if _, _, err := Read(t.Context(), folderOf(map[string]string{"0.circles": text})); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got error %v, want %q", text, err, want)
		}
	}
	if _, _, err := Read(t.Context(), folderOf(map[string]string{"0.edges": "1 2\n"})); err == nil || !strings.HasPrefix(err.Error(), "ego: no circles found") {
		t.Errorf("a folder with no circles: got error %v", err)
	}
}
