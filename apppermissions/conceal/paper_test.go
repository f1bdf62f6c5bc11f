package conceal_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/apppermissions/conceal"
)

var (
	university       = document(string(example("university.xml")))
	universitySchema = must(conceal.ParseSchema("schema", example("university.schema")))
)

const (
	example6  = "for //Student exclude /Grade"
	example8  = "for //Student[not(SID=$userid)] exclude /Grade"
	example15 = "for //Course exclude /Student\nfor //Course exclude /Student//*"
)

func TestExamples2And3WhoWorksWhere(t *testing.T) {
	t.Parallel()
	company := document(`<Company>
		<Department><Name>Sales</Name><Employee>Bo</Employee></Department>
		<Department><Name>Research</Name><Employee>Ada</Employee></Department></Company>`)
	p := prune(company, "for //Department exclude /Employee")
	expect(t, p, map[string]string{"//Employee": "Ada|Bo", "//Department[Name='Sales']/Employee": reveals})
	expectK(t, p, 2)
}

func TestExample5EachGradeCouldBeAnyOfKStudents(t *testing.T) {
	t.Parallel()
	// One student is alone in a course, so the course must be concealed too, and then the department.
	expectK(t, prune(university, example6), 1)
	expectK(t, prune(university, example6, "for //Course exclude //Grade"), 1)
	expectK(t, prune(university, example6, "for //Course exclude //Grade", "for //Department exclude //Grade"), 2)
	report := prune(university, example6, "for //Course exclude //Grade", "for //Department exclude //Grade").Check()
	if k := []int{report.Rules[0].K, report.Rules[1].K, report.Rules[2].K}; !slices.Equal(k, []int{3, 4, 2}) {
		t.Errorf("k by rule is %v, want the numbers of students, courses and departments", k)
	}
}

func TestExample6StudentsAndGrades(t *testing.T) {
	t.Parallel()
	expect(t, prune(university, example6), map[string]string{
		"//Grade":                         "78|93|98",
		"//Student/SID":                   "12345|23456|56789",
		"//Course[Name='DB']//Grade":      "93|98",
		"//Student/Grade":                 reveals,
		"//Student[SID='12345']//Grade":   reveals,
		"//Student[Grade=98]/SID":         reveals,
		"//Student[not(Grade=98)]/SID":    reveals,
		"//*[*=98]/SID":                   reveals,
		"//Student[SID=//Grade]/SID":      "",
		"//Student[Grade=//Grade]/SID":    reveals,
		"//Course[.//Grade=78]/Name":      "CAD",
		"//Course[Student/Grade=78]/Name": reveals,
	})
}

func TestExample7OneDepartment(t *testing.T) {
	t.Parallel()
	for _, top := range []string{"", "/University", "/*"} {
		p := prune(university, "for "+top+"/Department[Name='CS']//Student exclude //Grade", "for "+top+"/Department[Name='CS']/Course exclude //Grade")
		expect(t, p, map[string]string{
			"/Department[Name='CS']//Grade": "93|98",
			"//Student[SID='56789']/Grade":  "78",
			"//Student[SID='12345']/Grade":  reveals,
			"//Course[Name='DB']//Grade":    reveals,
			"//Course[Name='OS']//Grade":    reveals,
			"//Course[Name='CAD']//Grade":   "78",
		})
		expectK(t, p, 2)
	}
}

func TestExample8OnesOwnGrade(t *testing.T) {
	t.Parallel()
	own, params := "//Student[SID=$userid]/Grade", conceal.Params{"userid": "12345"}
	expect(t, must(conceal.Prune(university, rules(example8), params)), map[string]string{own: "98", "//Student[SID='23456']/Grade": reveals})
	expect(t, prune(university, example8), map[string]string{own: "", "//Student[SID='12345']/Grade": reveals})

	for text, want := range map[string]bool{own: true, "//Student[SID='12345']/Grade": true, "//Student[SID=12345]/Grade": false} {
		if got := universitySchema.Validate(query(text), rules(example8), params); got.Valid != want {
			t.Errorf("%s: globally valid is %v", text, got.Valid)
		}
	}
}

func TestExamples9And10JumpingOverAnEdge(t *testing.T) {
	t.Parallel()
	p := prune(university, "for //Course exclude //Student", "for //Course exclude //SID")
	expect(t, p, map[string]string{
		"//Course[Name='CAD']//Grade":  "78",
		"//Student[SID='56789']/Grade": "78",
		"//Course[Name='CAD']//SID":    reveals,
	})
	// The first two answers share a grade, which is what makes these rules incoherent.
	if report := p.Check(); report.Coherent || !strings.HasSuffix(report.Faults[0].Via.Path, "/Grade") {
		t.Errorf("faults: %v", report.Faults)
	}
}

func TestExample11DescendantEdgesAreNotPaths(t *testing.T) {
	t.Parallel()
	expect(t, prune(university), map[string]string{"//Department [Name='CS']//Course/Name": "DB|OS"})
	expect(t, prune(university, "for //Department exclude //Name"), map[string]string{
		"//Department//Name": reveals, "//Department/Course/Name": "CAD|DB|OS|VLSI",
	})
}

func TestExample12RefusalsTellNoGrade(t *testing.T) {
	t.Parallel()
	p := prune(university, example6)
	var refused []int
	for i := range 101 {
		v := p.Ask(query(fmt.Sprintf("//Student[SID='12345' and Grade=%d]", i)))
		if !v.Valid {
			refused = append(refused, i)
		} else if len(v.Answer) > 0 {
			t.Errorf("%d: the answer is %q", i, v.Answer)
		}
	}
	if !slices.Equal(refused, []int{78, 93, 98}) {
		t.Errorf("refused %v", refused)
	}
	pair := p.Ask(query("//Student[SID='23456' and Grade=78]")).Pair
	if got := fmt.Sprint(pair.Rule.Line, pair.Source, pair.Target); got != "1 /University/Department[1]/Course[1]/Student[2] (line 9) /University/Department[2]/Course[1]/Student/Grade (line 19)" {
		t.Errorf("the pair is %s", got)
	}
}

