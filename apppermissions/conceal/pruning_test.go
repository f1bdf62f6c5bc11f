package conceal_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/lamplight/lamplight/apppermissions/conceal"
	"github.com/lamplight/lamplight/internal/limits"
)

func TestStringValuesJoinNothingThatIsConcealed(t *testing.T) {
	t.Parallel()
	expect(t, prune(university, example6), map[string]string{
		"//Student":                  "~12345|23456|56789",
		"//Course[Name='DB']":        "~DB 12345 23456",
		"//Course[Name='OS']/Name":   "OS",
		"//Student[.='1234598']/SID": tests,
		"//Student[.='1234500']/SID": tests,
		"//Student[not(.='')]/SID":   tests,
		"//Course[Student=1]/Name":   tests,
		"//SID[.=//Student]":         tests,
		"//Student[SID=0 and .=1]":   "",
	})
	// A course without students reads like one whose students are left out.
	expect(t, prune(university, example15), map[string]string{"//Course": "~CAD|DB|OS|VLSI", "//Student": "1234598|2345693|5678978"})
	// Under incoherent rules, a target stays out of its source's text even if the way to it is open.
	expect(t, prune(university, "for //Course exclude //SID"), map[string]string{"//Course[Name='CAD']": "~CAD 78"})
	expect(t, prune(document("<a><b>1</b><c/><d><e>2</e></d></a>"), "for /a/* exclude e"), map[string]string{"//b[.=1]": tests, "//c[.='']": tests, "//e[.=2]": "2"})
	// An attribute can hold nothing.
	expect(t, prune(document("<a b='1'><d><e>2</e></d></a>"), "for /a/* exclude e"), map[string]string{"//b[.=1]": "1"})
	// An element is never restricted with itself.
	expect(t, prune(document("<r><a><b/></a></r>"), "for /r//* exclude /b"), map[string]string{"//b[.='']": ""})
}

func TestTheSourceThatHoldsATargetReadsLikeTheOthers(t *testing.T) {
	t.Parallel()
	for _, ward := range []string{"<Nurse>Ann<Dx>flu</Dx></Nurse><Doctor>Bob</Doctor>", "<Nurse>Ann</Nurse><Doctor>Bob<Dx>flu</Dx></Doctor>"} {
		expect(t, prune(document("<Ward>"+ward+"</Ward>"), "for /Ward/* exclude /Dx"), map[string]string{
			"//Nurse": "~Ann", "//Doctor": "~Bob", "//Nurse[.='Ann']": tests, "//Doctor[.='Bob']": tests, "//Dx": "flu",
		})
	}
}

func TestARefusalDoesNotWaitLongForItsPair(t *testing.T) {
	t.Parallel()
	p := prune(document("<C>"+strings.Repeat("<S><G>5</G></S>", 20_000)+"</C>"), "for //S exclude /G")
	for text, reason := range map[string]conceal.Reason{"//S[G=5]": conceal.RevealsPair, "//S[.=5]": conceal.TestsValue} {
		if got := p.Ask(query(text)); got.Reason != reason || got.Pair == nil {
			t.Errorf("%s gives %+v", text, got)
		}
		if got := p.Ask(query(text + strings.Repeat("/self::*[1=1]", 400))); got.Valid || got.Reason != reason || got.Pair != nil {
			t.Errorf("%s and many steps gives %+v", text, got)
		}
	}
}

func TestConcealingOneBranchIsIncoherentWhereSourcesNest(t *testing.T) {
	t.Parallel()
	d := document("<r><a><y><a><x>1</x></a></y></a><a/></r>")
	if prune(d, "for //a exclude /x", "for //a exclude /x//*").Check().Coherent || !prune(d, "for //a exclude //*").Check().Coherent {
		t.Error("only //* should be coherent")
	}
}

func TestASearchDecidesWhatBoundsCannot(t *testing.T) {
	t.Parallel()
	const always = "//Student[Grade or not(Grade)]/SID"
	expect(t, prune(university, example6), map[string]string{
		always: "12345|23456|56789",
		// The pruning and the fullest expansion agree on this one, and others do not.
		"//Student[Grade=98 and not(Grade=93)]/SID": reveals,
	})
	large := document("<a>" + strings.Repeat("<Student><SID>1</SID><Grade>2</Grade></Student>", 5) + "</a>")
	expect(t, prune(large, example6), map[string]string{always: costly, "//Student[not(Grade)]": reveals, "//Student[not(SID=1)]": ""})
}

