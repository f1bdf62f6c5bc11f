package collection

// numbering gives each distinct thing a number, in the order of their arrival.
type numbering[T comparable] struct {
	all     []T
	numbers map[T]int32
}

func (n *numbering[T]) of(x T) int32 {
	number, isKnown := n.numbers[x]
	if !isKnown {
		if n.numbers == nil {
			n.numbers = map[T]int32{}
		}
		number, n.all = int32(len(n.all)), append(n.all, x)
		n.numbers[x] = number
	}
	return number
}

// freezer copies what leads to the tuples of some relations into a snapshot.
type freezer struct {
	snapshot Snapshot
	// goals wait for their proofs, and nodeOf has the node of each goal met so far.
	goals  []goal
	nodeOf map[goal]int32

	leaves  numbering[openLeaf]
	credits numbering[credit]
	demands numbering[string]
}

// openLeaf is a leaf whose audience is not yet known.
type openLeaf struct {
	ground
	demand  int32
	then    *Audience
	onlyNow bool
}

// copyGraph makes all of a snapshot but its leaves.
func copyGraph(roots ...*relation) *freezer {
	f := &freezer{nodeOf: map[goal]int32{}}
	s := &f.snapshot
	var items table
	for _, root := range roots {
		items.width = root.tuples.width
		for n := range root.tuples.size {
			g := goal{root, n}
			node, isNew := items.add(g.values())
			if isNew {
				s.nodes = append(s.nodes, g.values())
			}
			f.goals, f.nodeOf[g] = append(f.goals, g), node
		}
	}
	s.width, s.items = items.width, items.size

	origins := map[*relation]map[int32][]origin{}
	for len(f.goals) > 0 { // a proof can add goals
		g := f.goals[0]
		f.goals = f.goals[1:]
		if origins[g.relation] == nil {
			origins[g.relation] = g.relation.allOrigins()
		}
		for _, o := range origins[g.relation][g.n] {
			by := g.relation.credit(o)
			p := proof{node: f.nodeOf[g], credit: f.credits.of(by)}
			for _, premise := range append(g.relation.premises(o), g.gate(by)...) {
				p.parts = append(p.parts, f.part(premise))
			}
			s.proofs = append(s.proofs, p)
		}
	}
	s.credits = f.credits.all
	return f
}

// gate returns the say that a collection and its rule keep in a derivation of g.
func (g goal) gate(by credit) []premise {
	rel := g.relation
	gate := premise{leaf: ground{collection: rel.ID, owner: rel.Owner, rule: by.rule}, demand: rel.demand.kept}
	switch {
	case rel.freezing && by.hides && by.author != rel.Owner:
		gate.onlyNow = true // a contributor can take back what they hid
	case rel.freezing, rel.thawed != nil && g.n >= rel.Snapshot.items:
		return nil
	case rel.thawed != nil, rel.demand.Hider != 0:
		gate.leaf.rule = RuleID{} // a snapshot has its own gates, and under a hider no rule discloses anything of another's
	}
	return []premise{gate}
}

func (f *freezer) part(p premise) part {
	s := &f.snapshot
	if p.goal.relation != nil {
		node, isKnown := f.nodeOf[p.goal]
		if !isKnown {
			node, s.nodes = int32(len(s.nodes)), append(s.nodes, p.goal.values())
			f.goals, f.nodeOf[p.goal] = append(f.goals, p.goal), node
		}
		return part{n: node, isNode: true, shown: p.shown}
	}
	if p.leaf.isOwnPartOf(p.demand.Hider) {
		// Of what need not last, only the other people's parts can be asked again.
		p.demand = p.demand.hiddenBy(p.demand.Hider)
	}
	demand := f.demands.of(p.demand.key())
	if int(demand) == len(s.demands) {
		s.demands = append(s.demands, p.demand)
	}
	return part{n: f.leaves.of(openLeaf{p.leaf, demand, p.then, p.onlyNow}), shown: p.shown}
}

func (f *freezer) guardOf(l openLeaf) Guard {
	return Guard{l.fact, l.collection, l.owner, f.snapshot.demands[l.demand].Hider}
}

// guards returns the distinct guards of the leaves.
func (f *freezer) guards() []Guard {
	var guards numbering[Guard]
	for _, l := range f.leaves.all {
		guards.of(f.guardOf(l))
	}
	return guards.all
}

// makeLeaves keeps each distinct audience once, and counts the names in those. It gives up past a limit.
func (f *freezer) makeLeaves(now map[Guard]*Audience, limit int) (names int) {
	s, everyone := &f.snapshot, new(AllBut())
	known := map[[2]*Audience]int32{}
	var distinct numbering[string]
	for _, l := range f.leaves.all {
		both := [2]*Audience{now[f.guardOf(l)], l.then}
		if l.onlyNow {
			both[0] = everyone
		}
		n, isKnown := known[both]
		if !isKnown {
			audience := Audience{both[0].AllBut, union(both[0].People, nil)}
			if l.then != nil {
				audience = audience.And(*l.then)
			}
			var key encoder
			key.audience(audience)
			if n = distinct.of(string(key)); int(n) == len(s.audiences) {
				s.audiences = append(s.audiences, audience)
				names += len(audience.People)
			}
			known[both] = n
		}
		if names > limit {
			break
		}
		s.leaves = append(s.leaves, leaf{l.ground, l.demand, n})
	}
	return names
}
