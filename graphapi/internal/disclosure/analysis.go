package disclosure

import (
	"slices"

	"github.com/lamplight/lamplight/apppermissions"
	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/osn"
)

// An Analysis is what one operation discloses. It depends on no member and no
// grant, and never changes, so it can be cached and shared.
type Analysis struct {
	views   *Views
	reads   []read
	label   apppermissions.Label
	scopes  []string
	reveals osn.Links
}

// A read is what one field of the operation asks. A field's queries leave out
// the path above it: the variables that join it to that path are distinguished,
// so dissection would part the two anyway.
type read struct {
	path  []string
	at    operation.Location
	steps []*step // one for each row that its parent may be
	label apppermissions.Label
}

func (r read) queries() []apppermissions.Query {
	var queries []apppermissions.Query
	for _, s := range r.steps {
		queries = append(queries, s.queries...)
	}
	return queries
}

// Analyse labels an operation, bound or flattened ahead of its variables. The
// scopes of the latter cover every binding. It takes time linear in the fields.
func (v *Views) Analyse(op *operation.Operation) *Analysis {
	a := &Analysis{views: v, label: v.labeler.Label()}
	a.walk(op.Fields, []row{{}})
	a.scopes = v.baseline.Excess(a.label).Least()
	return a
}

// walk labels fields of a value that may be any of the rows.
func (a *Analysis) walk(fields []*operation.Field, rows []row) {
	for _, field := range fields {
		if isIntrospection(field.Name) {
			continue
		}
		r := read{path: field.Path, at: field.Location, label: a.views.labeler.Label()}
		var below []row
		for _, on := range rows {
			s := a.views.step(field, on)
			r.steps, r.label = append(r.steps, s), r.label.Union(s.label)
			a.reveals |= s.reveals
			below = appendNew(below, s.rows...)
		}
		a.reads, a.label = append(a.reads, r), a.label.Union(r.label)
		if r.label.Answerable() {
			a.walk(field.Fields, below)
		}
	}
}

func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// Fields counts the fields that were labelled.
func (a *Analysis) Fields() int { return len(a.reads) }

// Answerable reports whether any set of scopes covers the operation.
func (a *Analysis) Answerable() bool { return a.label.Answerable() }

// Scopes returns the least revealing scopes that cover the operation, of which
// none can be dropped, in the order of the views file. It is empty, but not nil,
// where none is needed or none would do. The caller must not change it.
func (a *Analysis) Scopes() []string { return a.scopes }

// Queries returns the conjunctive queries that were labelled, without repeats.
func (a *Analysis) Queries() []apppermissions.Query {
	var queries []apppermissions.Query
	seen := map[string]bool{}
	for _, r := range a.reads {
		for _, q := range r.queries() {
			if text := q.String(); !seen[text] {
				queries, seen[text] = append(queries, q), true
			}
		}
	}
	return queries
}

// A step is what a field asks on one row, and the rows that its value may be.
type step struct {
	queries []apppermissions.Query
	label   apppermissions.Label
	reveals osn.Links
	rows    []row
}

type stepKey struct {
	field fieldID
	on    row
}

// step gives ⊤ for a field that is not mapped.
func (v *Views) step(field *operation.Field, on row) *step {
	key := stepKey{fieldID{field.Parent, field.Name}, on}
	mapped := v.mapping[key.field]
	if mapped == nil || mapped.personal {
		return &step{}
	}
	if mapped.dependsOn(field.Arguments) {
		return v.derive(field, mapped, on)
	}
	cached, _ := v.steps.Load(key)
	s, ok := cached.(*step)
	if !ok {
		s = v.derive(field, mapped, on)
		v.steps.Store(key, s)
	}
	return s
}

// dependsOn reports whether these arguments make the field ask more, or less, than none would.
func (m *fieldMapping) dependsOn(arguments map[string]operation.Value) bool {
	return slices.ContainsFunc(m.bindings, func(b binding) bool { return arguments[b.argument].Kind != operation.Null }) ||
		slices.ContainsFunc(m.rules, func(r rule) bool { return r.only != "" && r.enabled(arguments) })
}

func (v *Views) derive(field *operation.Field, mapped *fieldMapping, on row) *step {
	s := &step{}
	for _, r := range mapped.rules {
		if !r.matches(on) || !r.enabled(field.Arguments) {
			continue
		}
		depth, possible := r.depthFrom(on)
		if !possible {
			continue
		}
		bodies, next := r.apply(on, given(r.scan, mapped.bindings, field.Arguments))
		for _, body := range bodies {
			q, err := query(v.schema, field.Name, body)
			if err != nil {
				return &step{} // Loading has tried every rule. If one fails all the same, nothing covers it.
			}
			s.queries, s.reveals = append(s.queries, q), s.reveals|v.revealed(body, on, r.scan)
		}
		next.depth = depth
		s.rows = appendNew(s.rows, next)
	}
	s.label = v.labeler.Label(s.queries...)
	return s
}
