package main

import (
	"errors"
	"fmt"

	"github.com/lamplight/lamplight/apppermissions/conceal"
)

// A concealReport is what conceal prints, in the shape of its JSON. With no document,
// its findings are those of the schema.
type concealReport struct {
	concealFindings
	K        *int             `json:"k"`
	Answer   []string         `json:"answer,omitzero"`
	Partial  bool             `json:"partial,omitzero"`
	Rules    []ruleFindings   `json:"rules,omitzero"`
	Mend     []string         `json:"mend,omitzero"`
	Schema   *concealFindings `json:"schema,omitzero"`
	Warnings []string         `json:"warnings,omitzero"`

	hasDocument bool
}

// concealFindings are what is decided both for a document and for a schema.
type concealFindings struct {
	Coherent bool           `json:"coherent"`
	Faults   []concealFault `json:"faults,omitzero"`
	Valid    *bool          `json:"valid,omitzero"`
	Reason   conceal.Reason `json:"reason,omitzero"`
	Reveals  *concealPair   `json:"reveals,omitzero"`
}

type concealRule struct {
	Rule string `json:"rule"`
	Line int    `json:"line"`
}

func (r concealRule) String() string { return fmt.Sprintf("line %d: %s", r.Line, r.Rule) }

type ruleFindings struct {
	concealRule
	Sources int          `json:"sources"`
	Targets int          `json:"targets"`
	K       *int         `json:"k"`
	Weakest *concealPair `json:"weakest,omitzero"`
}

type concealPlace struct {
	Path string `json:"path"`
	Line int    `json:"line,omitzero"`
}

func (p concealPlace) String() string { return conceal.Place(p).String() }

type concealPair struct {
	concealRule
	Source concealPlace `json:"source"`
	Target concealPlace `json:"target"`
}

type concealFault struct {
	*concealPair
	Via     concealPlace `json:"via"`
	Reverse bool         `json:"reverse"`
}

func ruleOf(r conceal.Rule) concealRule { return concealRule{r.String(), r.Line} }

func pairOf(p *conceal.Pair) *concealPair {
	if p == nil {
		return nil
	}
	return &concealPair{ruleOf(p.Rule), concealPlace(p.Source), concealPlace(p.Target)}
}

// kOf is null where nothing is restricted, since no number would be true.
func kOf(k int) *int {
	if k == 0 {
		return nil
	}
	return &k
}

func (f *concealFindings) addFault(fault conceal.Fault) {
	f.Faults = append(f.Faults, concealFault{pairOf(&fault.Pair), concealPlace(fault.Via), fault.Reverse})
}

func (f *concealFindings) addVerdict(v conceal.Verdict) {
	f.Valid, f.Reason, f.Reveals = &v.Valid, v.Reason, pairOf(v.Pair)
}

func (r *concealReport) addDocument(p *conceal.Pruning, query *conceal.Query) {
	report := p.Check()
	r.hasDocument, r.Coherent, r.K = true, report.Coherent, kOf(report.K)
	r.Warnings = append(r.Warnings, p.Warnings()...)
	for _, rule := range report.Rules {
		r.Rules = append(r.Rules, ruleFindings{ruleOf(rule.Rule), rule.Sources, rule.Targets, kOf(rule.K), pairOf(rule.Weakest)})
		if rule.K == 1 && report.Coherent {
			r.warn("The rule on line %d has k = 1: only one of its sources is known to fit %s.", rule.Rule.Line, rule.Weakest.Target)
		}
	}
	for _, fault := range report.Faults {
		r.addFault(fault)
	}
	for _, rule := range report.Mend {
		r.Mend = append(r.Mend, rule.String())
	}
	if query != nil {
		verdict := p.Ask(*query)
		r.addVerdict(verdict)
		r.Answer, r.Partial = verdict.Answer, verdict.Partial
	}
}

func (r *concealReport) warn(format string, values ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, values...))
}

func (r *concealReport) addSchema(s *conceal.Schema, rules []conceal.Rule, params conceal.Params, query *conceal.Query) {
	coherent, fault := s.Coherent(rules, params)
	r.Schema = &concealFindings{Coherent: coherent}
	if fault != nil {
		r.Schema.addFault(*fault)
	}
	if query != nil {
		r.Schema.addVerdict(s.Validate(*query, rules, params))
	}
	if !r.hasDocument {
		r.concealFindings, r.Warnings = *r.Schema, append(r.Warnings, s.Warnings(rules, params)...)
	}
}

func (f *concealFindings) refused() bool { return f.Valid != nil && !*f.Valid }

// failure gives the reason for an exit code of 1, or nil.
func (r *concealReport) failure() error {
	switch {
	case r.hasDocument && !r.Coherent:
		return errors.New("the rules are not coherent")
	case r.hasDocument && r.refused():
		return errors.New("the query is refused")
	case r.Schema != nil && !r.Schema.Coherent:
		return errors.New("the rules may not be coherent for every document of the schema")
	case r.Schema != nil && r.Schema.refused():
		return errors.New("the query may not be valid for every document of the schema")
	}
	return nil
}
