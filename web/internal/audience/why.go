package audience

import (
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// Why is a verdict in words. The sentence is the person's name, Verdict and Because.
type Why struct {
	Admitted, AtMost bool
	Verdict, Because string
	// Change says what would turn the verdict round.
	Change string
	// Above is the member's other object whose label settled it, or uuid.Nil.
	Above uuid.UUID
}

var typeNames = map[labels.Type]string{
	labels.Text: "text posts", labels.Photo: "photos", labels.Video: "videos", labels.FriendPost: "posts on your wall",
	labels.Comment: "comments", labels.Like: "likes", labels.Tag: "tags", labels.Location: "places",
}

// Explain words the verdict on an object of the member's own.
func Explain(object osn.Labelled, v osn.Verdict) Why {
	why := Why{Admitted: v.Admitted, AtMost: v.AtMost, Verdict: "cannot see it"}
	switch {
	case v.AtMost:
		why.Verdict = "may be able to see it"
	case v.Admitted:
		why.Verdict = "can see it"
	}
	it := "it"
	if v.By.ID != object.ID {
		why.Above, it = v.By.ID, "your "+SubjectOf(*v.By).String()+" above it"
		if object.IsCopy {
			it = "your original post"
		}
	}
	why.Because, why.Change = reasonInWords(v, it)
	return why
}

// reasonInWords words the reason, in which it stands for the object whose label settled it.
func reasonInWords(v osn.Verdict, it string) (because, change string) {
	label := v.By.Audience
	needs := levelNames[label.Level]
	if len(label.Groups) == 0 && !v.Admitted && v.Reason != enforcement.Blocked {
		return it + " is for you alone", "To let them in, choose an audience for " + it + " that they belong to."
	}
	switch v.Reason {
	case enforcement.Owner:
		return "it is yours", ""
	case enforcement.Public:
		if v.By.Type.IsPost() {
			return it + " is for everyone here", "To keep them out, choose a narrower audience. Trust and groups do not limit what is for everyone."
		}
		return "you have left it open to whoever sees what it is on", "To keep them out, choose a narrower audience."
	case enforcement.Dominates:
		shared := slices.DeleteFunc(slices.Clone(label.Groups), func(g string) bool { return !slices.Contains(v.Clearance.Groups, g) })
		return fmt.Sprintf("they are in %s and have %s, and %s needs %s", groupList(shared, "and"), trust(v.Clearance.Level), it, needs),
			"To keep them out, ask for more trust than they have, or choose groups that they are not in."
	case enforcement.Wrote:
		return "they made it, and friends keep sight of what they made", "To keep them out, choose “" + onlyMe.Name + "”."
	case enforcement.NoPrecision:
		return "your rules for places give them nothing of it", "To let them in, change your rules. They are in its audience already."
	case enforcement.Unnamed:
		return "your rules show it to them only under Whereabouts, without your name", "To show it on the post too, let their rule name you."
	case enforcement.Blocked:
		return "you have blocked them", "While the block stands, no audience lets them in."
	case enforcement.Stranger:
		return it + " is for friends, and they are not your friend",
			"To let them in, become friends, or choose “" + openPreset(SubjectOf(*v.By)).Name + "” for " + it + "."
	case enforcement.LevelTooLow:
		return fmt.Sprintf("%s needs %s trust, and they have %s", it, needs, trust(v.Clearance.Level)), toAdmit(v)
	case enforcement.TypeNotCleared:
		return "you do not show them your " + typeNames[v.By.Type], toAdmit(v)
	case enforcement.NoCommonGroup:
		return fmt.Sprintf("%s is for %s, and you have not put them there", it, groupList(label.Groups, "or")), toAdmit(v)
	default:
		return v.Reason.String(), ""
	}
}

// toAdmit names all that a friend lacks, since a reason names only the first thing.
func toAdmit(v osn.Verdict) string {
	label, has := v.By.Audience, v.Clearance
	var steps []string
	if has.Level < label.Level {
		steps = append(steps, "give them "+trust(label.Level))
	}
	if !has.Types.Has(v.By.Type) {
		steps = append(steps, "show them your "+typeNames[v.By.Type])
	}
	if !slices.ContainsFunc(label.Groups, func(g string) bool { return slices.Contains(has.Groups, g) }) {
		steps = append(steps, "add them to "+groupList(label.Groups, "or"))
	}
	return "To let them in, widen the audience, or " + series(steps, "and") + ", which can open older posts to them too."
}

func trust(level labels.Level) string {
	if level == labels.Unclassified {
		return "no trust"
	}
	return levelNames[level] + " trust"
}

// groupList isolates each name, so that none can turn the words around it.
func groupList(groups []string, last string) string {
	names := make([]string, len(groups))
	for i, group := range groups {
		names[i] = "\u2068" + groupName(group) + "\u2069"
	}
	return series(names, last)
}

func series(items []string, last string) string {
	if n := len(items) - 1; n > 0 {
		return strings.Join(items[:n], ", ") + " " + last + " " + items[n]
	}
	return strings.Join(items, "")
}
