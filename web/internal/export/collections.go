package export

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

// collections are the member's own, and the rules that they wrote for anyone's. Items are
// derived from other records, and other people's rules are those people's words.
type collections struct {
	Collections     []collection     `json:"collections"`
	CollectionRules []collectionRule `json:"collectionRules"`
}

type collection struct {
	ID        uuid.UUID `json:"id"`
	CreatedAt time.Time `json:"createdAt"`
	Name      string    `json:"name"`
	Snapshot  bool      `json:"snapshot"`
	Audience  *label    `json:"audience"`
	Rights    []right   `json:"rights"`
}

type right struct {
	User  *person `json:"user,omitempty"`
	Group string  `json:"group,omitempty"`
	Right string  `json:"right"`
}

type collectionRule struct {
	ID        uuid.UUID `json:"id"`
	CreatedAt time.Time `json:"createdAt"`
	// Collection is left out where the member no longer knows of it.
	Collection uuid.UUID `json:"collection,omitzero"`
	Text       string    `json:"text"`
	Stopped    bool      `json:"stopped"`
}

func (c *collections) loadCollections(ctx context.Context, snap *osn.Snapshot, me osn.Member) error {
	own, err := all(ctx, func(ctx context.Context, page osn.Page) (osn.List[osn.Collection], error) {
		return only(snap.Collections(ctx, []osn.Member{me}, page))
	})
	if err != nil {
		return err
	}
	rights, err := snap.CollectionRights(ctx, own)
	if err != nil {
		return err
	}
	c.Collections = make([]collection, len(own))
	for i, o := range own {
		c.Collections[i] = collection{o.ID, o.CreatedAt, o.Name, o.Snapshot, audienceOf(o.Audience), mapped(rights[i], rightOf)}
	}
	rules, err := snap.MyCollectionRules(ctx)
	c.CollectionRules = mapped(rules, collectionRuleOf)
	return err
}

func rightOf(r osn.GivenRight) right { return right{personOrNil(r.Member), r.Group, r.Right.String()} }

func collectionRuleOf(r osn.CollectionRule) collectionRule {
	rule := collectionRule{ID: r.ID, CreatedAt: r.CreatedAt, Text: r.Text, Stopped: r.Stopped}
	if r.Collection != nil {
		rule.Collection = r.Collection.ID
	}
	return rule
}
