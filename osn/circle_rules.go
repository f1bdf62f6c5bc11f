package osn

import (
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// ruleShifts says what the viewer's precision rules make of a friend's change of groups.
type ruleShifts struct {
	policy precision.Policy
	// named are the friends with rules of their own, and ruled the groups with any.
	named map[objects.UserID]bool
	ruled labels.Groups
	// passedOn counts each friend's delegations, by the group that they come from.
	passedOn map[objects.UserID]map[labels.Groups]int
	gains    map[move]precision.Level
}

// A move is all that a gain depends on, so that thousands of friends take few evaluations.
type move struct {
	named         objects.UserID
	before, after labels.Groups
}

// wantRuleShifts returns shifts that can be used after the next flush.
func (q *inquiry) wantRuleShifts() *ruleShifts {
	s := &ruleShifts{named: map[objects.UserID]bool{}, passedOn: map[objects.UserID]map[labels.Groups]int{}, gains: map[move]precision.Level{}}
	q.tx.RulesBy(q.viewer.user, func(p precision.Policy, _ []*store.Rule) {
		s.policy = p
		for _, r := range p.Rules {
			s.named[r.Licensee.User] = true
			s.ruled |= r.Licensee.Group
		}
	})
	q.tx.GroupDelegations(q.viewer.user, func(maker objects.UserID, group labels.Groups, count int) {
		if s.passedOn[maker] == nil {
			s.passedOn[maker] = map[labels.Groups]int{}
		}
		s.passedOn[maker][group] = count
	})
	return s
}

func (s *ruleShifts) gain(friend objects.UserID, before, after labels.Groups) precision.Level {
	m := move{before: before & s.ruled, after: after & s.ruled}
	if s.named[friend] {
		m.named = friend
	}
	if _, known := s.gains[m]; !known {
		s.gains[m] = s.policy.Gain(precision.Viewer{User: friend, Groups: before}, after)
	}
	return s.gains[m]
}

func (s *ruleShifts) lostDelegations(friend objects.UserID, after labels.Groups) (lost int) {
	for group, count := range s.passedOn[friend] {
		if !group.Meets(after) {
			lost += count
		}
	}
	return lost
}

func (s *ruleShifts) countFor(group labels.Groups) (count int) {
	for _, r := range s.policy.Rules {
		if r.Licensee.Group.Meets(group) {
			count++
		}
	}
	return count
}
