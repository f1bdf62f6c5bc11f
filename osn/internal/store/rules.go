package store

import (
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/zones"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Rule is a precision rule, linked to its chain.
type Rule struct {
	precision.Rule
	// Owner's are the locations. Maker is the owner, or whoever passed the rule on.
	Owner, Maker objects.UserID
	CreatedAt    time.Time
	// ZoneName names the condition's zone, which is nil if this build does not know it.
	ZoneName string
	// Above is the stored form of Source.
	Above *Rule
}

// DeriveFrom makes r a delegation of source.
func (r *Rule) DeriveFrom(source *Rule) {
	r.Owner, r.Above, r.Source = source.Owner, source, &source.Rule
}

// Chain returns the rules from the owner's own down to r.
func (r *Rule) Chain() []*Rule {
	if r == nil {
		return nil
	}
	return append(r.Above.Chain(), r)
}

const selectRules = `
	SELECT id, owner, maker, created_at, licensee, groups, app, level, named, delegable,
	       days, from_minute, until_minute, time_zone, country, city, venue, sources, xmin
	FROM precision_rules WHERE `

func scanRule(r *row) (rule *Rule, sources []uuid.UUID) {
	rule = new(Rule)
	rule.ID, rule.Owner, rule.Maker, rule.CreatedAt = r.uuid(), objects.UserID(r.int()), objects.UserID(r.int()), r.time()
	rule.Licensee = precision.Licensee{User: objects.UserID(r.int()), Group: labels.Groups(r.int()), App: r.uuidOrNil()}
	rule.Token = precision.Token{Level: precision.Level(r.int()), Named: r.bool(), Delegable: r.bool()}
	c := &rule.Condition
	c.Days, c.From, c.Until = precision.Days(r.int()), precision.Clock(r.int()), precision.Clock(r.int())
	rule.ZoneName = string(r.next())
	if zone, known := zones.Find(rule.ZoneName); known {
		c.Zone = zone
	}
	c.Country, c.City, c.Venue = precision.NameOf(string(r.next())), precision.NameOf(string(r.next())), precision.NameOf(string(r.next()))
	return rule, r.uuids()
}

// A ruleFilter is the rest of a statement after WHERE.
type ruleFilter struct {
	sql  string
	args []any
}

func rulesWhere(sql string, args ...any) ruleFilter { return ruleFilter{sql, args} }

// queryRules reads rules, and hands them on once each has its chain. That takes a second
// round trip if one of them is delegated.
func (tx *Tx) queryRules(done func([]*Rule), filters ...ruleFilter) {
	var (
		rules           []*Rule
		sourceOf        = map[*Rule]uuid.UUID{}
		above           = map[uuid.UUID]*Rule{}
		sources, owners = []uuid.UUID{}, []objects.UserID{}
	)
	scan := func(r *row) (*Rule, []uuid.UUID) {
		rule, chain := scanRule(r)
		if len(chain) > 0 {
			sourceOf[rule] = chain[len(chain)-1]
		}
		return rule, chain
	}
	for _, filter := range filters {
		tx.queryRaw(func(r *row) {
			rule, chain := scan(r)
			if rules = append(rules, rule); len(chain) > 0 {
				sources, owners = append(sources, chain...), append(owners, rule.Owner)
			}
		}, selectRules+filter.sql, filter.args...)
		tx.guardLast(labelled)
	}

	link := func() {
		for rule, id := range sourceOf {
			source := above[id]
			if source == nil { // It has just been deleted. A blank rule gives nothing.
				source = &Rule{Owner: rule.Owner}
			}
			rule.DeriveFrom(source)
		}
		done(rules)
	}
	tx.then(func() {
		if len(sources) == 0 {
			done(rules)
			return
		}
		where, args := `id = ANY($1)`, []any{uuidsOf(sources)}
		if tx.cluster {
			where, args = where+` AND owner = ANY($2)`, append(args, bigints(owners))
		}
		tx.queryRaw(func(r *row) {
			rule, _ := scan(r)
			above[rule.ID] = rule
		}, selectRules+where, args...)
		tx.guardLast(labelled)
		tx.then(link)
	})
}

// Policies reads what each of owners has said that can bear on viewer, and on an app
// unless that is uuid.Nil. It calls each once for every owner.
func (tx *Tx) Policies(owners []objects.UserID, viewer objects.UserID, app uuid.UUID, each func(precision.Policy)) {
	tx.policies(owners, viewer, app, func(p precision.Policy, _ []*Rule) { each(p) })
}

// StoredPolicies is [Tx.Policies] for a member in person, with the stored form of each rule.
func (tx *Tx) StoredPolicies(owners []objects.UserID, viewer objects.UserID, each func(precision.Policy, []*Rule)) {
	tx.policies(owners, viewer, uuid.Nil, each)
}

func (tx *Tx) policies(owners []objects.UserID, viewer objects.UserID, app uuid.UUID, each func(precision.Policy, []*Rule)) {
	defaultOf := tx.precisionDefaults(owners)
	tx.queryRules(func(rules []*Rule) {
		byOwner := make(map[objects.UserID][]*Rule, len(rules))
		for _, r := range rules {
			byOwner[r.Owner] = append(byOwner[r.Owner], r)
		}
		for _, owner := range owners {
			each(policyOf(owner, defaultOf(owner), byOwner[owner]), byOwner[owner])
		}
	},
		rulesWhere(`owner = ANY($1) AND licensee = 0 AND (app IS NULL OR app = $2)`, bigints(owners), uuidOf(app)),
		rulesWhere(`owner = ANY($1) AND licensee = $2 AND licensee <> 0`, bigints(owners), int64(viewer)))
}

func policyOf(owner objects.UserID, fallback precision.Level, rules []*Rule) precision.Policy {
	p := precision.Policy{Owner: owner, Default: fallback}
	for _, r := range rules {
		if r.Owner == owner {
			p.Rules = append(p.Rules, &r.Rule)
		}
	}
	return p
}

// precisionDefaults reads the owners' defaults, and returns how to look one up afterwards.
func (tx *Tx) precisionDefaults(owners []objects.UserID) func(objects.UserID) precision.Level {
	chosen := map[objects.UserID]precision.Level{}
	tx.queryRaw(func(r *row) {
		owner := objects.UserID(r.int())
		chosen[owner] = precision.Level(r.int())
	}, `SELECT owner, level, xmin FROM precision_defaults WHERE owner = ANY($1)`, bigints(owners))
	tx.guardLast(labelled)
	return func(owner objects.UserID) precision.Level {
		if level, has := chosen[owner]; has {
			return level
		}
		return precision.Initial
	}
}

// RulesBy reads the rules that maker has made or passed on, oldest first, and the
// policy that their own amount to.
func (tx *Tx) RulesBy(maker objects.UserID, done func(precision.Policy, []*Rule)) {
	defaultOf := tx.precisionDefaults([]objects.UserID{maker})
	tx.queryRules(func(rules []*Rule) { done(policyOf(maker, defaultOf(maker), rules), rules) },
		rulesWhere(`maker = $1 ORDER BY created_at, id`, int64(maker)))
}

// CountRulesBy reads how many rules maker has for their own locations, and how many they have passed on.
func (tx *Tx) CountRulesBy(maker objects.UserID, own, passedOn *int) {
	tx.query([]any{own, passedOn}, func() {},
		`SELECT count(*) FILTER (WHERE source IS NULL), count(source) FROM precision_rules WHERE maker = $1`, int64(maker))
}

// Rule reads the rule with this id, if there is one.
func (tx *Tx) Rule(id uuid.UUID, found func(*Rule)) {
	tx.queryRules(func(rules []*Rule) {
		for _, r := range rules {
			found(r)
		}
	}, rulesWhere(`id = $1`, uuidOf(id)))
}

// OwnersDelegableTo reads the owners of the delegable rules that are for this very member.
func (tx *Tx) OwnersDelegableTo(licensee objects.UserID, each func(objects.UserID)) {
	tx.queryKeys(each, `SELECT DISTINCT owner FROM precision_rules WHERE licensee = $1 AND licensee <> 0 AND delegable`, licensee)
}

const delegationsOf = `owner = $1 AND sources IS NOT NULL AND licensee <> ALL(coalesce($2::bigint[], '{}'))`

// Delegations reads up to limit of the rules that others have derived from owner's,
// newest first from a position on, but for those that are for one of hidden.
func (tx *Tx) Delegations(owner objects.UserID, hidden []objects.UserID, before *Position, limit int, done func([]*Rule)) {
	at, last := before.columns()
	tx.queryRules(done, rulesWhere(delegationsOf+` AND (created_at, id) < ($3, $4) ORDER BY created_at DESC, id DESC LIMIT $5`,
		int64(owner), bigints(hidden), at, last, limit))
}

// CountDelegations reads how long the whole list of [Tx.Delegations] is.
func (tx *Tx) CountDelegations(owner objects.UserID, hidden []objects.UserID, count *int) {
	tx.query([]any{count}, func() {}, `SELECT count(*) FROM precision_rules WHERE `+delegationsOf, int64(owner), bigints(hidden))
}

// GroupDelegations reads how many rules each maker has passed on from each of owner's groups.
func (tx *Tx) GroupDelegations(owner objects.UserID, each func(maker objects.UserID, group labels.Groups, count int)) {
	tx.queryRaw(func(r *row) { each(objects.UserID(r.int()), labels.Groups(r.int()), int(r.int())) }, `
		SELECT maker, source_groups, count(*) FROM precision_rules
		WHERE owner = $1 AND source_groups <> 0 GROUP BY maker, source_groups`, int64(owner))
}
