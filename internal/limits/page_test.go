package limits_test

import (
	"flag"
	"fmt"
	"go/ast"
	"go/constant"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/lamplight/lamplight/apppermissions"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
)

var update = flag.Bool("update", false, "write docs/limits.md")

const (
	pageFile = "../../docs/limits.md"
	// The page is written by hand outside of these marks.
	startMark = "<!-- From internal/limits, by `go test ./internal/limits -update`. -->\n"
	endMark   = "<!-- End of what comes from internal/limits. -->\n"
)

func TestThePageStatesEveryLimit(t *testing.T) {
	page, err := os.ReadFile(pageFile)
	if err != nil {
		t.Fatal(err)
	}
	head, rest, _ := strings.Cut(string(page), startMark)
	_, tail, marked := strings.Cut(rest, endMark)
	if !marked {
		t.Fatal("the page has lost its marks")
	}
	want := head + startMark + sections(t) + pureSection() + endMark + tail
	if *update {
		if err := os.WriteFile(pageFile, []byte(want), 0o600); err != nil {
			t.Fatal(err)
		}
	} else if string(page) != want {
		t.Error("docs/limits.md is out of date; run go test ./internal/limits -update")
	}
}

func TestGroupsFillALabel(t *testing.T) {
	if limits.Groups+1 != labels.MaxGroups {
		t.Errorf("a label holds %d groups, with friends", labels.MaxGroups)
	}
}

// pureSection lists the limits of a package that is a library, and so keeps its own.
func pureSection() string {
	return fmt.Sprintf("\n## The labeler\n\nThe library `apppermissions` states these itself. No GraphQL operation meets them.\n"+tableHead+
		"| Atoms in a query. | %d |\n| Partitions of a policy. | %d |\n\n", apppermissions.MaxAtoms, apppermissions.MaxPartitions)
}

const tableHead = "\n| what | how much |\n| --- | --- |\n"

// sections writes each block of limits.go as a heading, a paragraph and a table.
func sections(t *testing.T) string {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "limits.go", nil, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	if _, err := (&types.Config{Importer: importer.Default()}).Check("limits", files, []*ast.File{file}, info); err != nil {
		t.Fatal(err)
	}
	var b strings.Builder
	for _, declaration := range file.Decls {
		block, ok := declaration.(*ast.GenDecl)
		if !ok || block.Tok != token.CONST && block.Tok != token.VAR {
			continue
		}
		heading, paragraph, _ := strings.Cut(block.Doc.Text(), ".")
		fmt.Fprintf(&b, "\n## %s\n", heading)
		if paragraph = strings.TrimSpace(paragraph); paragraph != "" {
			fmt.Fprintf(&b, "\n%s\n", paragraph)
		}
		b.WriteString(tableHead)
		for _, spec := range block.Specs {
			limit, ok := spec.(*ast.ValueSpec)
			if !ok || limit.Comment == nil {
				t.Fatalf("%s: a limit needs a comment beside it", files.Position(spec.Pos()))
			}
			fmt.Fprintf(&b, "| %s | %s |\n", strings.TrimSpace(limit.Comment.Text()), amount(info, limit.Names[0].Name, limit.Values[0]))
		}
	}
	return b.String()
}

func amount(info *types.Info, name string, value ast.Expr) string {
	if rate, ok := value.(*ast.CompositeLit); ok {
		return amount(info, "", rate.Elts[0]) + " at once, then one every " + amount(info, "", rate.Elts[1])
	}
	if field, ok := value.(*ast.KeyValueExpr); ok {
		value = field.Value
	}
	n, _ := constant.Int64Val(info.Types[value].Value)
	type unit struct {
		size int64
		name string
	}
	var units []unit
	if info.Types[value].Type.String() == "time.Duration" {
		units = []unit{{int64(time.Minute), " min"}, {int64(time.Second), " s"}, {int64(time.Millisecond), " ms"}, {int64(time.Microsecond), " µs"}}
	} else if strings.HasSuffix(name, "Bytes") {
		units = []unit{{1 << 30, " GiB"}, {1 << 20, " MiB"}, {1 << 10, " KiB"}, {1, " bytes"}}
	}
	printer := message.NewPrinter(language.English)
	for _, u := range units {
		if n%u.size == 0 {
			return printer.Sprint(n/u.size) + u.name
		}
	}
	return printer.Sprint(n)
}