func TestRulesThatRestrictNothingHaveNoK(t *testing.T) {
	t.Parallel()
	expectK(t, prune(university), 0)
	report := expectK(t, prune(university, "for //Student exclude /Mark", example15), 2)
	if r := report.Rules[0]; r.K != 0 || r.Sources != 3 || r.Targets != 0 || r.Weakest != nil {
		t.Errorf("got %+v", r)
	}
}

func TestASourceCannotChangePlacesIfItsOwnPartIsPinned(t *testing.T) {
	t.Parallel()
	// The first b must keep y, and so x, which must stay under the first a.
	d := document("<r><a><b><x><y/></x></b></a><a><b><x/></b></a></r>")
	const rules = "for //a exclude b\nfor //a exclude //y\nfor //b exclude x\nfor //x exclude y"
	if k := prune(d, rules).Check().Rules[0].K; k != 1 {
		t.Errorf("k is %d", k)
	}
	if k := prune(d, rules, "for //b exclude //y").Check().Rules[0].K; k != 2 {
		t.Errorf("k is %d once y is free", k)
	}
}

func TestTheMostSources(t *testing.T) {
	t.Parallel()
	var xml strings.Builder
	var lines []string
	for i := range limits.ConcealSources + 1 {
		fmt.Fprintf(&xml, "<a%d><b/></a%[1]d><a%[1]d/>", i)
		lines = append(lines, fmt.Sprintf("for //a%d exclude b", i))
	}
	d := document("<r>" + xml.String() + "</r>")
	expectK(t, prune(d, lines[1:]...), 2)
	if _, err := conceal.Prune(d, rules(lines...), nil); err == nil || !strings.Contains(err.Error(), "different paths after for") {
		t.Errorf("the error is %v", err)
	}
}

// A shape makes a document of about so many elements, and says what k it has under its rules.
type shape struct {
	name, rules string
	build       func(elements int) (xml string, k int)
}

var shapes = []shape{
	{"export", "for //person exclude /comment\nfor //person exclude /comment//*\nfor //post exclude /location\nfor //post exclude /location//*", func(elements int) (string, int) {
		const comment = `<comment post="7"><text>Lovely light on the water.</text><time>2025-06-01T10:00:00Z</time></comment>`
		const post = `<post id="7"><text>By the lake</text><time>2025-06-01T09:00:00Z</time><location><city>Graz</city></location></post>`
		people := strings.Repeat("<person><name>Ada</name>"+strings.Repeat(comment, 12)+"</person>", elements/100)
		return "<export><people>" + people + "</people><posts>" + strings.Repeat(post, elements/12) + "</posts></export>", elements / 100
	}},
	{"wide", "for //a exclude /b", func(elements int) (string, int) {
		return "<r>" + strings.Repeat("<a><b/></a>", elements/2) + "</r>", elements / 2
	}},
	{"deep", "for //* exclude //*", func(elements int) (string, int) {
		const depth = limits.DocumentDepth - 1
		leaves := elements/depth - 1
		return strings.Repeat("<a>"+strings.Repeat("<b/>", leaves), depth) + strings.Repeat("</a>", depth), leaves
	}},
}

func TestWideAndDeepDocuments(t *testing.T) {
	t.Parallel()
	for _, s := range shapes {
		xml, k := s.build(6_000)
		expectK(t, prune(document(xml), s.rules), k)
	}
}

// BenchmarkCheck reads, prunes and checks 10,000 elements and 100,000. Their ratio should be at most 15.
// The memory is all that the larger allocates, which is more than it ever holds.
func BenchmarkCheck(b *testing.B) {
	for _, s := range shapes {
		b.Run(s.name, func(b *testing.B) {
			small, _ := s.build(10_000)
			large, _ := s.build(100_000)
			var reading, checking [2]time.Duration
			var before, after runtime.MemStats
			for b.Loop() {
				for size, xml := range []string{small, large} {
					runtime.GC()
					runtime.ReadMemStats(&before)
					start := time.Now()
					d := document(xml)
					read := time.Now()
					prune(d, s.rules).Check()
					reading[size] += read.Sub(start)
					checking[size] += time.Since(read)
					runtime.ReadMemStats(&after)
				}
			}
			b.ReportMetric(reading[1].Seconds()*1e3/float64(b.N), "read-ms")
			b.ReportMetric(checking[1].Seconds()*1e3/float64(b.N), "check-ms")
			b.ReportMetric(checking[1].Seconds()/checking[0].Seconds(), "check-ratio")
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/1e6, "MB")
			b.ReportMetric(0, "ns/op")
		})
	}
}
