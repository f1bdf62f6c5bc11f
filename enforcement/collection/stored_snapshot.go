package collection

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/lamplight/lamplight/objects"
)

// snapshotVersion numbers the stored form of a snapshot. Every earlier one must stay readable.
const snapshotVersion = 1

// Encode returns the stored form. It is a version and then lists, each of which
// refers only to those before it: demands, audiences, credits, leaves, nodes,
// proofs and the rules left out. Numbers are varints, and a list starts with its length.
func (s *Snapshot) Encode() []byte {
	var e encoder
	e.number(snapshotVersion)
	encodeList(&e, s.demands, func(d Demand) {
		e.people(d.Full)
		e.people(d.Waived)
		e.number(int64(d.Hider))
	})
	encodeList(&e, s.audiences, e.audience)
	encodeList(&e, s.credits, func(c credit) {
		e.id(c.collection)
		e.number(int64(c.owner))
		e.number(int64(len(c.name)))
		e = append(e, c.name...)
		e.id(c.rule)
		e.number(int64(c.author))
		e.flag(c.hides)
	})
	encodeList(&e, s.leaves, func(l leaf) {
		e.ground(l.ground)
		e.number(int64(l.demand))
		e.number(int64(l.audience))
	})
	encodeList(&e, s.nodes, func(node []Value) { encodeList(&e, node, e.value) })
	e.number(int64(s.items))
	e.number(int64(s.width))
	encodeList(&e, s.proofs, func(p proof) {
		e.number(int64(p.node))
		e.number(int64(p.credit))
		encodeList(&e, p.parts, func(part part) {
			e.flag(part.isNode)
			e.number(int64(part.n))
			e.flag(part.shown)
		})
	})
	encodeList(&e, s.leftOut, func(out LeftOut) {
		e.id(out.Collection)
		e.id(out.Rule)
		e.number(int64(out.Author))
		e.id(out.Via)
	})
	return e
}

// DecodeSnapshot reads what [Snapshot.Encode] wrote.
func DecodeSnapshot(data []byte) (*Snapshot, error) {
	d := &decoder{rest: data}
	if version := d.number(); version != snapshotVersion {
		return nil, fmt.Errorf("decode snapshot: unknown version %d", version)
	}
	var s Snapshot
	s.demands = decodeList(d, func() Demand { return Demand{d.people(), d.people(), d.user()} })
	s.audiences = decodeList(d, func() Audience { return Audience{d.flag(), d.people()} })
	s.credits = decodeList(d, func() credit {
		return credit{d.id(), d.user(), string(d.bytes(d.length())), d.id(), d.user(), d.flag()}
	})
	s.leaves = decodeList(d, func() leaf { return leaf{d.ground(), d.below(len(s.demands)), d.below(len(s.audiences))} })
	s.nodes = decodeList(d, func() []Value { return decodeList(d, d.value) })
	s.items = d.below(len(s.nodes) + 1)
	s.width = int(d.number())
	for _, item := range s.nodes[:s.items] {
		d.require(len(item) == s.width)
	}
	s.proofs = decodeList(d, func() proof {
		return proof{d.below(len(s.nodes)), d.below(len(s.credits)), decodeList(d, func() part {
			if d.flag() {
				return part{n: d.below(len(s.nodes)), isNode: true, shown: d.flag()}
			}
			return part{n: d.below(len(s.leaves)), shown: d.flag()}
		})}
	})
	s.leftOut = decodeList(d, func() LeftOut { return LeftOut{d.id(), d.id(), d.user(), d.id()} })
	if d.require(len(d.rest) == 0 && s.width >= 0); d.damaged {
		return nil, errors.New("decode snapshot: it is damaged")
	}
	s.index()
	return &s, nil
}

type encoder []byte

func encodeList[T any](e *encoder, list []T, encode func(T)) {
	e.number(int64(len(list)))
	for _, x := range list {
		encode(x)
	}
}

func (e *encoder) number(n int64) { *e = binary.AppendVarint(*e, n) }

func (e *encoder) id(id ID) { *e = append(*e, id[:]...) }

func (e *encoder) flag(set bool) {
	if set {
		e.number(1)
	} else {
		e.number(0)
	}
}

func (e *encoder) value(v Value) {
	e.number(int64(v.user))
	e.number(v.key)
}

// people writes a sorted list as its gaps.
func (e *encoder) people(people []objects.UserID) {
	var last objects.UserID
	encodeList(e, people, func(u objects.UserID) {
		e.number(int64(u - last))
		last = u
	})
}

func (e *encoder) audience(a Audience) {
	e.flag(a.AllBut)
	e.people(a.People)
}

func (e *encoder) ground(g ground) {
	if e.number(int64(g.fact.Relation)); g.isGate() {
		e.id(g.collection)
		e.number(int64(g.owner))
		e.id(g.rule)
		return
	}
	e.number(int64(g.fact.Peer))
	for i := range g.fact.Relation.columns() {
		e.value(g.fact.Args[i])
	}
}

// decoder reads zeros once it has found damage.
type decoder struct {
	rest    []byte
	damaged bool
}

func decodeList[T any](d *decoder, decode func() T) []T {
	n := d.length()
	if n == 0 {
		return nil
	}
	list := make([]T, 0, n)
	for len(list) < n && !d.damaged {
		list = append(list, decode())
	}
	return list
}

func (d *decoder) require(ok bool) bool {
	if !ok {
		d.rest, d.damaged = nil, true
	}
	return ok
}

func (d *decoder) number() int64 {
	n, size := binary.Varint(d.rest)
	if !d.require(size > 0) {
		return 0
	}
	d.rest = d.rest[size:]
	return n
}

func (d *decoder) below(limit int) int32 {
	if n := d.number(); d.require(0 <= n && n < int64(limit)) {
		return int32(n)
	}
	return 0
}

// length reads the length of something whose every element takes a byte at least.
func (d *decoder) length() int { return int(d.below(len(d.rest))) }

func (d *decoder) bytes(n int) []byte {
	if !d.require(n <= len(d.rest)) {
		return make([]byte, n)
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

func (d *decoder) id() ID               { return ID(d.bytes(len(ID{}))) }
func (d *decoder) flag() bool           { return d.below(2) == 1 }
func (d *decoder) user() objects.UserID { return objects.UserID(d.number()) }
func (d *decoder) value() Value         { return Value{d.user(), d.number()} }

func (d *decoder) people() []objects.UserID {
	var last objects.UserID
	return decodeList(d, func() objects.UserID {
		next := last + d.user()
		d.require(next > last || last == 0)
		last = next
		return next
	})
}

func (d *decoder) ground() ground {
	f := Fact{Relation: Relation(d.below(len(relations)))}
	if f.Relation == 0 {
		return ground{collection: d.id(), owner: d.user(), rule: d.id()}
	}
	f.Peer = d.user()
	for i := range f.Relation.columns() {
		f.Args[i] = d.value()
	}
	return ground{fact: f}
}
