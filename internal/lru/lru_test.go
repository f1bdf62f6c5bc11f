package lru_test

import (
	"errors"
	"testing"

	"github.com/lamplight/lamplight/internal/lru"
)

func TestCache(t *testing.T) {
	cache := lru.New[string, string](8)
	for i, step := range []struct {
		key    string
		weight int
		err    error
		hit    bool
	}{
		{key: "a", weight: 2}, {key: "b", weight: 1}, {key: "c", weight: 1}, {key: "d", weight: 2}, {key: "e", weight: 2},
		{key: "a", weight: 2, hit: true},
		{key: "f", weight: 2}, // takes the room of b and c
		{key: "too heavy", weight: 3}, {key: "too heavy", weight: 3},
		{key: "fails", weight: 1, err: errors.ErrUnsupported}, {key: "fails", weight: 1, err: errors.ErrUnsupported},
		{key: "d", hit: true}, {key: "e", hit: true}, {key: "a", hit: true}, {key: "f", hit: true},
		{key: "c", weight: 1}, {key: "b", weight: 1},
	} {
		hit := true
		value, err := cache.Get(step.key, step.weight, func() (string, error) {
			hit = false
			return step.key + "!", step.err
		})
		if value != step.key+"!" || !errors.Is(err, step.err) || hit != step.hit {
			t.Errorf("step %d, %+v: got %q, %v, hit %t", i, step, value, err, hit)
		}
	}
}
