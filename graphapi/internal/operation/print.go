package operation

import (
	"strconv"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"
)

// Print writes a bound operation as the document and variables to execute.
//
// The document has no fragment, comment, default or string: whatever is not a
// name, an integer or null travels in the variables, already coerced. So there
// is nothing in it that two parsers could read differently.
func (o *Operation) Print() (document string, variables map[string]any) {
	p := printer{variables: map[string]any{}}
	p.selection(o.Fields)
	head := "query"
	if o.Mutation {
		head = "mutation"
	}
	if len(p.declarations) > 0 {
		head += "(" + strings.Join(p.declarations, " ") + ")"
	}
	return head + p.body.String(), p.variables
}

type printer struct {
	body         strings.Builder
	declarations []string
	variables    map[string]any
}

func (p *printer) selection(fields []*Field) {
	if len(fields) == 0 {
		// The answer is an empty object, and the grammar has no empty selection.
		p.body.WriteString("{__typename@skip(if:true)}")
		return
	}
	separator := "{"
	for _, f := range fields {
		p.body.WriteString(separator)
		p.field(f)
		separator = " "
	}
	p.body.WriteString("}")
}

func (p *printer) field(f *Field) {
	if f.Key != f.Name {
		p.body.WriteString(f.Key + ":")
	}
	p.body.WriteString(f.Name)
	separator := "("
	for _, d := range f.Definition.Arguments {
		if value, given := f.Arguments[d.Name]; given {
			p.body.WriteString(separator + d.Name + ":" + p.value(value, d.Type))
			separator = " "
		}
	}
	if len(f.Arguments) > 0 {
		p.body.WriteString(")")
	}
	if f.Fields != nil {
		p.selection(f.Fields)
	}
}

func (p *printer) value(v Value, t *ast.Type) string {
	switch v.Kind {
	case Null:
		return "null"
	case Boolean, Int, Enum:
		return v.Text
	case Unknown, Float, String, List, Object:
	}
	name := "v" + strconv.Itoa(len(p.declarations))
	p.declarations = append(p.declarations, "$"+name+":"+t.String())
	p.variables[name] = v.Native()
	return "$" + name
}
