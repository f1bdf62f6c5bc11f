package conceal

import (
	"errors"
	"maps"
	"slices"

	"github.com/lamplight/lamplight/apppermissions/conceal/internal/pruning"
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/tree"
	"github.com/lamplight/lamplight/internal/limits"
)

// A Pruning is a document under a set of rules (section 5.3). It is safe for concurrent use.
type Pruning struct {
	inner *pruning.Pruning
	rules []Rule
}

// Prune applies rules to a document. It fails if they are too many or too costly.
func Prune(d *Document, rules []Rule, params Params) (*Pruning, error) {
	if slices.ContainsFunc(rules, func(r Rule) bool { return len(r.syntax.Exclude.Steps) == 0 }) {
		return nil, errors.New("a rule is empty; rules come from ParseRules")
	}
	inner, err := pruning.New(d.tree, syntaxOf(rules), maps.Clone(params))
	if err != nil {
		return nil, err
	}
	return &Pruning{inner, slices.Clone(rules)}, nil
}

// A Pair is a source and a target that a rule restricts.
type Pair struct {
	Rule           Rule
	Source, Target Place
}

func (p *Pruning) pair(pair pruning.Pair) Pair {
	return Pair{p.rules[pair.Rule], place(p.inner.Tree, pair.Source), place(p.inner.Tree, pair.Target)}
}

// A Fault is a relationship that a rule restricts and that can still be inferred,
// because the relationships of both its ends with Via are not restricted.
type Fault struct {
	Pair
	Via Place
	// Reverse says that Via lies under both ends (a lack of reverse transitivity), and not between them.
	Reverse bool
}

// A Report says how well rules conceal. It names concealed relationships, so it is for whoever holds the document.
type Report struct {
	// Coherent says that no restricted relationship follows from the others (Definition 5).
	Coherent bool
	// K is the least K of the rules that restrict something, or 0 if none does.
	// It is 1 for incoherent rules. For coherent ones, 1 is a singleton-source disclosure (Definition 6).
	K int
	// Rules has an entry for each rule, in order.
	Rules []RuleReport
	// Faults has one fault of each rule that was found incoherent.
	Faults []Fault
	// Mend holds rules that make the set coherent, if all are added to it.
	Mend []Rule
}

// A RuleReport says what one rule conceals.
type RuleReport struct {
	Rule             Rule
	Sources, Targets int
	// K is a number of sources, any of which could hold any given target (Definition 1). It is
	// never too high. It is 0 if the rule has no target, and otherwise 1 if the rules are incoherent.
	K int
	// Weakest is a target at which K is reached, with the source that holds it.
	// It is nil if the rule has no target, or the rules are incoherent.
	Weakest *Pair
}

// Check tests coherence and computes k.
func (p *Pruning) Check() Report {
	faults := p.inner.Faults()
	report := Report{Coherent: len(faults) == 0}
	var weakest []pruning.Weakest
	if report.Coherent {
		weakest = p.inner.Weakest()
	} else {
		for _, f := range faults {
			report.Faults = append(report.Faults, Fault{p.pair(f.Pair), place(p.inner.Tree, f.Via), f.Reverse()})
		}
		for _, syntax := range p.inner.Mend() {
			report.Mend = append(report.Mend, Rule{syntax: syntax})
		}
	}
	for i, rule := range p.inner.Rules {
		r := RuleReport{Rule: p.rules[i], Sources: rule.Sources.Len(), Targets: rule.Targets.Len()}
		if r.K = min(r.Targets, 1); r.K > 0 && report.Coherent {
			w := weakest[i]
			r.K, r.Weakest = w.K, new(p.pair(pruning.Pair{Rule: i, Source: w.Source, Target: w.Target}))
		}
		if r.K > 0 && (report.K == 0 || r.K < report.K) {
			report.K = r.K
		}
		report.Rules = append(report.Rules, r)
	}
	return report
}

// A Reason says why a query was refused.
type Reason string

// The reasons.
const (
	// RevealsPair says that the answer depends on whether a restricted pair is related.
	RevealsPair Reason = "reveals a pair"
	// TestsValue says that a predicate tests a string value in which a source's text may be joined to a target's.
	TestsValue Reason = "tests a joined value"
	// TooCostly says that deciding or answering would pass a limit. The query may be harmless.
	TooCostly Reason = "too costly"
)

// A Verdict is the answer to a query, or its refusal. Valid, Answer and Partial may be given
// to whoever asked. Pair is for whoever holds the document.
type Verdict struct {
	Valid bool
	// Answer has the string value of each selected element. It is sorted, because two
	// answers in document order would line up.
	Answer []string
	// Partial says that some selected element may hold the target of a source within it.
	// The values of such elements are given without those targets, and with white space collapsed.
	Partial bool
	// Reason is empty if the query is valid.
	Reason Reason
	// Pair is one that the query would reveal, unless it is valid or too costly.
	// It is also nil if the document is so large that finding one takes too long.
	Pair *Pair
}

// Ask answers a query if it is locally valid (Definition 3). That protects the restricted
// relationships only if the rules are coherent, and rest on none of them (see [Pruning.Warnings]).
func (p *Pruning) Ask(q Query) Verdict {
	v := p.inner.Ask(q.path)
	var pair *Pair
	if v.Pair != nil {
		pair = new(p.pair(*v.Pair))
	}
	switch v.Outcome {
	case pruning.Valid:
		return p.answer(v.Answer)
	case pruning.RevealsPair:
		return Verdict{Reason: RevealsPair, Pair: pair}
	case pruning.TestsValue:
		return Verdict{Reason: TestsValue, Pair: pair}
	default:
		return Verdict{Reason: TooCostly}
	}
}

func (p *Pruning) answer(elements tree.Set) Verdict {
	verdict := Verdict{Valid: true, Answer: make([]string, 0, elements.Len())}
	size := 0
	for v := range elements.All() {
		value, partial := p.inner.Value(v)
		if size += len(value); size > limits.AnswerBytes {
			return Verdict{Reason: TooCostly}
		}
		verdict.Answer, verdict.Partial = append(verdict.Answer, value), verdict.Partial || partial
	}
	slices.Sort(verdict.Answer)
	return verdict
}
