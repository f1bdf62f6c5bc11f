package collections

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
)

// The values of the field "recipe".
const (
	ofPeople = "people"
	byGroup  = "group"
	liked    = "liked"
	none     = "none"
)

// Recipes lists the recipes, with the usual one first.
func Recipes() []audience.Option {
	return []audience.Option{
		{Value: ofPeople, Name: "Photos of these people", Icon: "tag"},
		{Value: byGroup, Name: "Posts by a group’s members", Icon: "people"},
		{Value: liked, Name: "Posts that I liked", Icon: "heart"},
	}
}

// Recipe is the part of a form that writes rules for a member, as it was filled in.
type Recipe struct {
	kind, group string
	// People are the names or handles that were typed.
	People [3]string
	// OrNone also offers to start with no rule.
	OrNone bool

	// Suggested and Groups are set by [Recipe.Offer].
	Suggested []osn.Member
	Groups    []audience.Option
}

// ReadRecipe returns the recipe in a form, or in the address that opens one.
func ReadRecipe(form url.Values) Recipe {
	r := Recipe{kind: form.Get("recipe"), group: form.Get("members-of")}
	copy(r.People[:], form["person"])
	return r
}

// IsNone reports whether the member would rather write the rules.
func (r Recipe) IsNone() bool { return r.kind == none }

// Choices lists the recipes on offer.
func (r Recipe) Choices() []audience.Option {
	choices := Recipes()
	if r.OrNone {
		choices = append(choices, audience.Option{Value: none, Name: "My own rules", Icon: "code"})
	}
	choices[max(0, slices.IndexFunc(choices, func(o audience.Option) bool { return o.Value == r.kind }))].Chosen = true
	return choices
}

// Offer lets the form choose among the viewer's friends and groups.
func (r *Recipe) Offer(ctx context.Context, snap *osn.Snapshot) error {
	me, meErr := snap.Me(ctx)
	circle, circleErr := snap.Circle(ctx, osn.FriendFilter{})
	settings, settingsErr := snap.Settings(ctx)
	r.Suggested, r.Groups = []osn.Member{me}, audience.Groups(settings.Groups, []string{r.group})
	for _, friend := range circle.Friends {
		r.Suggested = append(r.Suggested, friend.Member)
	}
	return cmp.Or(meErr, circleErr, settingsErr)
}

// Rules returns the rules by which author follows the recipe in a collection, or an
// [osn.Error] that says what to change. find looks up a name that was typed.
func (r Recipe) Rules(in osn.Collection, author osn.Member, find func(typed string) (osn.Member, error)) ([]string, error) {
	me := collection.Quote(author.Handle)
	var hidden string
	var bodies []string
	switch r.kind {
	case ofPeople:
		people, err := r.handles(find)
		if err != nil {
			return nil, err
		}
		bodies = photosOf(people, me)
	case byGroup:
		if r.group == "" {
			return nil, refuse("choose a group")
		}
		hidden, bodies = fmt.Sprintf("[HIDE group@%s(%s, $f)], ", me, collection.Quote(r.group)), []string{"post@$f($p)"}
	case liked:
		bodies = []string{fmt.Sprintf("friend@%[1]s($f), like@$f($p, %[1]s)", me), fmt.Sprintf("like@%[1]s($p, %[1]s)", me)}
	case none:
	default:
		return nil, refuse("choose what goes in it")
	}
	for i, body := range bodies {
		bodies[i] = head(in, "$p") + " " + hidden + shown(in, body)
	}
	return bodies, nil
}

// handles returns the distinct people who were typed, as a rule names them.
func (r Recipe) handles(find func(string) (osn.Member, error)) ([]string, error) {
	var handles []string
	for _, typed := range r.People {
		if typed = strings.TrimSpace(typed); typed == "" {
			continue
		}
		member, err := find(typed)
		if err != nil {
			if told := osn.Describe(err); told.Code != osn.Internal {
				err = refuse(fmt.Sprintf("“%.60s”: %s", typed, told.Message))
			}
			return nil, err
		}
		if handle := collection.Quote(member.Handle); !slices.Contains(handles, handle) {
			handles = append(handles, handle)
		}
	}
	if len(handles) == 0 {
		return nil, refuse("name at least one person who is tagged")
	}
	return handles, nil
}

// photosOf looks on the walls of the people, of the author, and of the friends of each. Every
// way to a wall is a rule of its own, so that a hidden friend list closes only that one.
func photosOf(people []string, me string) []string {
	on := func(wall string) string {
		atoms := []string{"photo@" + wall + "($p)"}
		for _, person := range people {
			atoms = append(atoms, "tag@"+wall+"($p, "+person+")")
		}
		return strings.Join(atoms, ", ")
	}
	starts := people
	if !slices.Contains(people, me) {
		starts = slices.Concat(people, []string{me})
	}
	var own, friends []string
	for _, person := range starts {
		own, friends = append(own, on(person)), append(friends, "friend@"+person+"($f), "+on("$f"))
	}
	return slices.Concat(own, friends)
}

// head returns the start of a rule that puts a variable into a collection.
func head(in osn.Collection, variable string) string {
	return collection.Quote(in.Name) + "@" + collection.Quote(in.Owner.Handle) + "(" + variable + ") :-"
}

// shown marks atoms that each viewer must be able to read. Only a snapshot's rule has to say so.
func shown(in osn.Collection, atoms string) string {
	if in.Snapshot {
		return "[PRESERVE " + atoms + "]"
	}
	return atoms
}

func refuse(advice string) error { return &osn.Error{Code: osn.BadInput, Message: advice} }
