// Package heap tunes the garbage collector for a server whose live heap is tiny.
package heap

// Reserve lets the heap grow by at least 16 MB between collections. Left alone,
// the collector runs every 4 MB, which is twice within one read of a large
// thread, and doubles its time. Unlike a higher GOGC, this adds nothing to a heap
// that is large already.
//
// It works by keeping a block that the collector counts as live. Nothing touches
// the block, so if it is made early it takes no physical memory.
func Reserve() { ballast = make([]byte, 16<<20) }

var ballast []byte //nolint:unused // Being reachable is its job.
