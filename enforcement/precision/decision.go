package precision

// Decision is a token with its reason. The zero Decision gives nothing, and so has
// every Decision at [None] the zero Token.
//
// The reason and the rule are the owner's secret.
type Decision struct {
	Token
	Reason Reason
	// Rule is nil unless one decided.
	Rule *Rule
}

// Reason says where a token comes from.
type Reason uint8

// The reasons.
const (
	// NoMatch: the owner has rules for the viewer or their groups, and none matches.
	NoMatch Reason = iota
	// Own: the viewer owns the location.
	Own
	ByPersonalRule
	ByGroupRule
	ByDefault
	ByDelegatedRule
	// ByAppRule: a rule for the app gives it less than its user gets.
	ByAppRule
	// NoMatchForApp: the owner has rules for the app, and none matches.
	NoMatchForApp
)

var reasonTexts = [...]string{
	NoMatch:         "none of the rules for this person matches",
	Own:             "owners see their own locations exactly",
	ByPersonalRule:  "a rule for this person matches",
	ByGroupRule:     "a rule for one of their groups matches",
	ByDefault:       "no rule is for this person, so the default applies",
	ByDelegatedRule: "a rule that was passed on to this person matches",
	ByAppRule:       "a rule for this app gives it less than its user gets",
	NoMatchForApp:   "none of the rules for this app matches",
}

// String returns the reason in plain words.
func (r Reason) String() string {
	if int(r) >= len(reasonTexts) {
		return "unknown reason"
	}
	return reasonTexts[r]
}
