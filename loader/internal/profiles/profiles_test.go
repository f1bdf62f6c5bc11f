package profiles

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/lamplight/lamplight/loader/internal/textfile"
)

// cells are values by their column, counted from 1 as SNAP lists them.
type cells map[int]string

// row writes a line as Pokec does, with a tab at its end.
func row(user string, filled cells) string {
	columns := slices.Repeat([]string{"null"}, 59)
	columns[0] = user
	for column, text := range filled {
		columns[column-1] = text
	}
	return strings.Join(columns, "\t") + "\t\n"
}

func fileOf(text string) textfile.File {
	return textfile.File{Name: "p.txt", Content: strings.NewReader(text)}
}

// read returns each profile as "18 true AGE=31|REGION=...", and checks what Read promises.
func read(t *testing.T, text string) (found []string, counts Counts, err error) {
	t.Helper()
	counts, err = Read(t.Context(), fileOf(text), func(p Profile) error {
		var values []string
		for _, v := range p.Values {
			if text := string(v.Text); !utf8.ValidString(text) || strings.ContainsRune(text, 0) || strings.TrimSpace(text) == "" || utf8.RuneCountInString(text) > 20_000 {
				t.Errorf("%s is %.80q, which no member could have entered", v.Field, text)
			}
			values = append(values, v.Field+"="+string(v.Text))
		}
		slices.Sort(values)
		found = append(found, fmt.Sprintf("%s %t %s", p.User, p.PublicFriends, strings.Join(values, "|")))
		return nil
	})
	if err == nil && (counts.Profiles != len(found) || counts.Lines != counts.Profiles+counts.SkippedLines) {
		t.Errorf("%d profiles, and the counts do not add up: %+v", len(found), counts)
	}
	return found, counts, err
}

var (
	full = row("18", cells{
		2: "1", 3: "90", 4: "1", 5: "trnavsky kraj, senica", 6: "2012-05-25 11:20:00.0", 8: "104", 9: "180 cm", 10: "učím ",
		11: "česky", 12: `"annulled, null, \n &amp; <b>`, 20: "zakladne", 29: "zenaty", 42: "kuchar", 59: "<div></div>",
	})
	three = full + row("007", cells{2: "0", 4: "0", 8: "0", 12: " "}) + row("3", nil)
	want  = []string{
		`18 true AGE=104|EDUCATION=zakladne|GENDER=male|HOBBIES="annulled, null, \n &amp; <b>|LANGUAGES=česky|REGION=trnavsky kraj, senica|RELATIONSHIP=zenaty|WORK=učím `,
		"7 false GENDER=female",
		"3 false ",
	}
	header = row("user_id", cells{
		4: "gender", 5: "region", 8: "age", 10: "I_am_working_in_field", 11: "spoken_languages", 12: "hobbies",
		20: "completed_level_of_education", 29: "marital_status",
	})
	forms = map[string]string{
		"as published":    three,
		"no trailing tab": strings.ReplaceAll(three, "\t\n", "\n"),
		"CRLF":            strings.ReplaceAll(three, "\n", "\r\n"),
		"old Mac":         strings.ReplaceAll(three, "\n", "\r"),
		"empty for null":  strings.ReplaceAll(three, "\tnull", "\t"),
		"floats":          strings.NewReplacer("18\t1\t90\t1\t", "18.0\t1.0\t90.0\t1.0\t", "\t104\t", "\t104.0\t").Replace(three),
		"a header":        "\ufeffPokec, a part\n# made up\n\n" + header + three + "\t\t\n",
	}
)

func TestEveryFormGivesTheSameProfiles(t *testing.T) {
	t.Parallel()
	for name, text := range forms {
		if got, counts, err := read(t, text); err != nil || !slices.Equal(got, want) || counts.Warnings != nil || counts.IgnoredColumns != 49 {
			t.Errorf("%s: got %q, %+v, %v", name, got, counts, err)
		}
	}
}

