package locations

import (
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
)

// Rulebook tells a member how their rules bear on each other. It advises, and decides nothing.
type Rulebook struct {
	osn.PrecisionRules
	Friends []osn.Friend
}

// Describe puts one of the book's rules into words, with what the others do to it.
func (b Rulebook) Describe(r osn.Rule) Rule {
	words := Describe(r)
	words.Overridden = b.overridden(r)
	words.Former = r.User != uuid.Nil && b.friend(r.User) == nil
	return words
}

// Warning returns what the member should know before they save terms, or "". The id
// is that of the rule which the terms replace, or uuid.Nil.
func (b Rulebook) Warning(id uuid.UUID, terms osn.RuleTerms) string {
	r, moved := osn.Rule{ID: id, RuleTerms: terms}, ""
	if i := slices.IndexFunc(b.Own, func(old osn.Rule) bool { return old.ID == id }); i >= 0 && !sameLicensee(b.Own[i], r) {
		moved = "You are giving this rule to someone else. " + b.Fallback(b.Own[i])
	}
	return joined(" ", Tells(terms), b.overridden(r), b.undoes(r), moved)
}

// overridden names the first rule that wins over r.
func (b Rulebook) overridden(r osn.Rule) string {
	for _, other := range b.Own {
		if whom, ok := b.overrides(other, r); ok {
			return fmt.Sprintf("This rule is overridden%s: the most generous rule wins, and another for %s gives %s.", whom, licensee(other), gives(other))
		}
	}
	return ""
}

// undoes names the first rule that gives nothing, and over which r wins.
func (b Rulebook) undoes(r osn.Rule) string {
	for _, other := range b.Own {
		if other.Precision != precision.None {
			continue
		}
		if whom, ok := b.overrides(r, other); ok {
			return fmt.Sprintf("Your rule that %s sees nothing is overridden by this one%s, since the most generous rule wins.", licensee(other), whom)
		}
	}
	return ""
}

// overrides reports whether winner shows someone more than loser says, and for whom if
// not for all. A finer rule for just some of loser's visits is an exception, which
// overrides only a rule that promises nothing at all.
func (b Rulebook) overrides(winner, loser osn.Rule) (whom string, ok bool) {
	beats := winner.Named && !loser.Named || winner.Named == loser.Named && winner.Precision > loser.Precision
	switch {
	case winner.ID == loser.ID || winner.Precision == precision.None:
		return "", false
	case loser.Precision != precision.None && (!beats || !covers(winner.RuleTerms, loser.RuleTerms)):
		return "", false
	case sameLicensee(winner, loser):
		return "", true
	case winner.Group == "" || loser.Group == "":
		return "", false
	}
	both := b.ruledByGroups(func(groups []string) bool {
		return slices.Contains(groups, winner.Group) && slices.Contains(groups, loser.Group)
	})
	return " for " + both, both != ""
}

// covers reports whether a's condition is sure to hold wherever b's does.
func covers(a, b osn.RuleTerms) bool {
	within := func(asked, name string) bool { return asked == "" || precision.SameName(asked, name) }
	if !within(a.Country, b.Country) || !within(a.City, b.City) || !within(a.Venue, b.Venue) {
		return false
	}
	wide, narrow := minutesOf(a), minutesOf(b)
	if a.TimeZone != b.TimeZone {
		return !slices.Contains(wide, false)
	}
	for i := range narrow {
		if narrow[i] && !wide[i] {
			return false
		}
	}
	return true
}

// minutesOf marks the minutes of the week in which terms hold, by their own clock.
func minutesOf(terms osn.RuleTerms) []bool {
	const day = int(precision.EndOfDay)
	// A time that is left out reads as midnight.
	from, _ := precision.ParseClock(terms.From)
	until, _ := precision.ParseClock(terms.Until)
	if until <= from {
		until += precision.EndOfDay
	}
	minutes := make([]bool, len(week)*day)
	for i, weekday := range week {
		if len(terms.Days) == 0 || slices.Contains(terms.Days, weekday) {
			for clock := from; clock < until; clock++ {
				minutes[(i*day+int(clock))%len(minutes)] = true
			}
		}
	}
	return minutes
}

// Fallback says what the licensee of r gets without it.
func (b Rulebook) Fallback(r osn.Rule) string {
	rest := slices.DeleteFunc(slices.Clone(b.Own), func(other osn.Rule) bool { return other.ID == r.ID })
	forGroups := func(groups []string) []osn.Rule {
		return slices.DeleteFunc(slices.Clone(rest), func(other osn.Rule) bool { return !slices.Contains(groups, other.Group) })
	}
	start, standard := "Without it, "+licensee(r), "what everyone else does: "+Sight(b.Default).Name()
	switch {
	case slices.ContainsFunc(rest, func(other osn.Rule) bool { return sameLicensee(other, r) }):
		return start + " gets what your other rules for them give."
	case r.App != uuid.Nil:
		return start + " gets as much as whoever uses it."
	case r.Group != "":
		left := b.ruledByGroups(func(groups []string) bool { return slices.Contains(groups, r.Group) && len(forGroups(groups)) == 0 })
		if left == "" {
			return start + " has no rule. Nobody in it is left without one: their own rules count, or those of their other groups."
		}
		return start + " has no rule, so " + left + " will get " + standard + "."
	}
	if friend := b.friend(r.User); friend != nil {
		if theirs := forGroups(friend.Clearance.Groups); len(theirs) > 0 {
			finest := slices.MaxFunc(theirs, func(x, y osn.Rule) int { return int(x.Precision) - int(y.Precision) })
			return start + " gets what your rules for their groups give, at most " + Sight(finest.Precision).Name() + ", or more if a rule was passed on to them."
		}
	}
	return start + " gets " + standard + ", or more if a rule was passed on to them."
}

func (b Rulebook) friend(id uuid.UUID) *osn.Friend {
	if i := slices.IndexFunc(b.Friends, func(f osn.Friend) bool { return f.ID == id }); i >= 0 {
		return &b.Friends[i]
	}
	return nil
}

// ruledByGroups names the friends who have no rule of their own and whose groups pass a test, or returns "".
func (b Rulebook) ruledByGroups(test func(groups []string) bool) string {
	const named = 3
	var names []string
	for _, f := range b.Friends {
		if test(f.Clearance.Groups) && !slices.ContainsFunc(b.Own, func(r osn.Rule) bool { return r.User == f.ID }) {
			names = append(names, isolated(f.Name))
		}
	}
	if len(names) > named {
		names = append(names[:named], fmt.Sprint(len(names)-named, " more"))
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}

func sameLicensee(a, b osn.Rule) bool {
	return a.User == b.User && a.Group == b.Group && a.App == b.App
}

func licensee(r osn.Rule) string {
	switch {
	case r.Group != "":
		return "the group " + isolated(audience.Groups([]string{r.Group}, nil)[0].Name)
	case r.App != uuid.Nil:
		return "the app " + isolated(r.AppName)
	}
	return isolated(Describe(r).Whom)
}

func gives(r osn.Rule) string {
	words := Describe(r)
	if words.Where != "" {
		words.Where = "in " + isolated(words.Where)
	}
	return joined(", ", words.Sight.Name(), words.Where, words.When)
}
