package osn

import (
	"context"
	"fmt"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/collection"
)

// EvaluateWithin prints what a collection holds, and what was left out, with a small budget for each rule.
func EvaluateWithin(ctx context.Context, s *Snapshot, id uuid.UUID, steps int) (string, error) {
	rows, err := s.findCollections(ctx, id)
	if err != nil {
		return "", err
	}
	source := s.newFactSource()
	d, err := only(source.define(ctx, rows))
	if err != nil {
		return "", err
	}
	result, err := only(collection.Evaluator{Source: source, Viewer: s.viewer.user, Steps: steps}.Evaluate(ctx, &d.Definition))
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%d left out, %d items: %v", len(result.LeftOut), len(result.Items()), result.Items()), nil
}
