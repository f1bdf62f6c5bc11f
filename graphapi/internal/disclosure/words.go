package disclosure

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/apppermissions"
	"github.com/lamplight/lamplight/osn"
)

// A Description tells a person what one scope is.
type Description struct {
	Name string
	// Words tells a member what it allows. They are made from the view's selection
	// and columns, so they cannot drift from what the scope allows.
	Words string
	// Definition is the view in the text form of a views file.
	Definition string
	// Covers names the other scopes that add nothing to this one.
	Covers []string
}

// Describe describes every scope, in the order of the views file.
func (v *Views) Describe() []Description {
	views := v.labeler.Views()
	descriptions := make([]Description, len(views))
	for i, view := range views {
		descriptions[i] = Description{Name: view.Name(), Words: words(view), Definition: view.String(), Covers: []string{}}
		for j, lesser := range views {
			if i != j && view.Determines(lesser) {
				descriptions[i].Covers = append(descriptions[i].Covers, lesser.Name())
			}
		}
	}
	return descriptions
}

// Words tells a member what a stored scope allows today. See [Views.Grant].
func (v *Views) Words(scope osn.Scope) string {
	left, _ := v.left(scope)
	if len(left) == 0 {
		return "Nothing, since this site no longer offers it."
	}
	sentences := make([]string, len(left))
	for i, view := range left {
		sentences[i] = words(view)
	}
	return strings.Join(sentences, " ")
}

func words(view apppermissions.View) string {
	query := view.Query()
	atom, head := query.Body()[0], query.Head()
	r := relationNamed(atom.Relation)
	lead := r.lead
	var shown, conditions, remarks []string
	for _, c := range r.columns {
		term, used := atom.Terms[c.name]
		slot := "{" + c.name + "}"
		switch {
		case !used:
		case term.Constant && strings.Contains(lead, slot):
			lead = strings.Replace(lead, slot, c.values[c.index(term.Text)].words, 1)
		case term.Constant:
			conditions = append(conditions, fmt.Sprintf("%s is %s", c.name, term))
		case term.Text != c.name:
			conditions = append(conditions, fmt.Sprintf("%s equals %s", c.name, term))
		case slices.Contains(head, c.name):
			shown, remarks = append(shown, c.words), appendNew(remarks, c.remark)
		}
		lead = strings.Replace(lead, slot, c.anyValue, 1)
	}
	sentences := []string{lead + " " + list(shown) + "."}
	if len(conditions) > 0 {
		sentences = append(sentences, "This holds only where "+list(conditions)+".")
	}
	return strings.Join(slices.Concat(sentences, withoutEmpty(remarks)), " ")
}

// list writes "a, b and c".
func list(items []string) string {
	items = withoutEmpty(items)
	last := len(items) - 1
	switch last {
	case -1:
		return "nothing"
	case 0:
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

func withoutEmpty(texts []string) []string {
	return slices.DeleteFunc(texts, func(text string) bool { return text == "" })
}
