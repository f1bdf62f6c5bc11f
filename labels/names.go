package labels

import (
	"fmt"
	"slices"
	"strings"
)

// names spells the values of an enumeration that counts from zero.
type names[T ~uint8] struct {
	kind string
	list []string
}

var separators = strings.NewReplacer("-", "_", " ", "_")

func (n names[T]) name(value T) string {
	if int(value) >= len(n.list) {
		return fmt.Sprintf("%s(%d)", n.kind, uint8(value))
	}
	return n.list[value]
}

// parse returns an invalid value beside its error, so that a caller who drops
// the error is not left with the most public level.
func (n names[T]) parse(name string) (T, error) {
	i := slices.Index(n.list, separators.Replace(strings.ToUpper(name)))
	if i < 0 {
		return ^T(0), fmt.Errorf("%q is not a %s: use one of %s", name, n.kind, strings.Join(n.list, ", "))
	}
	return T(i), nil
}
