package collection

import (
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
)

// What is not a fact or a match costs as many steps as it takes time and memory.
const (
	enterFee    = 50    // a collection that a rule enters, and one more for each of its rules
	atomFee     = 25    // each atom of a rule, under each demand
	snapshotFee = 2_000 // a snapshot, under each demand, and more for a very large one
)

// budget is the steps of one reading: four times those of a rule. Half of them
// are reserved, in equal parts, for the contributors to the collections that
// were asked for. The other half is a pool, of which each can take half.
//
// Work is priced before it is done, a whole batch at a time. So what is left
// out does not depend on the order in which a source finds its facts.
type budget struct {
	rule int
	pool int
}

func newBudget(rule int) *budget { return &budget{rule: rule, pool: 2 * rule} }

func (b *budget) total() int { return 4 * b.rule }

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
	accounts           map[accountKey]*account
	relations          map[relationKey]*relation
}

func (b *budget) newShare(result *Result, contributor objects.UserID, shares int) *share {
	return &share{
		budget: b, result: result, contributor: contributor,
		reserve: newPurse(2 * b.rule / shares), overdraft: newPurse(b.rule),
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
		return s.account(rule)
	}
}

func (s *share) open(rule LeftOut, payer objects.UserID, blame LeftOut) *account {
	key := accountKey{rule, payer}
	if s.accounts[key] == nil {
		s.accounts[key] = &account{share: s, payer: payer, blame: blame}
	}
	return s.accounts[key]
}

// room returns the steps that the rule can still take.
func (a *account) room() int {
	s := a.share
	return min(s.rule-a.spent, s.reserve.room(a.payer)+min(s.overdraft.room(a.payer), s.pool))
}

// spend pays for work that is about to be done, or leaves the rule out.
func (a *account) spend(steps int) bool {
	if a.closed || steps == 0 {
		return !a.closed
	}
	if steps > a.room() {
		a.close()
		return false
	}
	s := a.share
	reserved := min(steps, s.reserve.room(a.payer))
	s.reserve.take(a.payer, reserved)
	s.overdraft.take(a.payer, steps-reserved)
	s.pool -= steps - reserved
	a.spent += steps
	return true
}

// close leaves the rule out. What it has derived so far is true, and stays.
func (a *account) close() {
	if !a.closed {
		a.closed = true
		a.share.result.LeftOut = appendNew(a.share.result.LeftOut, a.blame)
	}
}
