package conceal_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/lamplight/lamplight/apppermissions/conceal"
)

func Example() {
	document, err := conceal.ReadXML("class.xml", strings.NewReader(`<Class>
		<Student><Name>Ada</Name><Grade>98</Grade></Student>
		<Student><Name>Bo</Name><Grade>78</Grade></Student>
	</Class>`))
	if err != nil {
		log.Fatal(err)
	}
	rules, err := conceal.ParseRules("class.rules", []byte("for //Student exclude /Grade"))
	if err != nil {
		log.Fatal(err)
	}
	pruning, err := conceal.Prune(document, rules, nil)
	if err != nil {
		log.Fatal(err)
	}
	report := pruning.Check()
	fmt.Println("coherent:", report.Coherent, "k:", report.K)

	for _, text := range []string{"//Name", "//Grade", "//Student[Name='Ada']/Grade"} {
		query, err := conceal.ParseQuery(text)
		if err != nil {
			log.Fatal(err)
		}
		if verdict := pruning.Ask(query); verdict.Valid {
			fmt.Println(query, verdict.Answer)
		} else {
			fmt.Println(query, verdict.Reason)
		}
	}
	// Output:
	// coherent: true k: 2
	// //Name [Ada Bo]
	// //Grade [78 98]
	// //Student[Name='Ada']/Grade reveals a pair
}

// Concealing who wrote a comment is no use while its text can be traced to them.
func ExamplePruning_Check() {
	comment := conceal.Element{Name: "comment", Children: []conceal.Element{{Name: "text", Text: "Lovely"}}}
	document, err := conceal.NewDocument(conceal.Element{Name: "friends", Children: []conceal.Element{
		{Name: "person", Children: []conceal.Element{comment}},
		{Name: "person"},
	}})
	if err != nil {
		log.Fatal(err)
	}
	rules, err := conceal.ParseRules("rules", []byte("for //person exclude /comment"))
	if err != nil {
		log.Fatal(err)
	}
	pruning, err := conceal.Prune(document, rules, nil)
	if err != nil {
		log.Fatal(err)
	}
	report := pruning.Check()
	fmt.Println(report.Coherent, report.Faults[0].Via)
	fmt.Println(report.Mend)
	// Output:
	// false /friends/person[1]/comment/text
	// [for //person exclude /comment//*]
}

// A query that is valid for a schema needs no test on each document.
func ExampleSchema_Validate() {
	schema, err := conceal.ParseSchema("class.schema", []byte("Class: Student\nStudent: SID, Grade"))
	if err != nil {
		log.Fatal(err)
	}
	rules, err := conceal.ParseRules("class.rules", []byte("for //Student[not(SID=$me)] exclude /Grade"))
	if err != nil {
		log.Fatal(err)
	}
	for _, text := range []string{"//Student[SID=$me]/Grade", "//Student/Grade"} {
		query, err := conceal.ParseQuery(text)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(query, schema.Validate(query, rules, conceal.Params{"me": "12345"}).Valid)
	}
	// Output:
	// //Student[SID=$me]/Grade true
	// //Student/Grade false
}
