package main

import (
	"context"
	"slices"

	"github.com/google/uuid"
)

// setup is one way to reach SpiceDB.
type setup struct {
	name string
	ask  asker
	// bulk is false where a tree would only be handed on to another setup.
	bulk bool
}

// readers are the ways to use SpiceDB, each of which leaves it less to do
// than the one before. They get the objects for nothing, and only decide.
func (s setup) readers() []reader {
	ask := s.ask
	return []reader{
		{"rules by " + s.name, ask.byRules},
		{"audiences by " + s.name, ask.guided(func(o *object) check { return check{"object", o.key, "audience"} })},
		{"sets by " + s.name, ask.withoutRepeats().guided(func(o *object) check { return o.audience })},
	}
}

// byRules leaves trees and chains to SpiceDB.
func (ask asker) byRules(ctx context.Context, q question) ([]uuid.UUID, error) {
	first := check{"labelled", q.post.key, "admits"}
	if len(q.post.sources) > 0 {
		first.name = "copy"
	}
	if answers, err := ask(ctx, q.handle, first); err != nil || !answers[0] {
		return nil, err
	}
	answers, err := ask(ctx, q.handle, each(q.post.tree, func(o *object) check { return check{"labelled", o.key, "dependent"} })...)
	if err != nil {
		return nil, err
	}
	return visible(q.post, answers), nil
}

// guided asks SpiceDB only whom objects admit and who knows whom. It finds a
// chain's decider and prunes trees itself.
func (ask asker) guided(admits func(*object) check) func(context.Context, question) ([]uuid.UUID, error) {
	return func(ctx context.Context, q question) ([]uuid.UUID, error) {
		sources := q.post.sources
		checks := append(each(sources, func(o *object) check { return circle(o.owner) }), admits(q.post))
		answers, err := ask(ctx, q.handle, checks...)
		if err != nil || !answers[len(sources)] {
			return nil, err
		}
		if decider := slices.Index(answers[:len(sources)], true); decider >= 0 {
			if answers, err := ask(ctx, q.handle, admits(sources[decider])); err != nil || !answers[0] {
				return nil, err
			}
		}
		if answers, err = ask(ctx, q.handle, each(q.post.tree, admits)...); err != nil {
			return nil, err
		}
		for i, o := range q.post.tree {
			answers[i] = answers[i] && (o.parent == q.post || answers[o.parent.place])
		}
		return visible(q.post, answers), nil
	}
}

// withoutRepeats sends each distinct check once.
func (ask asker) withoutRepeats() asker {
	return func(ctx context.Context, viewer string, checks ...check) ([]bool, error) {
		var distinct []check
		places := map[check]int{}
		for _, c := range checks {
			if _, known := places[c]; !known {
				places[c], distinct = len(distinct), append(distinct, c)
			}
		}
		answers, err := ask(ctx, viewer, distinct...)
		if err != nil {
			return nil, err
		}
		return each(checks, func(c check) bool { return answers[places[c]] }), nil
	}
}

// visible lists a post, and what was granted of its tree.
func visible(post *object, granted []bool) []uuid.UUID {
	seen := append(make([]uuid.UUID, 0, 1+len(granted)), post.id)
	for i, o := range post.tree {
		if granted[i] {
			seen = append(seen, o.id)
		}
	}
	return seen
}

func each[T, R any](all []T, f func(T) R) []R {
	out := make([]R, len(all))
	for i, one := range all {
		out[i] = f(one)
	}
	return out
}
