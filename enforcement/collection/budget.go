package collection

import (
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
)

// What is not a fact or a match costs as many steps as it takes time and memory.
const (
	enterFee    = 50    // a collection that a rule enters
	atomFee     = 25    // each atom of a rule, under each demand
	snapshotFee = 2_000 // a snapshot, under each demand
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

// purse holds steps, of which no one author's rules get more than three quarters.
type purse struct {
	left, most int
	taken      map[objects.UserID]int
}

func newPurse(steps int) purse { return purse{steps, steps * 3 / 4, map[objects.UserID]int{}} }

func (p *purse) room(author objects.UserID) int { return min(p.left, p.most-p.taken[author]) }

func (p *purse) take(author objects.UserID, steps int) {
	p.left -= steps
	p.taken[author] += steps
}

// share is the work for one contributor to a collection that was asked for:
// their rules, and those of every collection that these use. Shares have no
// work in common, so none can run up another's costs.
type share struct {
	*budget
	result             *Result
	reserve, overdraft purse
	accounts           map[LeftOut]*account
	relations          map[relationKey]*relation
}

func (b *budget) newShare(result *Result, shares int) *share {
	return &share{
		budget: b, result: result,
		reserve: newPurse(2 * b.rule / shares), overdraft: newPurse(b.rule),
		accounts: map[LeftOut]*account{}, relations: map[relationKey]*relation{},
	}
}

// account is what one rule has spent in a share, under all demands together.
type account struct {
	share  *share
	name   LeftOut
	spent  int
	closed bool
}

func (s *share) account(name LeftOut) *account {
	if s.accounts[name] == nil {
		s.accounts[name] = &account{share: s, name: name}
	}
	return s.accounts[name]
}

// room returns the steps that the rule can still take.
func (a *account) room() int {
	s, author := a.share, a.name.Author
	return min(s.rule-a.spent, s.reserve.room(author)+min(s.overdraft.room(author), s.pool))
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
	s, author := a.share, a.name.Author
	reserved := min(steps, s.reserve.room(author))
	s.reserve.take(author, reserved)
	s.overdraft.take(author, steps-reserved)
	s.pool -= steps - reserved
	a.spent += steps
	return true
}

// close leaves the rule out. What it has derived so far is true, and stays.
func (a *account) close() {
	if !a.closed {
		a.closed = true
		a.share.result.LeftOut = appendNew(a.share.result.LeftOut, a.name)
	}
}
