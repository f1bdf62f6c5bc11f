package conceal_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/lamplight/lamplight/apppermissions/conceal"
	"github.com/lamplight/lamplight/internal/limits"
)

func TestEveryEncodingReadsAlike(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		declared string
		encoding encoding.Encoding
		text     string
	}{
		{"utf-8", unicode.UTF8, "Zoë 😀"},
		{"UTF-8", unicode.UTF8BOM, "Zoë"},
		{"UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "Zoë 😀 \ufffd"},
		{"UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "Zoë"},
		{"UTF-16BE", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "Zoë"},
		{"UTF-8", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "saved again"},
		{"utf-16", unicode.UTF8, "Zoë, saved again"},
		{"ISO-8859-1", charmap.ISO8859_1, "Zoë"},
		{"windows-1252", charmap.Windows1252, "5 €"},
		{"ISO-8859-2", charmap.ISO8859_2, "Łódź"},
		{"IBM437", charmap.CodePage437, "Zoë ░"},
		{"cp850", charmap.CodePage850, "Søren"},
		{"US-ASCII", unicode.UTF8, "Zoe"},
		{"KOI8-R", charmap.KOI8R, "Зоя"},
	} {
		text := `<?xml version="1.0" encoding="` + c.declared + "\"?>\r\n<a>\r<b c='" + c.text + "'>" + c.text + "</b></a>"
		p := prune(document(must(c.encoding.NewEncoder().String(text))), "for /a/b exclude @c")
		expect(t, p, map[string]string{"//b": c.text, "//c": c.text})
		if at := p.Check().Rules[0].Weakest.Target; at != (conceal.Place{Path: "/a/b/@c", Line: 3}) {
			t.Errorf("%s: the attribute is at %v", c.declared, at)
		}
	}
}

func TestValuesAreThoseOfXPath(t *testing.T) {
	t.Parallel()
	d := document(`<!DOCTYPE a><a xmlns="urn:a" xmlns:n="urn:n"><?go on?>
		<n:p id="7">one <b>two</b><!-- no --> <![CDATA[<3]]> &amp;&#233;</n:p><n> 1.0 </n><n>1e0</n><a>inner</a></a>`)
	expect(t, prune(d), map[string]string{
		"//p":                "one two <3 &é",
		"//p[@id=7]/*":       "7|two",
		"//n[.=1]":           " 1.0 ",
		"//n[.='1']":         "",
		"//b[1='1.0']":       "two",
		"//b[not($x=$x)]":    "two",
		"//xmlns":            "",
		"/a/a":               "inner",
		"/a[.='inner']":      "",
		"/p/b":               "two",
		"//b[/a/n=1 and /p]": "two",
	})
}

func TestWhatIsWellFormedIsRead(t *testing.T) {
	t.Parallel()
	d := document("<?xml version='1.1'?><a b='1\r\n2\t3&#10;\"'\n\tc=\"'\"><!-- &#1; --><?go &#1;?><![CDATA[&#1;]]>&#x1F600;</a>")
	expect(t, prune(d), map[string]string{"//b": "1 2 3\n\"", "//c": "'", "/a": "&#1;😀"})
}

func TestAccentsMatchHoweverTheyAreEncoded(t *testing.T) {
	t.Parallel()
	p := prune(document("<a><e\u0301>Zoe\u0308</e\u0301><b>Zoë</b></a>"))
	expect(t, p, map[string]string{"//é[.='Zoë']": "Zoe\u0308", "//b[.='Zoe\u0308']": "Zoë", "/a[b=e\u0301]/b": "Zoë"})
}

func TestFaultsInXML(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"":                              "d.xml:1:1: the document has no element",
		"<a>\n é<b></c></a>":            "d.xml:2:6: </c> does not close <b> of line 2",
		"<a>\n<b>":                      "d.xml:2:4: the document ends inside <b> of line 2",
		"<C><I>a\x01b\n\n\nccc</I></C>": "d.xml:1:8: XML does not allow the character U+0001",
		"<a><!-- \uffff\n--></a>":       "d.xml:1:9: XML does not allow the character U+FFFF",
		"<a>&#65;&#1;\n\nb</a>":         "d.xml:1:9: XML 1.0 does not allow the character &#1;",
		"<a>&#xD800;</a>":               "d.xml:1:4: XML 1.0 does not allow the character &#xD800;",
		"<a b='&#57343;'/>":             "d.xml:1:7: XML 1.0 does not allow the character &#57343;",
		`<I a="1"b="2"/>`:               "d.xml:1:9: a space is missing",
		"<a><?xml version='1.0'?></a>":  "d.xml:1:4: <?xml ...?> may only start",
		"<a><!DOCTYPE a></a>":           "d.xml:1:4: the only declaration allowed",
		"<!DOCTYPE a><!DOCTYPE a><a/>":  "d.xml:1:13: the only declaration allowed",
		"<!ENTITY e 'f'><a/>":           "d.xml:1:1: the only declaration allowed",
		"<a/><![CDATA[ ]]>":             "d.xml:1:5: there is text outside",
		"<ስም/>":                         "fourth edition",
		"<?xml version='1.0' encoding='us-ascii'?>\n<a>Zoë</a>": "d.xml:2:6: these bytes are no character",
		"<?xml version='1.0' encoding='UTF-7'?><a/>":            `the encoding "UTF-7" is not supported`,
		"<a/></a>":                   "d.xml:1:5: </a> closes nothing",
		"<a/>\n<a/>":                 "d.xml:2:1: <a> is a second root element",
		"<a/>\n  oops":               "d.xml:2:3: there is text outside the root element",
		"<a b='1' b='2'/>":           "d.xml:1:1: the attribute b is given twice",
		"<a>\n<b c=d/></a>":          "d.xml:2:6: unquoted or missing attribute value",
		"<a>R & D</a>":               "d.xml:1:6: invalid character entity",
		"<a>\nZo\xeb</a>":            "d.xml:2:3: the byte 0xEB is not UTF-8",
		"\xff\xfe<\x00\x00\xd8a\x00": "d.xml:1:2: these bytes are no character",
		"\xff\xfe\x00\x00":           "UTF-32 is not supported",
		`<?xml version="1.0" encoding="Klingon"?><a/>`: `the encoding "Klingon" is not supported`,
		strings.Repeat("<a>", limits.DocumentDepth+1):  "d.xml:1:3001: elements are nested more than 1000 deep",
	} {
		_, err := conceal.ReadXML("d.xml", strings.NewReader(text))
		expectFault(t, err, want)
	}
}

