package textfile

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"
)

func readAll(ctx context.Context, file File, keepStrayCR bool) (all, warnings []string, err error) {
	file.Name = "a.txt"
	lines, err := file.Lines(ctx)
	if err != nil {
		return nil, nil, err
	}
	lines.KeepStrayCR = keepStrayCR
	for lines.Next() {
		all = append(all, string(lines.Bytes()))
	}
	return all, lines.Warnings(), lines.Err()
}

func fileOf(text string) File { return File{Content: strings.NewReader(text)} }

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

func TestEveryEncodingGivesTheSameLines(t *testing.T) {
	t.Parallel()
	const text = "1 2\nšach\n"
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
		return encoded
	}
	for name, c := range map[string]struct{ content, encoding string }{
		"UTF-8":               {text, ""},
		"UTF-8 by name":       {text, "UTF-8"},
		"a mark":              {"\ufeff" + text, ""},
		"a mark overrules":    {"\ufeff" + text, "latin1"},
		"joined marks":        {"\ufeff1 2\n\ufeffšach\n", ""},
		"UTF-16LE":            {utf16(unicode.LittleEndian, unicode.UseBOM), ""},
		"UTF-16BE in gzip":    {gzipped(utf16(unicode.BigEndian, unicode.UseBOM)), ""},
		"UTF-16LE, no mark":   {utf16(unicode.LittleEndian, unicode.IgnoreBOM), ""},
		"UTF-16BE, no mark":   {utf16(unicode.BigEndian, unicode.IgnoreBOM), ""},
		"UTF-16BE by name":    {utf16(unicode.BigEndian, unicode.IgnoreBOM), "utf-16be"},
		"a code page":         {"1 2\n\x9aach\n", "windows-1250"},
		"gzip in two parts":   {gzipped("1 2\n") + gzipped("šach\n"), ""},
		"blanks after an end": {text + "  ", ""},
	} {
		got, warnings, err := readAll(t.Context(), File{Content: strings.NewReader(c.content), Encoding: c.encoding}, false)
		if err != nil || warnings != nil || strings.TrimRight(strings.Join(got, "|"), "| ") != "1 2|šach" {
			t.Errorf("%s: got %q, %q, %v", name, got, warnings, err)
		}
	}
}

func TestLinesEndAsAPatternSays(t *testing.T) {
	t.Parallel()
	random, ending := rand.New(rand.NewPCG(1, 2)), regexp.MustCompile("\r\n|\r|\n")
	for range 40 {
		// Longer than what is peeked at, so that the reader's pieces matter.
		text := make([]byte, 600+random.IntN(10))
		for i := range text {
			text[i] = "ab\r\n"[random.IntN(4)]
		}
		want := ending.Split(string(text), -1)
		unended := want[len(want)-1] != ""
		if !unended {
			want = want[:len(want)-1]
		}
		for _, pieces := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.DataErrReader} {
			got, warnings, err := readAll(t.Context(), File{Content: pieces(bytes.NewReader(text))}, false)
			if err != nil || !slices.Equal(got, want) || (warnings != nil) != unended {
				t.Fatalf("%q: got %q, %q, %v", text, got, warnings, err)
			}
		}
	}
}

func TestStrayCRIsTextOnlyInAFileWithLF(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{"a\r\nb\rc\r\n": "a|b\rc", "a\rb\rc\r": "a|b|c"} {
		if got, _, err := readAll(t.Context(), fileOf(text), true); err != nil || strings.Join(got, "|") != want {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
}

func TestLongLinesAreWhole(t *testing.T) {
	t.Parallel()
	long := strings.Repeat("x", MaxLine-1)
	if got, _, err := readAll(t.Context(), fileOf("a\n"+long+"\nb\n"), false); err != nil || !slices.Equal(got, []string{"a", long, "b"}) {
		t.Errorf("got %d lines, %v", len(got), err)
	}
}

func TestWhatIsNoTextIsRefusedByName(t *testing.T) {
	t.Parallel()
	damaged := []byte(gzipped("1 2\n"))
	damaged[len(damaged)-6]++
	for text, want := range map[string]string{
		"PK\x03\x04\x14\x00":                        "a.txt:1: the file is a zip archive",
		gzipped(strings.Repeat("x", 257) + "ustar"): "a.txt:1: the file is a tar archive",
		"\xff\xfe\x00\x001\x00\x00\x00":             "a.txt:1: the file is UTF-32",
		"\x01\x00\x00\x00\x02\x00\x00\x00":          "a.txt:1: the file is binary",
		string(damaged):                             "a.txt:2: the gzip stream is damaged",
		"1 2\n" + strings.Repeat("9", 2*MaxLine):    "a.txt:2: the line is longer than 1 MB",
	} {
		if _, _, err := readAll(t.Context(), fileOf(text), false); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.40q: got error %v, want %q", text, err, want)
		}
	}
	if err := CheckEncoding("klingon"); err == nil {
		t.Error("an unknown encoding was accepted")
	}
}

func TestGzipCutAnywhereIsRefusedAfterWholeLines(t *testing.T) {
	t.Parallel()
	var want []string
	for i := range 90 {
		want = append(want, fmt.Sprint(i, i*i))
	}
	whole := gzipped(strings.Join(want, "\n") + "\n")
	for size := 2; size < len(whole); size++ {
		got, _, err := readAll(t.Context(), fileOf(whole[:size]), false)
		message := fmt.Sprintf("a.txt:%d: the gzip stream is cut off", len(got)+1)
		if err == nil || !strings.HasPrefix(err.Error(), message) || !slices.Equal(got, want[:len(got)]) {
			t.Fatalf("cut at %d of %d bytes: got %d lines and error %v", size, len(whole), len(got), err)
		}
	}
}

func TestLinesStopWhenCancelled(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := readAll(ctx, fileOf("1 2\n"), false); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
}
