package modeltest

import (
	"context"
	"fmt"
	"strings"

	"github.com/lamplight/lamplight/osn"
)

// everyone returns all members, hidden ones too.
func (r reading) everyone() []osn.Member {
	return each(r.people, func(p *person) osn.Member { return r.history.members[p] })
}

func (r reading) showPeople(people []*person) []string {
	return each(r.byID(people), func(p *person) string { return showMember(r.met(viewer{person: p}, p)) })
}

func (r reading) samePeople(what string, want []*person, read func(context.Context, osn.Page) (osn.List[osn.Member], error)) {
	sameLists(r, called(what), [][]string{r.showPeople(want)}, showMember,
		single(func(page osn.Page) (osn.List[osn.Member], error) { return read(r.Context(), page) }))
}

func (r reading) members() {
	for _, p := range r.people {
		want := showMember(r.met(r.v, p))
		m, err := r.snap.Member(r.Context(), r.history.members[p].ID)
		r.same("the id of "+p.handle, showMember(found(r, m, err)), want)
		m, err = r.snap.MemberByHandle(r.Context(), strings.ToUpper(p.handle))
		r.same("the handle "+p.handle, showMember(found(r, m, err)), want)
	}
	prefix := pick(r.history, set{"m", "MAR", "mare", "ada", "bo", "arsh"})
	r.samePeople("people called "+prefix, r.findPeople(r.v, prefix), func(ctx context.Context, page osn.Page) (osn.List[osn.Member], error) {
		return r.snap.People(ctx, prefix, page)
	})
}

func (r reading) profiles() {
	profiles := must(r.snap.Profiles(r.Context(), r.everyone()))
	for i, p := range r.people {
		got, want := map[string]string{}, map[string]string{}
		for name, entry := range profiles[i] {
			got[string(name)] = entry.Value + " " + showAudience(entry.Audience)
		}
		for name, f := range p.profile {
			if f.value == "" || !r.v.passes(p, f.label) {
				continue
			}
			if r.v.person == p {
				want[name] = f.value + " " + showAudience(f.label.real())
			} else {
				want[name] = f.value + " " + nothing
			}
		}
		r.same("the profile of "+p.handle, fmt.Sprint(got), fmt.Sprint(want))
	}
}

func (r reading) friendLists() {
	want := each(r.people, func(a *person) []string {
		return r.showPeople(where(r.people, func(b *person) bool { return r.v.seesFriendship(a, b) }))
	})
	sameLists(r, func(i int) string { return "the friends of " + r.people[i].handle }, want, showMember,
		func(from, to int, page osn.Page) ([]osn.List[osn.Member], error) {
			return r.snap.Friends(r.Context(), r.everyone()[from:to], page)
		})
}

func (r reading) ownSettings() {
	me := r.v.person
	s := must(r.snap.Settings(r.Context()))
	r.same("their groups", fmt.Sprint(s.Groups), fmt.Sprint(append(set{"friends"}, sorted(me.groups.without("friends"))...)))
	r.same("their default clearance", showClearance(&s.DefaultClearance), showClearance(me.usual.real()))
	r.same("their wall's label", showAudience(&s.WallWriters), showAudience(me.wall.real()))
	r.same("their list's label", showAudience(&s.FriendList), showAudience(me.list.real()))
	r.same("their ceiling", s.AppCeiling.String(), me.ceiling.String())

	for i, c := range must(r.snap.Clearances(r.Context(), r.everyone())) {
		r.same("the clearance of "+r.people[i].handle, showClearance(c), showClearance(me.gave[r.people[i]].real()))
	}
	r.samePeople("whom they block", where(r.people, func(p *person) bool { return me.blocks[p] }), r.snap.Blocked)
	r.samePeople("who asked them", where(r.people, func(p *person) bool { return asked(p, me) }), r.snap.FriendRequests)
	r.samePeople("whom they asked", where(r.people, func(p *person) bool { return asked(me, p) }), r.snap.SentFriendRequests)
}