func TestEntitiesAreNeverFetchedOrExpanded(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the server was asked") }))
	defer server.Close()
	for _, definition := range []string{`SYSTEM "` + server.URL + `"`, `"ha"`} {
		_, err := conceal.ReadXML("d.xml", strings.NewReader("<!DOCTYPE a [<!ENTITY e "+definition+">]>\n<a>&e;</a>"))
		expectFault(t, err, "d.xml:2:6: invalid character entity &e;")
	}
	expect(t, prune(document(`<!DOCTYPE a SYSTEM "`+server.URL+`"><a>b</a>`)), map[string]string{"/a": "b"})
}

// endless is a stream that never ends.
type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestLimitsOnSize(t *testing.T) {
	if rounds(1) == 1 {
		t.Skip("it takes a gigabyte; set LAMPLIGHT_TEST_LONG")
	}
	for want, r := range map[string]io.Reader{
		"larger than 256 MiB":        endless{},
		"more than 5000000 elements": strings.NewReader("<a>" + strings.Repeat("<b/>", limits.DocumentElements)),
	} {
		if _, err := conceal.ReadXML("d.xml", r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

func TestATreeInCodeIsChecked(t *testing.T) {
	t.Parallel()
	cycle := make([]conceal.Element, 1)
	cycle[0] = conceal.Element{Name: "a", Children: cycle}
	for want, root := range map[string]conceal.Element{"nested more than": cycle[0], `"a b" is not`: {Name: "a b"}} {
		if _, err := conceal.NewDocument(root); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}
