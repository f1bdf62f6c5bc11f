package main

import (
	"strconv"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"

	"github.com/lamplight/lamplight/labels"
)

var (
	everyone = check{"everyone", "all", "member"}
	treeTop  = check{"root", "all", "dependent"}
)

func set(owner, name string) check { return check{"set", owner + "|" + name, "member"} }

// circle holds a member and their friends.
func circle(owner string) check { return set(owner, "circle") }

// translation puts a site's labels in the terms of schema.zed. It writes only the
// sets that some object needs, which keeps SpiceDB's table as small as it can be.
type translation struct {
	*site
	all    []*v1.Relationship
	filled map[check]bool
}

func (s *site) relationships() []*v1.Relationship {
	t := &translation{site: s, filled: map[check]bool{everyone: true}}
	t.add(everyone, user("*"))
	t.add(treeTop, user("*"))
	for _, o := range s.inOrder {
		t.addRules(o)
		t.add(check{"object", o.key, "audience"}, t.fill(o.audience, o.owner, func(f labels.FCL) bool { return f.Dominates(o.label) }))
	}
	return t.all
}

func (t *translation) addRules(o *object) {
	relate := func(relation string, subject check) { t.add(check{"labelled", o.key, relation}, subject) }
	part := func(relation, name string, passes func(labels.FCL) bool) {
		relate(relation, t.fill(set(o.owner, name), o.owner, passes))
	}
	if l := o.label; l.Level == labels.Unclassified {
		relate("reader", user("*"))
	} else {
		relate("reader", user(o.owner))
		part("level", l.Level.String(), func(f labels.FCL) bool { return f.Level >= l.Level })
		part("type", l.Type.String(), func(f labels.FCL) bool { return f.Types.Has(l.Type) })
		for n := range labels.MaxGroups {
			if group := labels.Group(n); l.Groups.Meets(group) {
				part("group", "group"+strconv.Itoa(n), func(f labels.FCL) bool { return f.Groups.Meets(group) })
			}
		}
	}
	switch {
	case o.parent == nil:
		relate("circle", t.fill(circle(o.owner), o.owner, func(labels.FCL) bool { return true }))
		for _, source := range o.sources {
			relate("source", check{"labelled", source.key, ""})
		}
	case o.parent.parent == nil:
		relate("parent", check{treeTop.kind, treeTop.id, ""})
	default:
		relate("parent", check{"labelled", o.parent.key, ""})
	}
}

// fill gives a set its members, once: its owner, and the friends who pass.
func (t *translation) fill(set check, owner string, passes func(labels.FCL) bool) check {
	if !t.filled[set] {
		t.filled[set] = true
		t.add(set, user(owner))
		for friend, clearance := range t.clearances[owner] {
			if passes(clearance) {
				t.add(set, user(friend))
			}
		}
	}
	return set
}

func user(handle string) check { return check{"user", handle, ""} }

func (t *translation) add(resource, subject check) {
	t.all = append(t.all, &v1.Relationship{
		Resource: reference(resource.kind, resource.id), Relation: resource.name,
		Subject: &v1.SubjectReference{Object: reference(subject.kind, subject.id), OptionalRelation: subject.name},
	})
}
