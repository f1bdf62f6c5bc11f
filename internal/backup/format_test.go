package backup_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/internal/database"
)

const (
	start = "lamplight backup 1\nschema 1\ntaken 2026-01-02T03:04:05Z\n"
	small = start + "table site name value\nend\t1\n\\\\.\t2\n\\.\nsequence users_id_seq 3\nend\n"
)

func TestNoCutOrChangedByteGoesUnnoticed(t *testing.T) {
	t.Parallel()
	whole := pack(small)
	same(t, "rows", must(inspect(t, whole)).Rows, map[string]int64{"site": 2})
	for i := range whole {
		if _, err := inspect(t, whole[:i]); err == nil {
			t.Errorf("the first %d bytes pass", i)
		}
		changed := bytes.Clone(whole)
		changed[i] ^= 0x10
		// A few bits of gzip, such as its time, say nothing of the content.
		if _, err := inspect(t, changed); err == nil && unpack(changed) != small {
			t.Errorf("a change of byte %d passes", i)
		}
	}
	for i := 0; i < len(small); i += 3 {
		if _, err := inspect(t, pack(small[:i])); err == nil {
			t.Errorf("%q passes", small[:i])
		}
	}
}

func TestWhatIsWrongWithAFileIsNamed(t *testing.T) {
	t.Parallel()
	newer := database.NewestVersion() + 1
	for _, c := range []struct {
		file []byte
		want string
	}{
		{nil, "not a Lamplight backup"},
		{[]byte(small), "has been unpacked"},
		{pack("18 22\n"), "not a Lamplight backup"},
		{pack("lamplight backup 2\n"), "newer than this program: its format is version 2"},
		{pack(fmt.Sprintf("lamplight backup 1\nschema %d\n", newer)), fmt.Sprint("newer than this program: its schema is version ", newer)},
		{pack("lamplight backup 1\nschema 0\n"), `"0" is not a version`},
		{pack(start + strings.Repeat("x", 1<<20)), "damaged"},
		{pack(start + "table a b\n\\.\ntable a b\n\\.\nend\n"), "twice"},
		{append(pack(small), pack(small)...), "goes on after its end"},
		{append(pack(small), '\n'), "damaged"},
	} {
		_, err := inspect(t, c.file)
		wantError(t, err, c.want)
	}
}

func FuzzReader(f *testing.F) {
	f.Add(small)
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := inspect(t, pack(text)); err == nil && !strings.HasSuffix(text, "\nend\n") {
			t.Errorf("%q passes", text)
		}
	})
}
