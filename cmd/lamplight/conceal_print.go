package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/lamplight/lamplight/apppermissions/conceal"
)

func (r *concealReport) print(out io.Writer, asJSON bool) error {
	if asJSON {
		encoder := json.NewEncoder(out)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		return encoder.Encode(r)
	}
	w := bufio.NewWriter(out)
	if r.hasDocument {
		r.printCoherence(w)
		r.printK(w)
		r.printVerdict(w)
		r.printAnswer(w)
	}
	if s := r.Schema; s != nil {
		fmt.Fprintf(w, "coherent for the schema: %s\n", yesOrNo(s.Coherent))
		s.printFaults(w, "may be inferred in some document")
		if !s.Coherent && len(s.Faults) == 0 {
			fmt.Fprintln(w, "  There are too many cases to try. Use fewer predicates in the rules.")
		}
		if s.Valid != nil {
			fmt.Fprintf(w, "valid for the schema: %s\n", yesOrNo(*s.Valid))
			s.printRefusal(w, "In some document it may")
		}
	}
	r.printWarnings(w)
	return w.Flush()
}

func (r *concealReport) printWarnings(w io.Writer) {
	for _, warning := range r.Warnings {
		fmt.Fprintf(w, "warning: %s\n", warning)
	}
}

func yesOrNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

func (r *concealReport) printCoherence(w io.Writer) {
	fmt.Fprintf(w, "coherent: %s\n", yesOrNo(r.Coherent))
	r.printFaults(w, "can be inferred")
	if len(r.Mend) > 0 {
		fmt.Fprintf(w, "  To make the rules coherent, add:\n    %s\n", strings.Join(r.Mend, "\n    "))
	}
}

func (f *concealFindings) printFaults(w io.Writer, inferred string) {
	for _, fault := range f.Faults {
		how := "the first is seen to hold this element, and this to hold the second"
		if fault.Reverse {
			how = "both are seen to hold this element"
		}
		fmt.Fprintf(w, "  %s\n    This concealed pair %s:\n      %s\n      %s\n    because %s:\n      %s\n",
			fault.concealRule, inferred, fault.Source, fault.Target, how, fault.Via)
	}
}

func (r *concealReport) printK(w io.Writer) {
	switch {
	case r.K == nil:
		fmt.Fprintln(w, "k: none, since no rule restricts anything")
		return
	case !r.Coherent:
		fmt.Fprintln(w, "k: 1, since the rules are not coherent")
		return
	}
	fmt.Fprintf(w, "k: %d\n", *r.K)
	for _, rule := range r.Rules {
		if rule.K != nil {
			fmt.Fprintf(w, "  %s\n    k is %d of %d, at %s\n", rule.concealRule, *rule.K, rule.Sources, rule.Weakest.Target)
		}
	}
}

func (r *concealReport) printVerdict(w io.Writer) {
	if r.Valid != nil {
		fmt.Fprintf(w, "valid: %s\n", yesOrNo(*r.Valid))
		r.printRefusal(w, "It would")
	}
}

func (f *concealFindings) printRefusal(w io.Writer, subject string) {
	if f.Reveals == nil && f.Reason != "" && f.Reason != conceal.TooCostly {
		fmt.Fprintf(w, "  It %s. Finding the pair takes too long on this document; a part of it may show one.\n", f.Reason)
		return
	}
	switch pair := f.Reveals; f.Reason {
	case conceal.RevealsPair:
		fmt.Fprintf(w, "  %s\n    %s reveal whether the first of these holds the second:\n      %s\n      %s\n",
			pair.concealRule, subject, pair.Source, pair.Target)
	case conceal.TestsValue:
		fmt.Fprintf(w, "  %s\n    %s test a string value that joins the text of these, if the first holds the second:\n      %s\n      %s\n",
			pair.concealRule, subject, pair.Source, pair.Target)
		fmt.Fprintln(w, "    Compare an element that is no source of a rule, and holds none.")
	case conceal.TooCostly:
		fmt.Fprintln(w, "  It is too costly to decide or to answer, so it is refused. Try a narrower query, or one without not().")
	}
}

func (r *concealReport) printAnswer(w io.Writer) {
	if r.Answer == nil {
		return
	}
	note := ""
	if r.Partial {
		note = ", without any text whose place is concealed"
	}
	noun := "elements"
	if len(r.Answer) == 1 {
		noun = "element"
	}
	fmt.Fprintf(w, "answer: %d %s%s\n", len(r.Answer), noun, note)
	for _, value := range r.Answer {
		// A value takes one line, and cannot pass for a part of the report or command the terminal.
		if value == "" || value[0] == '"' || value != strings.TrimSpace(value) || strings.ContainsFunc(value, unicode.IsControl) {
			value = strconv.Quote(value)
		}
		fmt.Fprintf(w, "  %s\n", value)
	}
}
