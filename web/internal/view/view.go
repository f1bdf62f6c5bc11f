// Package view loads what pages show from an [osn.Snapshot], as plain values that
// outlive it. Each function takes a whole list, and costs a few round trips however
// long that is.
package view

import "github.com/lamplight/lamplight/osn"

// IsMine reports whether the viewer owns o: nobody else is told its audience.
func IsMine(o osn.Object) bool { return o.Audience != nil }

// items returns the items of all the lists, in order.
func items(lists []osn.List[osn.Object]) []osn.Object {
	var all []osn.Object
	for _, list := range lists {
		all = append(all, list.Items...)
	}
	return all
}
