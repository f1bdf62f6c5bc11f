package store

import (
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// A delegated rule is stored only while its maker could pass its source on, and is a
// friend of its licensee. So a read needs no fact about anyone along the chain. Each
// write that can end either deletes the rule, and a cascade takes what came from it.

// SavePrecisionDefault stores owner's default.
func (tx *Tx) SavePrecisionDefault(owner objects.UserID, level precision.Level) {
	tx.exec(`INSERT INTO precision_defaults (owner, level) VALUES ($1, $2) ON CONFLICT (owner) DO UPDATE SET level = $2`,
		int64(owner), small(level))
}

// SaveRule creates a rule, or changes its licensee, token and condition.
func (tx *Tx) SaveRule(r *Rule) {
	var (
		source       pgtype.UUID
		sources      []pgtype.UUID
		sourceGroups labels.Groups
	)
	for _, link := range r.Above.Chain() {
		source, sourceGroups = uuidOf(link.ID), link.Licensee.Group
		sources = append(sources, source)
	}
	to, c := r.Licensee, r.Condition
	tx.exec(`
		INSERT INTO precision_rules (id, owner, maker, source, sources, source_groups, licensee, groups, app,
			level, named, delegable, days, from_minute, until_minute, time_zone, country, city, venue)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19)
		ON CONFLICT (owner, id) DO UPDATE SET licensee = $7, groups = $8, app = $9, level = $10, named = $11, delegable = $12,
			days = $13, from_minute = $14, until_minute = $15, time_zone = $16, country = $17, city = $18, venue = $19`,
		uuidOf(r.ID), int64(r.Owner), int64(r.Maker), source, sources, mask(sourceGroups),
		int64(to.User), mask(to.Group), pgtype.UUID{Bytes: to.App, Valid: to.App != uuid.Nil},
		small(r.Token.Level), r.Token.Named, r.Token.Delegable,
		small(c.Days), int16(c.From), int16(c.Until), r.ZoneName, c.Country.String(), c.City.String(), c.Venue.String())

	if r.Above == nil && to.User != 0 {
		// The owner's rules for a person set aside all others that the person had.
		tx.exec(`DELETE FROM precision_rules WHERE owner = $1 AND maker = $2 AND (source_groups <> 0 OR cardinality(sources) > 1)`,
			int64(r.Owner), int64(to.User))
	}
}

// DeleteRule deletes a rule and all that are derived from it.
func (tx *Tx) DeleteRule(r *Rule) {
	tx.exec(`DELETE FROM precision_rules WHERE id = $1 AND owner = $2`, uuidOf(r.ID), int64(r.Owner))
}

// DeleteDerived deletes all rules that are derived from r.
func (tx *Tx) DeleteDerived(r *Rule) {
	tx.exec(`DELETE FROM precision_rules WHERE source = $1 AND owner = $2`, uuidOf(r.ID), int64(r.Owner))
}

// endRulesBetween deletes what either friend passed on to the other, or had from them and
// passed on. Their own rules for each other stay, lowered, since any rule for a person
// can hold them below what they would get without it. One that shows everything cannot.
func (tx *Tx) endRulesBetween(a, b objects.UserID) {
	tx.dropRules(`maker = ANY($1) AND maker <> owner AND (licensee = ANY($1) OR owner = ANY($1) AND cardinality(sources) = 1)`,
		[]int64{int64(a), int64(b)})
	for _, p := range []Pair{{a, b}, {b, a}} {
		tx.exec(`DELETE FROM precision_rules WHERE `+personalRules+` AND EXISTS (
			SELECT 1 FROM precision_rules WHERE `+personalRules+` AND level = $3 AND named
				AND days = 0 AND from_minute = until_minute AND country = '' AND city = '' AND venue = '')`,
			int64(p.Owner), int64(p.Friend), small(precision.Exact))
		tx.LowerRules(p)
	}
}

const personalRules = `owner = $1 AND licensee = $2 AND licensee <> 0 AND source IS NULL`

// LowerRules leaves none of an owner's rules for a former friend finer than their default, or delegable.
func (tx *Tx) LowerRules(p Pair) {
	tx.exec(`
		UPDATE precision_rules
		SET delegable = false, level = least(level, coalesce((SELECT level FROM precision_defaults WHERE owner = $1), $3))
		WHERE `+personalRules, int64(p.Owner), int64(p.Friend), small(precision.Initial))
}

// dropDelegationsOutside deletes what friends have passed on from any group of owner's but these.
func (tx *Tx) dropDelegationsOutside(owner objects.UserID, friends []objects.UserID, groups labels.Groups) {
	const outside = `DELETE FROM precision_rules WHERE owner = $1 AND source_groups <> 0 AND source_groups & $2 = 0 AND maker = `
	if len(friends) == 1 { // The plan for a list goes through all of the owner's delegations.
		tx.exec(outside+`$3`, int64(owner), mask(groups), int64(friends[0]))
		return
	}
	tx.exec(outside+`ANY($3)`, int64(owner), mask(groups), bigints(friends))
}

// dropDelegationsAcross deletes the rules of either's that were passed on by the other, or to them.
func (tx *Tx) dropDelegationsAcross(a, b objects.UserID) {
	for _, p := range []Pair{{a, b}, {b, a}} {
		tx.exec(`DELETE FROM precision_rules WHERE owner = $1 AND maker = $2`, int64(p.Owner), int64(p.Friend))
		tx.exec(`DELETE FROM precision_rules WHERE owner = $1 AND licensee = $2 AND licensee <> 0 AND maker <> owner`,
			int64(p.Owner), int64(p.Friend))
	}
}

// dropRules deletes rules of any owner. A cluster finds the owners first, since a
// deletion that names none would hold up the writers of every shard.
func (tx *Tx) dropRules(where string, arg any) {
	if !tx.cluster {
		tx.exec(`DELETE FROM precision_rules WHERE `+where, arg)
		return
	}
	var owners []int64
	tx.queryRaw(func(r *row) { owners = append(owners, r.int()) }, `SELECT DISTINCT owner FROM precision_rules WHERE `+where, arg)
	tx.then(func() {
		if len(owners) > 0 {
			tx.exec(`DELETE FROM precision_rules WHERE (`+where+`) AND owner = ANY($2)`, arg, owners)
		}
	})
}
