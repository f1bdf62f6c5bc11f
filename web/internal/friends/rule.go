package friends

import (
	"net/url"
	"slices"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
)

// RuleForm holds the label of a wall or a friend list. It has the fields of an
// [audience.Picker], and the page gives its choices words of their own.
type RuleForm struct {
	// Offered are the groups to choose from.
	Offered []string

	form url.Values
}

// NewRuleForm returns the form filled in with a label.
func NewRuleForm(a osn.Audience) *RuleForm {
	preset := "custom"
	switch {
	case a.Level == labels.Unclassified:
		preset = "everyone"
	case len(a.Groups) == 0:
		preset = "me"
	case a.Level == labels.VeryLow && slices.Equal(a.Groups, []string{osn.FriendsGroup}):
		preset = "friends"
	}
	form := url.Values{"audience": {preset}, "level": {labels.Medium.String()}}
	if preset == "custom" {
		form["level"], form["group"] = []string{a.Level.String()}, a.Groups
	}
	return &RuleForm{form: form}
}

// ReadRuleForm returns the form as it was sent, right or wrong.
func ReadRuleForm(form url.Values) *RuleForm { return &RuleForm{form: form} }

// Chosen returns the label, or an [osn.Error] that says what to change.
func (f RuleForm) Chosen() (osn.Audience, error) {
	return audience.ReadPicker(audience.Post, f.form).Chosen()
}

// Choice names one of the picker's presets.
func (f RuleForm) Choice(value, name string) audience.Option {
	return audience.Option{Value: value, Name: name, Chosen: f.form.Get("audience") == value}
}

// Levels lists the levels that take groups.
func (f RuleForm) Levels() []audience.Option { return Levels(f.form.Get("level"))[labels.VeryLow:] }

// Groups lists the groups on offer.
func (f RuleForm) Groups() []audience.Option { return audience.Groups(f.Offered, f.form["group"]) }
