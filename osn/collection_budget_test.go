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

// PartialWithin reports which collections are partial if one reading loads so many bytes of snapshots.
func PartialWithin(ctx context.Context, s *Snapshot, bytes int, ids ...uuid.UUID) ([]bool, error) {
	rows, err := s.findCollections(ctx, ids...)
	if err != nil {
		return nil, err
	}
	source := s.newFactSource()
	source.snapshotBytes = bytes
	defined, err := source.define(ctx, rows)
	if err != nil {
		return nil, err
	}
	results, err := source.evaluate(ctx, defined...)
	return mapped(results, func(r *collection.Result) bool { return r.Partial }), err
}

// CensusWithin finds who may read a collection, within these limits.
func CensusWithin(ctx context.Context, s *Snapshot, id uuid.UUID, people, decisions int) error {
	_, err := s.newFactSource().Audiences(ctx, []collection.Guard{{Collection: id, Owner: s.viewer.user}}, people, decisions)
	return err
}
