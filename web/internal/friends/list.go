package friends

import (
	"maps"
	"net/url"
	"slices"
	"strconv"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/view"
)

const perPage = 30

// Row is a friend in a list. It has no picture, since that is up to the friend's own label.
type Row struct {
	view.Person
	ID     uuid.UUID
	Access Access
	Reads  Reach
	Ticked bool
}

// ChangeURL is the page on which to change their clearance.
func (r Row) ChangeURL() string { return URL(r.Handle) }

func rowOf(f osn.Friend, owned osn.Tally) Row {
	return Row{Person: view.PersonOf(&f.Member), ID: f.ID, Access: Describe(f.Clearance), Reads: reachOf([]osn.Friend{f}, owned)}
}

// List is the friends page. Its filter is in the fields "name", "trust" and "in", and
// "page" counts from 1. A change is for each "friend", or for all that match where "whom"
// is "all". It reads "level", "join", "leave" and, where "limit" is set, "type".
type List struct {
	Rows []Row
	// Matches counts the friends who match the filter, and Size all of them.
	Matches, Size int
	Page, Pages   int

	form    url.Values
	offered []string
}

// ReadList returns the list as an address or a form asks for it, right or wrong.
func ReadList(form url.Values) List { return List{form: form} }

// Filter returns the filter. One that makes no sense is refused, and never widened.
func (l List) Filter() (osn.FriendFilter, error) {
	level, err := optionalLevel(l.form.Get("trust"))
	return osn.FriendFilter{Name: l.form.Get("name"), Level: level, Group: l.form.Get("in")}, err
}

// Change returns the change that the form asks for, or an [osn.Error] that says what to mend.
func (l List) Change() (osn.AccessChange, error) {
	change := osn.AccessChange{Join: l.form["join"], Leave: l.form["leave"]}
	var err error
	if change.Level, err = optionalLevel(l.form.Get("level")); err != nil {
		return change, err
	}
	if l.LimitsTypes() {
		types, err := parseTypes(l.form["type"])
		if err != nil {
			return change, err
		}
		change.Types = &types
	}
	if change.Level == nil && change.Types == nil && len(change.Join)+len(change.Leave) == 0 {
		return change, refuse("choose a trust level, a group, or what they may see")
	}
	if l.ForAll() {
		filter, err := l.Filter()
		change.Matching = &filter
		return change, err
	}
	for _, text := range l.form["friend"] {
		if id, err := uuid.Parse(text); err == nil {
			change.Friends = append(change.Friends, id)
		}
	}
	if len(change.Friends) == 0 {
		return change, refuse("tick at least one friend, or choose all that match")
	}
	return change, nil
}

// Fill takes the page that was asked for, or the nearest, from the friends who match.
func (l *List) Fill(circle osn.Circle, groups []string) {
	l.offered, l.Matches, l.Size = groups, len(circle.Friends), circle.Size
	l.Pages = max(1, (l.Matches+perPage-1)/perPage)
	asked, _ := strconv.Atoi(l.form.Get("page"))
	l.Page = min(max(asked, 1), l.Pages)
	for _, f := range circle.Friends[(l.Page-1)*perPage : min(l.Page*perPage, l.Matches)] {
		row := rowOf(f, circle.Owned)
		row.Ticked = slices.Contains(l.form["friend"], f.ID.String())
		l.Rows = append(l.Rows, row)
	}
}

// Filtered holds the filter's fields that are set.
func (l List) Filtered() url.Values {
	set := url.Values{}
	for _, name := range []string{"name", "trust", "in"} {
		if value := l.form.Get(name); value != "" {
			set.Set(name, value)
		}
	}
	return set
}

// Joining holds the groups that are ticked to be joined, so that filtering and paging keep them.
func (l List) Joining() url.Values { return url.Values{"join": l.form["join"]} }

// PageURL is the address of the page so many after this one, or empty if there is none.
func (l List) PageURL(after int) string {
	page := l.Page + after
	if page < 1 || page > l.Pages {
		return ""
	}
	query := l.Filtered()
	maps.Copy(query, l.Joining())
	query.Set("page", strconv.Itoa(page))
	return "/friends?" + query.Encode()
}

// Name is the name to filter by.
func (l List) Name() string { return l.form.Get("name") }

// FilterLevels lists the levels to filter by.
func (l List) FilterLevels() []audience.Option { return Levels(l.form.Get("trust")) }

// Groups lists the groups, as the field with this name has them.
func (l List) Groups(field string) []audience.Option {
	return audience.Groups(l.offered, l.form[field])
}

// ForAll reports whether the change is for all that match.
func (l List) ForAll() bool { return l.form.Get("whom") == "all" }

// KeepsLevel reports whether the change leaves levels as they are.
func (l List) KeepsLevel() bool { return l.form.Get("level") == "" }

// Levels lists the levels to give.
func (l List) Levels() []audience.Option { return Levels(l.form.Get("level")) }

// LimitsTypes reports whether the change sets types.
func (l List) LimitsTypes() bool { return l.form.Get("limit") != "" }

// Types lists the types to give. At first, all are ticked.
func (l List) Types() []audience.Option {
	options := typeOptions(l.form["type"])
	for i := range options {
		options[i].Chosen = options[i].Chosen || !l.LimitsTypes()
	}
	return options
}
