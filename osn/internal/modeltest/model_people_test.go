package modeltest

import "cmp"

func (v viewer) inPerson() faults { return fault(denied, v.app) }

// towards has the faults of any act that names another person.
func (v viewer) towards(p *person) faults {
	return v.inPerson().or(notFound, blocked(v.person, p)).or(badInput, p == v.person)
}

// give returns the clearance of a new friend. Nil means the default as it is now.
func (p *person) give(c *clearance) *clearance { return new(*cmp.Or(c, &p.usual)) }

func asked(from, to *person) bool {
	_, open := from.offered[to]
	return open
}

func befriend(a, b *person, aGives *clearance) {
	a.gave[b], b.gave[a] = a.give(aGives), b.give(b.offered[a])
	delete(b.offered, a)
}

func part(a, b *person) {
	a.lowerRulesFor(b)
	b.lowerRulesFor(a)
	delete(a.gave, b)
	delete(b.gave, a)
	delete(a.offered, b)
	delete(b.offered, a)
}

func (v viewer) request(p *person, c *clearance) faults {
	valid := v.give(c).groups.within(v.groups)
	return v.towards(p).or(badInput, !valid).orElse(func() {
		switch {
		case asked(p, v.person):
			befriend(v.person, p, c)
		case !friends(v.person, p):
			v.offered[p] = nil
			if c != nil {
				v.offered[p] = new(*c)
			}
		}
	})
}

func (v viewer) accept(p *person, c *clearance) faults {
	valid := v.give(c).groups.within(v.groups)
	return v.towards(p).or(badInput, !valid).or(notFound, valid && p != v.person && !asked(p, v.person)).
		orElse(func() { befriend(v.person, p, c) })
}

func (v viewer) unfriend(p *person) faults {
	return v.towards(p).orElse(func() { part(v.person, p) })
}

func (v viewer) setBlock(p *person, on bool) faults {
	return v.inPerson().or(notFound, p.blocks[v.person]).or(badInput, p == v.person).orElse(func() {
		if v.blocks[p] != on {
			v.dropDelegationsTo(p)
			p.dropDelegationsTo(v.person)
		}
		v.blocks[p] = on
		if on {
			part(v.person, p)
		}
	})
}

func (v viewer) setClearance(p *person, c clearance) faults {
	return v.towards(p).or(badInput, !c.groups.within(v.groups)).
		or(denied, !blocked(v.person, p) && !friends(v.person, p)).
		orElse(func() { v.gave[p] = &c })
}

func (v viewer) setUsual(c clearance) faults {
	return v.inPerson().or(badInput, !c.groups.within(v.groups)).orElse(func() { v.usual = c })
}

// setLabel sets that of v's wall or friend list.
func (v viewer) setLabel(which *label, l label) faults {
	return append(v.inPerson(), v.labelFaults(l)...).orElse(func() { *which = l })
}

func (v viewer) setCeiling(l level) faults {
	return v.inPerson().orElse(func() { v.ceiling = l })
}

func (v viewer) setGrant(g grant) faults {
	return v.inPerson().or(badInput, !g.groups.within(v.groups)).orElse(func() { v.grant = g })
}

func (v viewer) setField(name string, value *string, l *label) faults {
	f := v.inPerson()
	if l != nil {
		f = append(f, v.labelFaults(*l)...)
	}
	return f.orElse(func() {
		old := cmp.Or(v.profile[name], &field{label: label{level: medium}})
		v.profile[name] = &field{*cmp.Or(value, &old.value), *cmp.Or(l, &old.label)}
		if v.profile[name].value == "" && l == nil {
			delete(v.profile, name)
		}
	})
}

func (v viewer) createGroup(name string) faults {
	return v.inPerson().or(badInput, v.groups.has(name)).orElse(func() { v.groups = v.groups.with(name) })
}

// replaceGroup renames a group, or deletes it where to is empty.
func (w *world) replaceGroup(v viewer, name, to string) faults {
	f := v.inPerson().or(badInput, !v.groups.has(name) || to != name && v.groups.has(to)).
		or(badInput, name == "friends").or(denied, name == "friends")
	return f.orElse(func() {
		for _, groups := range w.groupSets(v.person) {
			if groups.has(name) {
				*groups = groups.without(name).with(to).without("")
			}
		}
	})
}

// groupSets returns every place where p's groups are named.
func (w *world) groupSets(p *person) []*set {
	sets := []*set{&p.groups, &p.usual.groups, &p.wall.groups, &p.list.groups, &p.grant.groups}
	for _, c := range p.gave {
		sets = append(sets, &c.groups)
	}
	for _, c := range p.offered {
		if c != nil {
			sets = append(sets, &c.groups)
		}
	}
	for _, r := range p.rules {
		sets = append(sets, &r.group)
	}
	for _, f := range p.profile {
		sets = append(sets, &f.label.groups)
	}
	for _, t := range w.things {
		if t.owner == p {
			sets = append(sets, &t.label.groups)
		}
	}
	return sets
}
