package collection

import "github.com/lamplight/lamplight/objects"

// Result is what a collection holds for the viewer.
type Result struct {
	// Partial says that there may be more items than were found: a rule was
	// too costly, or others had used up the steps of the call.
	Partial bool
	// LeftOut are the rules that were too costly, whatever else was asked for. A rule
	// that is not the owner's answers for all that it uses. The owner's do not, so a
	// rule of another collection may be named.
	LeftOut []LeftOut

	root *relation
}

// LeftOut names a rule that passed its budget. Rule is zero for a snapshot.
type LeftOut struct {
	Collection ID
	Rule       RuleID
	Author     objects.UserID
	// Via, unless zero, is the rule of the collection asked for that led to this one.
	Via RuleID
}

// Item is a row of a collection, credited to a rule that derives it.
type Item struct {
	// Values has one value for each column. It must not be changed.
	Values []Value
	Rule   RuleID
	Author objects.UserID
}

// Items returns the distinct items. An item can name a post or person that the
// viewer may not see, if a hidden atom or the rule's head gave it.
func (r *Result) Items() []Item {
	items := make([]Item, len(r.root.origins))
	for n, o := range r.root.origins {
		by := r.root.credit(o)
		items[n] = Item{r.root.tuples.row(int32(n)), by.rule, by.author}
	}
	return items
}

// Step is one use of a rule in a derivation.
type Step struct {
	Item
	// Collection, Owner and Name say which collection the item is in.
	Collection ID
	Owner      objects.UserID
	Name       string
	// Facts are the base facts of the atoms that are not hidden.
	Facts []Fact
	// Uses are the indexes of the steps that derive the other such atoms.
	Uses []int
	// Hides says that the author keeps a part to themselves.
	Hides bool
}

// Why returns one derivation of an item, with the item's own step first, or
// nil if there is no such item. It has no cycle, and the viewer may read every
// fact and collection in it.
func (r *Result) Why(item ...Value) []Step {
	n, found := r.root.tuples.find(item)
	if !found {
		return nil
	}
	goals := []goal{r.root.goal(n)}
	places := map[goal]int{goals[0]: 0}
	var steps []Step
	for i := 0; i < len(goals); i++ {
		g := goals[i]
		o := g.firstOrigin()
		by := g.relation.credit(o)
		step := Step{Item: Item{g.values(), by.rule, by.author}, Collection: by.collection, Owner: by.owner, Name: by.name, Hides: by.hides}
		for _, p := range g.relation.premises(o) {
			switch {
			case !p.shown:
			case p.goal.relation == nil:
				step.Facts = append(step.Facts, p.leaf.fact)
			default:
				if _, isPlaced := places[p.goal]; !isPlaced {
					places[p.goal] = len(goals)
					goals = append(goals, p.goal)
				}
				step.Uses = append(step.Uses, places[p.goal])
			}
		}
		steps = append(steps, step)
	}
	return steps
}
