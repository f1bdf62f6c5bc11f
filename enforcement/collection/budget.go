package collection

import (
	"cmp"
	"slices"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
)

// What is not a fact or a match costs as many steps as it takes time and memory.
const (
	enterFee    = 50    // a collection that a rule enters, and one more for each of its rules
	atomFee     = 25    // each atom of a rule, under each demand
	snapshotFee = 2_000 // a snapshot, under each demand, and more for a very large one
)

// A reading has the steps of so many rules.
const (
	rulesInReading = 4
	readingSteps   = rulesInReading * limits.RuleSteps
)

// budget is the steps of one reading: four times those of a rule. Half of them are
// reserved, in equal parts for the owners of the collections that were asked for, then
// for each one's collections, then for the contributors to each. The other half is a
// pool, of which a contributor can take half.
//
// Work is priced before it is done, a whole batch at a time. So what is left
// out does not depend on the order in which a source finds its facts.
type budget struct {
	rule int
	pool int
}

func newBudget(rule int) *budget { return &budget{rule: rule, pool: 2 * rule} }

func (b *budget) total() int { return rulesInReading * b.rule }

// fee scales a fee with the budget.
func (b *budget) fee(steps int) int { return max(1, steps*b.rule/limits.RuleSteps) }

// purse holds steps, of which no one payer gets more than three quarters.
type purse struct {
	left, most int
	taken      map[objects.UserID]int
}

func newPurse(steps int) purse { return purse{steps, steps * 3 / 4, map[objects.UserID]int{}} }

func (p *purse) room(payer objects.UserID) int { return min(p.left, p.most-p.taken[payer]) }

func (p *purse) take(payer objects.UserID, steps int) {
	p.left -= steps
	p.taken[payer] += steps
}

// share is the work for one contributor to a collection that was asked for:
// their rules, and those of every collection that these use. Shares have no
// work in common, so none can run up another's costs.
type share struct {
	*budget
	result             *Result
	contributor        objects.UserID
	reserve, overdraft purse
	// alone is what the share would have if nothing else were asked for.
	alone     purse
	accounts  map[accountKey]*account
	relations map[relationKey]*relation
}

// newShare returns a share that has one of so many parts of its reserve.
func (b *budget) newShare(result *Result, contributor objects.UserID, reserve, parts, overdraft int) *share {
	alone := newPurse(reserve + overdraft)
	alone.most = newPurse(reserve).most + newPurse(overdraft).most
	return &share{
		budget: b, result: result, contributor: contributor,
		reserve: newPurse(reserve / parts), overdraft: newPurse(overdraft), alone: alone,
		accounts: map[accountKey]*account{}, relations: map[relationKey]*relation{},
	}
}

// account is what one rule has spent of one payer's steps, under all demands together.
type account struct {
	share *share
	payer objects.UserID
	// blame is the rule that is reported if the account closes.
	blame  LeftOut
	spent  int
	closed bool
}

type accountKey struct {
	rule  LeftOut
	payer objects.UserID
}

// account returns the account of a rule in the collection that was asked for.
func (s *share) account(rule LeftOut) *account { return s.open(rule, rule.Author, rule) }

// account returns the account of a rule in a collection that a's rule uses.
//
// Nobody can have another's rule blamed, or their steps spent, by setting it
// to work. So the first rule on the way that is not the contributor's pays for
// all that it uses, and the first that is not the owner's takes the blame.
func (a *account) account(rule LeftOut) *account {
	s := a.share
	switch {
	case a.payer != s.contributor:
		return s.open(rule, a.payer, a.blame)
	case s.contributor != s.result.root.Owner:
		return s.open(rule, rule.Author, a.blame)
	default:
		blame := rule
		blame.Via = cmp.Or(a.blame.Via, a.blame.Rule)
		return s.open(rule, rule.Author, blame)
	}
}

func (s *share) open(rule LeftOut, payer objects.UserID, blame LeftOut) *account {
	key := accountKey{rule, payer}
	if s.accounts[key] == nil {
		s.accounts[key] = &account{share: s, payer: payer, blame: blame}
	}
	return s.accounts[key]
}

// due returns the steps that the rule can take before it is to blame. The owner
// is not to blame for what other people's rules have taken of the share.
func (a *account) due() int {
	s := a.share
	if a.blame.Author == s.result.root.Owner {
		return min(s.rule-a.spent, s.alone.most-s.alone.taken[a.payer])
	}
	return min(s.rule-a.spent, s.alone.room(a.payer))
}

// room returns the steps that the rule can still take.
func (a *account) room() int {
	s := a.share
	return min(a.due(), s.reserve.room(a.payer)+min(s.overdraft.room(a.payer), s.pool))
}

// spend pays for work that is about to be done, or stops the rule.
func (a *account) spend(steps int) bool {
	if a.closed || steps == 0 {
		return !a.closed
	}
	if steps > a.due() {
		a.leaveOut()
	} else if steps > a.room() {
		a.cutShort()
	}
	if a.closed {
		return false
	}
	s := a.share
	reserved := min(steps, s.reserve.room(a.payer))
	s.reserve.take(a.payer, reserved)
	s.overdraft.take(a.payer, steps-reserved)
	s.alone.take(a.payer, steps)
	s.pool -= steps - reserved
	a.spent += steps
	return true
}

// isWhole reports whether the rule has run to its end, and so has the one that answers for it.
func (a *account) isWhole() bool {
	return !a.closed && !slices.Contains(a.share.result.LeftOut, a.blame)
}

// cutShort stops the rule through no fault of its own. What it has derived so far is true, and stays.
func (a *account) cutShort() { a.closed, a.share.result.Partial = true, true }

// leaveOut stops the rule as too costly.
func (a *account) leaveOut() {
	if !a.closed {
		a.cutShort()
		a.share.result.LeftOut = appendNew(a.share.result.LeftOut, a.blame)
	}
}
