package collection

import (
	"context"
	"fmt"
	"slices"
)

// pendingEntry is an entry with who pays for it, and who wants the answer.
type pendingEntry struct {
	Entry
	account *account
	answer  func(*Definition) error
}

// pendingQuery is the same for a query.
type pendingQuery struct {
	Query
	account *account
	answer  func([]Fact)
}

func (ev *evaluation) askForCollections(ctx context.Context) error {
	pending := slices.DeleteFunc(ev.entries, func(p pendingEntry) bool { return p.account.closed })
	if ev.entries = nil; len(pending) == 0 {
		return nil
	}
	entries := make([]Entry, len(pending))
	for i, p := range pending {
		entries[i] = p.Entry
	}
	found, err := ev.Source.Collections(ctx, entries)
	if err := answered(len(entries), len(found), err); err != nil {
		return err
	}
	for i, p := range pending {
		if err := p.answer(found[i]); err != nil {
			return err
		}
	}
	return nil
}

// askForFacts asks all the queries at once. So that the answers fit in memory,
// each is held to an equal part of the whole budget. Those that need more, and
// can pay for it, are asked again, a few at a time.
func (ev *evaluation) askForFacts(ctx context.Context) error {
	pending := stillOpen(ev.queries)
	ev.queries = nil
	large, err := ev.ask(ctx, pending, ev.budget.total()/max(1, len(pending)))
	for err == nil && len(large) > 0 {
		var again []pendingQuery
		few := min(len(large), rulesInReading)
		again, err = ev.ask(ctx, stillOpen(large[:few:few]), ev.budget.rule)
		large = append(large[few:], again...)
	}
	return err
}

func stillOpen(pending []pendingQuery) []pendingQuery {
	return slices.DeleteFunc(pending, func(p pendingQuery) bool { return p.account.closed })
}

// ask makes one call to the source, and returns the queries that need a higher limit.
func (ev *evaluation) ask(ctx context.Context, pending []pendingQuery, limit int) (large []pendingQuery, err error) {
	if len(pending) == 0 {
		return nil, nil
	}
	queries := make([]Query, len(pending))
	for i := range pending {
		pending[i].Limit = min(limit, pending[i].account.room())
		queries[i] = pending[i].Query
	}
	found, err := ev.Source.Facts(ctx, queries)
	if err := answered(len(queries), len(found), err); err != nil {
		return nil, err
	}
	for i, p := range pending {
		switch facts, room := found[i], p.account.room(); {
		case len(facts) <= p.Limit:
			slices.SortFunc(facts, compareFacts)
			if facts = slices.Compact(facts); p.account.spend(len(facts)) {
				p.answer(facts)
			}
		case p.Limit < room:
			large = append(large, p)
		default:
			// The source did this much work, though none of it can be used.
			p.account.spend(room)
			p.account.spend(1) // which stops the rule
		}
	}
	return large, nil
}

func answered(questions, answers int, err error) error {
	if err == nil && answers != questions {
		return fmt.Errorf("the source gave %d answers to %d questions", answers, questions)
	}
	return err
}