func TestExample13LocallyButNotGloballyValid(t *testing.T) {
	t.Parallel()
	expect(t, prune(university, example6), map[string]string{"//Student[SID='00000']//Grade": ""})
	for text, want := range map[string]string{
		"//Student[SID='00000']//Grade": reveals,
		"//Student[not(Grade)]/SID":     reveals,
		"//Course[.='x']/Name":          tests,
		"//Student[SID='00000']":        "",
		"//Course[Name='DB']//Grade":    "",
		"//*[Name='DB']//Grade":         "",
	} {
		if got := outcome(universitySchema.Validate(query(text), rules(example6), nil)); got != want {
			t.Errorf("%s gives %q for the schema, want %q", text, got, want)
		}
	}
}

func TestExample14TwoWaysToInfer(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		rule, source, target, via string
		reverse                   bool
		mend                      string
	}{
		{
			"for //Department[Name='EE'] exclude //Student", "/Department[2]", "/Department[2]/Course[1]/Student", "/Department[2]/Course[1]", false,
			"[for //Department[Name='EE'] exclude /Course for //Department[Name='EE'] exclude /Course//*]",
		},
		{
			"for //Department exclude /Course\nfor //Department exclude /Course/Name", "/Department[1]", "/Department[1]/Course[1]", "/Department[1]/Course[1]/Student[1]", true,
			"[for //Department exclude /Course//*]",
		},
	} {
		report := prune(university, c.rule).Check()
		if report.Coherent || report.K != 1 || len(report.Faults) != 1 {
			t.Fatalf("%s: %+v", c.rule, report)
		}
		const top = "/University"
		if f := report.Faults[0]; f.Source.Path != top+c.source || f.Target.Path != top+c.target || f.Via.Path != top+c.via || f.Reverse != c.reverse {
			t.Errorf("%s: the fault is %+v", c.rule, f)
		}
		if got := fmt.Sprint(report.Mend); got != c.mend {
			t.Errorf("%s: the mend is %s", c.rule, got)
		}
	}
}

func TestExample15CoherentForTheSchema(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]bool{
		example15:                             true,
		example6:                              true,
		example8:                              true,
		"for //Course[Name='DB'] exclude //*": true,
		"for //Course exclude /Student[SID=1]\nfor //Course exclude /Student[SID=1]//*": true,
		"for //Course exclude /Student[SID=1]\nfor //Course exclude /Student[SID=2]//*": false,
		"for //Course exclude /Student":    false,
		"for //Course exclude /Student//*": false, // Section 6.2 calls this form coherent. It needs the other rule.
	} {
		if got, fault := universitySchema.Coherent(rules(text), nil); got != want || (fault == nil) != want {
			t.Errorf("%q: coherent is %v, with the fault %v", text, got, fault)
		}
	}
	_, f := universitySchema.Coherent(rules("for //Department exclude //Student"), nil)
	if got := fmt.Sprint(f.Source, f.Via, f.Target, f.Reverse); got != "/University/Department /University/Department/Course /University/Department/Course/Student false" {
		t.Errorf("the fault is %s", got)
	}
}

func TestExample16ASingleDepartment(t *testing.T) {
	t.Parallel()
	single := document("<University><Department><Name>CS</Name><Course/><Course/></Department></University>")
	report := expectK(t, prune(single, "for //Department exclude /Course"), 1)
	if w := report.Rules[0].Weakest; w.Source.Path != "/University/Department" || w.Target.Path != "/University/Department/Course[1]" {
		t.Errorf("the weakest pair is %v", w)
	}
}

func TestExample17ASetDifference(t *testing.T) {
	t.Parallel()
	const rule = "for //Department[Name='CS'] exclude /Course"
	p := prune(university, rule)
	expect(t, p, map[string]string{"//Course/Name": "CAD|DB|OS|VLSI", "//Department[not(Name='CS')]/Course/Name": "CAD|VLSI"})
	if report := p.Check(); report.K != 1 {
		t.Errorf("k is %d", report.K)
	}
	// Making the rule coherent does not help.
	expectK(t, prune(university, rule, rule+"//*"), 1)
}

func TestExample18TwoCoursesForEachStudent(t *testing.T) {
	t.Parallel()
	expectK(t, prune(university, example15), 2)
	expectK(t, prune(university, string(example("university.rules"))), 2)
	// Once departments are concealed too, a student could be in any of the four courses.
	if report := expectK(t, prune(university, example15, "for //Department exclude //*"), 2); report.Rules[0].K != 4 {
		t.Errorf("k for courses is %d", report.Rules[0].K)
	}
}

func TestSection72MovesTheSourceToo(t *testing.T) {
	t.Parallel()
	// Students stay in their department, but their course could be any, in either department.
	report := expectK(t, prune(university, example15, "for //Department exclude /Course", "for //Department exclude /Course/Name"), 2)
	if report.Rules[0].K != 4 {
		t.Errorf("k for courses is %d", report.Rules[0].K)
	}
}

func TestTheExampleSchemaIsTheDocuments(t *testing.T) {
	t.Parallel()
	if inferred := must(conceal.InferSchema(university)); inferred.String() != universitySchema.String() {
		t.Errorf("inferred:\n%s", inferred)
	}
}
