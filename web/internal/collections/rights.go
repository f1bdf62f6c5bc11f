package collections

import (
	"cmp"
	"context"
	"net/url"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/view"
)

// groupPrefix starts a group in the field "whom". Anything else there is a member's id.
const groupPrefix = "group:"

// Contributor is a person or a group that holds a right.
type Contributor struct {
	// Value names them in the field "whom".
	Value, Name string
	// Person is nil for a group.
	Person  *view.Person
	Manages bool
}

// Contributors lists those whose rights on a collection the viewer could take away.
func Contributors(ctx context.Context, snap *osn.Snapshot, of osn.Collection) ([]Contributor, error) {
	lists, err := snap.CollectionRights(ctx, []osn.Collection{of})
	if err != nil {
		return nil, err
	}
	rights := lists[0]
	members := make([]*osn.Member, len(rights))
	for i, right := range rights {
		members[i] = right.Member
	}
	people, err := view.PersonsOf(ctx, snap, members)
	all := make([]Contributor, len(rights))
	for i, right := range rights {
		all[i] = Contributor{Value: right.User.String(), Name: people[i].Name, Person: &people[i]}
		if right.Member == nil {
			all[i] = Contributor{Value: groupPrefix + right.Group, Name: audience.Groups([]string{right.Group}, nil)[0].Name}
		}
		all[i].Manages = right.Right == osn.GrantRight
	}
	return all, err
}

// RightForm gives a right, as it was filled in. The owner picks "whom" from a list. Anyone
// else types a "handle", since they do not see all of the owner's friends.
type RightForm struct {
	whom, right string
	Handle      string

	// Friends and Groups are set by [RightForm.Offer].
	Friends, Groups []audience.Option
}

// ReadRightForm returns the form as it was sent, right or wrong.
func ReadRightForm(form url.Values) RightForm {
	return RightForm{whom: form.Get("whom"), right: form.Get("right"), Handle: form.Get("handle")}
}

// Manages reports whether the greater right is chosen.
func (f RightForm) Manages() bool { return f.right == osn.GrantRight.String() }

// Right returns the right that is chosen, or an [osn.Error] that says what to change.
func (f RightForm) Right() (osn.CollectionRight, error) {
	for _, right := range []osn.CollectionRight{osn.WriteRight, osn.GrantRight} {
		if f.right == right.String() {
			return right, nil
		}
	}
	return osn.NoRight, refuse("choose what they may do")
}

// Holder returns whom it is for, in the same way. find looks up a name that was typed.
func (f RightForm) Holder(find func(typed string) (osn.Member, error)) (osn.RightHolder, error) {
	if f.Handle != "" {
		member, err := find(f.Handle)
		return osn.RightHolder{User: member.ID}, err
	}
	if group, ok := strings.CutPrefix(f.whom, groupPrefix); ok {
		return osn.RightHolder{Group: group}, nil
	}
	id, err := uuid.Parse(f.whom)
	if err != nil {
		return osn.RightHolder{}, refuse("choose whom it is for")
	}
	return osn.RightHolder{User: id}, nil
}

// Offer lets the form choose among the viewer's friends and groups.
func (f *RightForm) Offer(ctx context.Context, snap *osn.Snapshot) error {
	circle, circleErr := snap.Circle(ctx, osn.FriendFilter{})
	settings, settingsErr := snap.Settings(ctx)
	f.Friends, f.Groups = nil, audience.Groups(settings.Groups, nil)
	for _, friend := range circle.Friends {
		id := friend.ID.String()
		f.Friends = append(f.Friends, audience.Option{Value: id, Name: friend.Name + " (@" + friend.Handle + ")", Chosen: id == f.whom})
	}
	for i := range f.Groups {
		group := &f.Groups[i]
		group.Value = groupPrefix + group.Value
		group.Chosen = group.Value == f.whom
	}
	return cmp.Or(circleErr, settingsErr)
}
