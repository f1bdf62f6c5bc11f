package disclosure

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/apppermissions"
	"github.com/lamplight/lamplight/internal/bom"
)

// onPurpose starts the comment by which a views file names those of its views
// that are there so that members can grant less than a wider one.
const onPurpose = "# narrower on purpose:"

var onPurposeLine = regexp.MustCompile(`(?i)` + strings.ReplaceAll(onPurpose, " ", `[\pZ\t]*`) + `([^\r\n]*)`)

func namedOnPurpose(text []byte) (names []string) {
	for _, match := range onPurposeLine.FindAllStringSubmatch(bom.Decode(text), -1) {
		names = append(names, strings.Fields(strings.ReplaceAll(match[1], ",", " "))...)
	}
	return names
}

// Warnings names, each with its file and line, the views that others already cover.
//
// A view that equals another, or several narrower ones together, offers members
// no new choice, and is always named. One that lies within wider views does offer
// one, so it is named only until the file says that this is on purpose.
func (v *Views) Warnings() []string {
	all := v.labeler.Views()
	// Of equal views, the first stays. None may go before the one that every grant holds.
	kept, messages := slices.Clone(all), map[string]string{}
	for _, view := range slices.Backward(all) {
		narrower := slices.DeleteFunc(without(kept, view), func(w apppermissions.View) bool { return !view.Determines(w) })
		if by := coverers(view, narrower); by != "" && view.Name() != alwaysHeld {
			kept, messages[view.Name()] = without(kept, view), fmt.Sprintf("adds nothing: it reveals the same as %s", by)
		}
	}
	for _, view := range kept {
		if view.Name() == alwaysHeld || slices.Contains(v.onPurpose, view.Name()) {
			continue
		}
		if by := coverers(view, without(kept, view)); by != "" {
			messages[view.Name()] = fmt.Sprintf("is already covered by %s; if it is there so that members can grant less, add the line %q",
				by, onPurpose+" "+view.Name())
		}
	}
	var warnings []string
	for _, view := range all {
		if message, ok := messages[view.Name()]; ok {
			warnings = append(warnings, fmt.Sprintf("%s:%d: the view %s %s", v.file, view.Line(), view.Name(), message))
		}
	}
	return warnings
}

func without(views []apppermissions.View, view apppermissions.View) []apppermissions.View {
	return slices.DeleteFunc(slices.Clone(views), func(w apppermissions.View) bool { return w.Name() == view.Name() })
}

// coverers lists some of the others that determine a view together, none of which
// can be left out. It is empty if not even all of them do.
func coverers(view apppermissions.View, others []apppermissions.View) string {
	covered := []apppermissions.View{view}
	if !apppermissions.Below(covered, others) {
		return ""
	}
	var names []string
	for _, other := range slices.Backward(others) {
		if rest := without(others, other); apppermissions.Below(covered, rest) {
			others = rest
		} else {
			names = slices.Insert(names, 0, other.Name())
		}
	}
	return list(names)
}
