package operation

import (
	"slices"
	"strings"
)

// Outline writes what an operation asks for, for a person to read: each field once,
// under its own name. Arguments are left out, since they hold members' texts.
func (o *Operation) Outline() string {
	var out strings.Builder
	switch {
	case o.Mutation:
		out.WriteString("mutation ")
	case o.Name != "":
		out.WriteString("query ")
	}
	if o.Name != "" {
		out.WriteString(o.Name + " ")
	}
	outline(&out, o.Fields)
	return out.String()
}

func outline(out *strings.Builder, fields []*Field) {
	var names []string
	out.WriteString("{")
	for i, f := range fields {
		if slices.Contains(names, f.Name) {
			continue
		}
		names = append(names, f.Name)
		out.WriteString(" " + f.Name)
		below := slices.Clip(f.Fields)
		for _, alias := range fields[i+1:] {
			if alias.Name == f.Name {
				below = append(below, alias.Fields...)
			}
		}
		if len(below) > 0 {
			out.WriteString(" ")
			outline(out, below)
		}
	}
	out.WriteString(" }")
}
