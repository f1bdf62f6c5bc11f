package disclosure

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/apppermissions"
	"github.com/lamplight/lamplight/graphapi/internal/operation"
)

// A Shortfall is what a grant lacks for an operation. A path is the response
// keys from the root to a field.
type Shortfall struct {
	// Missing is the least scopes to add. It is empty, but not nil, where no
	// scopes would be enough.
	Missing []string
	// Paths holds the fields that need those scopes, in the order of the
	// operation. Where Missing is empty, it holds those that no scope covers.
	Paths [][]string
	// Needs holds, for each missing scope, the paths that need it.
	Needs map[string][][]string
	// At is where the client wrote the first of Paths.
	At operation.Location
}

func (a *Analysis) shortfall(excess func(read) apppermissions.Label) *Shortfall {
	total := a.views.labeler.Label()
	labels := make([]apppermissions.Label, len(a.reads))
	for i, r := range a.reads {
		labels[i] = excess(r)
		total = total.Union(labels[i])
	}
	s := &Shortfall{Missing: total.Least(), Paths: [][]string{}, Needs: map[string][][]string{}}
	for i, r := range a.reads {
		covering := slices.Concat(labels[i].Atoms()...)
		needs := !labels[i].Answerable()
		for _, scope := range s.Missing {
			if slices.Contains(covering, scope) {
				s.Needs[scope], needs = append(s.Needs[scope], r.path), true
			}
		}
		if needs {
			s.At = cmp.Or(s.At, r.at)
			s.Paths = append(s.Paths, r.path)
		}
	}
	return s
}

// String explains the shortfall to an app's developer, in a sentence that stays short.
func (s *Shortfall) String() string {
	if len(s.Missing) == 0 {
		return fmt.Sprintf("No scope covers %s. Only a personal token can ask for that.", someOf(s.Paths))
	}
	needs := make([]string, len(s.Missing))
	for i, scope := range s.Missing {
		needs[i] = fmt.Sprintf("%s (for %s)", scope, someOf(s.Needs[scope]))
	}
	return "The app has not been granted " + strings.Join(needs, ", ") + "."
}

func someOf(paths [][]string) string {
	const most = 3
	var names []string
	for _, path := range paths[:min(len(paths), most)] {
		names = append(names, strings.Join(path, "."))
	}
	if len(paths) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(paths)-most)
	}
	return strings.Join(names, ", ")
}
