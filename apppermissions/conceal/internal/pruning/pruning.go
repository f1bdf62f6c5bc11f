// Package pruning decides validity, coherence and k for one document.
//
// A rule restricts a product of two sets, so each element carries two masks, and a pair
// is restricted if they meet. Neither the pairs nor the transitive closure are ever stored.
package pruning

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/apppermissions/conceal/internal/tree"
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/xpath"
	"github.com/lamplight/lamplight/internal/limits"
)

type node = tree.Node

// A mask has a bit for each distinct path after `for`. Rules that share the path share the bit.
type mask uint64

const _ mask = 1 << (limits.ConcealSources - 1)

// A Rule is a rule with the elements that it selects.
type Rule struct {
	xpath.Rule
	Sources, Targets tree.Set
	bit              mask
}

// A Pruning is a document's transitive closure, less the edges between restricted pairs.
type Pruning struct {
	Tree  *tree.Tree
	Rules []Rule

	context        xpath.Context
	source, target []mask
	sources        []node // those with a mask
	withText       tally  // of the targets other than attributes
	// veiled are the elements whose string value would depend on restricted pairs.
	veiled tree.Set
}

// A Pair is a restricted pair, with the index of a rule that restricts it.
type Pair struct {
	Rule           int
	Source, Target node
}

// New applies rules to a document.
func New(t *tree.Tree, rules []xpath.Rule, params map[string]string) (*Pruning, error) {
	p := whole(t, xpath.Context{Root: t.Name(tree.Root), Params: params})
	e := newEvaluator(p)
	byPath := map[string]Rule{}
	for _, rule := range rules {
		e.start(expansion{}, expansion{})
		r, known := byPath[rule.For.String()]
		if !known {
			if len(byPath) == limits.ConcealSources {
				return nil, fmt.Errorf("the rules have more than %d different paths after for", limits.ConcealSources)
			}
			r = Rule{Sources: e.answer(p.context.Resolve(rule.For), lower), bit: 1 << len(byPath)}
			byPath[rule.For.String()] = r
		}
		r.Rule, r.Targets = rule, e.follow(r.Sources, p.context.Resolve(rule.Exclude), lower)
		if e.exhausted() {
			return nil, fmt.Errorf("the rule %q is too costly on this document", rule)
		}
		p.Rules = append(p.Rules, r)
	}
	for _, r := range p.Rules {
		p.restrict(r)
	}
	for v, m := range p.source {
		if m != 0 {
			p.sources = append(p.sources, node(v))
		}
	}
	p.veil()
	return p, nil
}

// whole returns the pruning by no rules.
func whole(t *tree.Tree, context xpath.Context) *Pruning {
	n := t.Len()
	return &Pruning{Tree: t, context: context, source: make([]mask, n), target: make([]mask, n), veiled: tree.NewSet(n)}
}

func (p *Pruning) restrict(r Rule) {
	for v := range r.Sources.All() {
		p.source[v] |= r.bit
	}
	for v := range r.Targets.All() {
		p.target[v] |= r.bit
	}
}

// restricted reports whether two different elements are a restricted pair.
func (p *Pruning) restricted(u, v node) bool { return p.source[u]&p.target[v] != 0 }

// pair finds the first rule that restricts a restricted pair.
func (p *Pruning) pair(u, v node) Pair {
	return Pair{slices.IndexFunc(p.Rules, func(r Rule) bool { return r.Sources.Has(u) && r.Targets.Has(v) }), u, v}
}

// veil finds the elements that are, or hold, a source that could have a target's text in it.
// Whether it does have is concealed, so that must not count: a source with no children is veiled too.
func (p *Pruning) veil() {
	for v, m := range p.target {
		if !p.Tree.IsAttribute(node(v)) {
			p.withText.add(m)
		}
	}
	for _, u := range p.sources {
		if p.Tree.IsAttribute(u) || !p.mayHoldText(u) {
			continue
		}
		for ; u != tree.None && !p.veiled.Has(u); u = p.Tree.Parent(u) {
			p.veiled.Add(u)
		}
	}
}

// mayHoldText reports whether an element is restricted with another that is not an attribute.
func (p *Pruning) mayHoldText(u node) bool { return p.source[u]&p.withText.without(p.target[u]) != 0 }

// Value returns what may be shown of an element's string value. If that is only a part, it
// lacks each target under a source, even one that the pruning leaves joined to the element:
// its place in the text would give its source away. So would the white space around it.
func (p *Pruning) Value(v node) (value string, partial bool) {
	if !p.veiled.Has(v) {
		return p.Tree.Value(v), false
	}
	var b strings.Builder
	p.writeValue(&b, v, 0)
	return strings.Join(strings.Fields(b.String()), " "), true
}

func (p *Pruning) writeValue(b *strings.Builder, v node, above mask) {
	above |= p.source[v]
	p.Tree.WriteValue(b, v, func(c node) {
		if above&p.target[c] == 0 {
			p.writeValue(b, c, above)
		}
	})
}