func TestStrayCRStaysInItsValue(t *testing.T) {
	t.Parallel()
	if got, _, err := read(t, full+row("2", cells{12: "a\rb"})); err != nil || got[1] != "2 false HOBBIES=a\rb" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAlteredValuesAreReported(t *testing.T) {
	t.Parallel()
	longest := strings.Repeat("š", 20_000)
	text := row("1", cells{12: longest}) + row("2", cells{12: longest + "x"}) + row("3", cells{5: "\x9aa\xbea"}) + strings.Repeat(row("4", cells{11: "a\x00"}), 5)
	got, counts, err := read(t, strings.TrimSuffix(text, "\n"))
	if err != nil {
		t.Fatal(err)
	}
	if want := []string{"1 false HOBBIES=" + longest, "2 false HOBBIES=" + longest, "3 false REGION=\ufffda\ufffda", "4 false LANGUAGES=a\ufffd"}; !slices.Equal(got[:4], want) {
		t.Errorf("got %.40q", got)
	}
	want := Counts{Lines: 8, Profiles: 8, IgnoredColumns: 49, AlteredValues: 7, Warnings: []string{
		"p.txt:2: hobbies was shortened to the 20000 characters that a profile field holds",
		"p.txt:3: region is not UTF-8, and has U+FFFD for its bad bytes (if the file has another encoding, name it, as in --encoding windows-1250)",
		"p.txt:4: spoken_languages has U+FFFD for its NUL characters",
		"p.txt:5: spoken_languages has U+FFFD for its NUL characters",
		"p.txt:6: spoken_languages has U+FFFD for its NUL characters",
		"p.txt:8: 2 more values were altered, up to this line",
		"p.txt:8: the last line has no newline; check that the file was not cut off",
	}}
	if !reflect.DeepEqual(counts, want) {
		t.Errorf("got  %+v\nwant %+v", counts, want)
	}
}

var malformed = []struct{ text, want string }{
	{"", "p.txt: no profiles found"},
	{header, "p.txt: no profiles found"},
	{"1\t2\n", `p.txt:1: expected a Pokec profile of 59 columns separated by tabs, found "1\t2"`},
	{strings.ReplaceAll(three, "\t", ";"), "p.txt:1: the columns are separated by commas or semicolons"},
	{full + "19\t1\t4", "p.txt:2: the line has 3 of a Pokec profile's 59 columns: it is cut off"},
	{full + "words\n", "p.txt:2: the line has 1 of"},
	{row("1", cells{12: "a\tb"}), "p.txt:1: the line has 60 columns"},
	{full + row("#REF!", nil), `p.txt:2: user_id is "#REF!"`},
	{row(`"1"`, nil), "p.txt:1: the fields are in quotes"},
	{row("null", nil), `p.txt:1: user_id is "null"`},
	{row("1", cells{2: "yes"}), `p.txt:1: public is "yes"`},
	{row("1", cells{4: "2"}), `p.txt:1: gender is "2"`},
	{row("1", cells{8: "31.5"}), `p.txt:1: AGE is "31.5"`},
	{strings.Replace(header, "gender\tregion", "region\tgender", 1), `p.txt:1: column 4 is "region", where Pokec has gender`},
}

func TestMalformedFilesAreRefusedAtTheirLine(t *testing.T) {
	t.Parallel()
	for _, c := range malformed {
		if _, _, err := read(t, c.text); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%.40q: got error %v, want %q", c.text, err, c.want)
		}
	}
}

func TestCallersErrorStopsAtItsLine(t *testing.T) {
	t.Parallel()
	noRoom := errors.New("no room")
	_, err := Read(t.Context(), fileOf("\n"+three), func(Profile) error { return noRoom })
	if !errors.Is(err, noRoom) || err.Error() != "p.txt:2: no room" {
		t.Errorf("got error %v", err)
	}
}

// Any text keeps Read's promises, whether it is a file or a value. A value comes
// back whole, or is reported.
func FuzzRead(f *testing.F) {
	for _, text := range forms {
		f.Add(text)
	}
	for _, c := range malformed {
		f.Add(c.text)
	}
	f.Add("nullify")
	f.Fuzz(func(t *testing.T, text string) {
		if _, _, err := read(t, text); err != nil && !strings.HasPrefix(err.Error(), "p.txt:") {
			t.Fatalf("the file is not named: %v", err)
		}
		if trimmed := strings.TrimSpace(text); trimmed == "" || trimmed == "null" || strings.ContainsAny(text, "\t\n") {
			return
		}
		got, counts, err := read(t, full+full+row("1", cells{12: text}))
		if err != nil || (got[2] == "1 false HOBBIES="+text) == (counts.AlteredValues > 0) {
			t.Fatalf("got %q, %+v, %v", got, counts, err)
		}
	})
}
