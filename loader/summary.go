package loader

// Summary says what the file held and what the load changed. It accounts for
// every line: each is an edge or is skipped, and each edge is a friendship, a
// reversed or duplicate one, or a self-loop.
type Summary struct {
	// Users and Friendships are as found in the file, loaded before or not.
	Users       int `json:"users"`
	Friendships int `json:"friendships"`

	// NewUsers and NewFriendships are those that the database lacked.
	NewUsers       int `json:"newUsers"`
	NewFriendships int `json:"newFriendships"`
	// BlockedPairs are friendships left out because of a block.
	BlockedPairs int `json:"blockedPairs"`

	// Edges counts the lines that hold one.
	Edges int `json:"edges"`
	// ReversedEdges repeat a pair in the other direction, and DuplicateEdges in
	// the same direction.
	ReversedEdges  int `json:"reversedEdges"`
	DuplicateEdges int `json:"duplicateEdges"`
	// SelfLoops make a user and no friendship.
	SelfLoops int `json:"selfLoops"`
	// SkippedLines are the header, comments and blank lines.
	SkippedLines int `json:"skippedLines"`
	// IgnoredColumns are those beside the two nodes, such as weights and times.
	IgnoredColumns int `json:"ignoredColumns"`

	// Warnings are for the operator to read.
	Warnings []string `json:"warnings,omitempty"`
}
