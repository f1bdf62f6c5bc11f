package osn

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn/internal/store"
)

// RuleError is a fault in the text of a collection's rule. It wraps an [Error], whose
// message begins with the line and column.
type RuleError struct {
	// Line and Column count from 1. A column is a character.
	Line, Column int
	// Code is [BadInput] or [Limit].
	Code Code
	// Message does not repeat the place.
	Message string
}

func (e *RuleError) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
}

func (e *RuleError) Unwrap() error { return &Error{e.Code, e.Error()} }

// CollectionRule is a rule of a collection. Whoever is shown one may delete it.
type CollectionRule struct {
	ID uuid.UUID
	// Collection is nil where the viewer wrote the rule, but no longer knows of its collection.
	Collection *Collection
	// Author is nil across a block.
	Author *Member
	// Text has "?" for a person or group that is gone, or that the viewer may not know of.
	Text string
	// Stopped says that its author holds no right now, so that it derives nothing.
	Stopped   bool
	CreatedAt time.Time
}

var errNotYet = errors.New("rules cannot be read yet")

// AddCollectionRules adds rules to a collection, all or none, and returns their ids.
func (s *Service) AddCollectionRules(ctx context.Context, v Viewer, collection uuid.UUID, rules ...string) ([]uuid.UUID, error) {
	return nil, errNotYet
}

// DeleteCollectionRule deletes a rule.
func (s *Service) DeleteCollectionRule(ctx context.Context, v Viewer, id uuid.UUID) error {
	return errNotYet
}

// CollectionRules lists each collection's rules that the viewer may see, oldest first.
func (s *Snapshot) CollectionRules(ctx context.Context, collections []Collection) ([][]CollectionRule, error) {
	return nil, errNotYet
}

// MyCollectionRules lists all rules that the viewer wrote, oldest first.
func (s *Snapshot) MyCollectionRules(ctx context.Context) ([]CollectionRule, error) {
	return nil, errNotYet
}

func (c *change) addCollectionRules(context.Context, *store.Collection, []string) ([]uuid.UUID, error) {
	return nil, nil
}

func (c *change) renameCollection(ctx context.Context, row *store.Collection, name string) error {
	_, err := c.nameCollection(ctx, row, name)
	return err
}

func isBaseRelation(string) bool { return false }
