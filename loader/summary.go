package loader

// Summary says what the files held and what the load changed. It accounts for
// every line: each is an edge or is skipped, and each edge is a friendship, a
// reversed, duplicate or one-way one, or a self-loop.
type Summary struct {
	// Users and Friendships are as found in the files, loaded before or not.
	Users       int `json:"users"`
	Friendships int `json:"friendships"`

	// NewUsers and NewFriendships are those that the load added.
	NewUsers       int `json:"newUsers"`
	NewFriendships int `json:"newFriendships"`
	// BlockedPairs are new friendships left out because of a block, and
	// DeletedPairs because one of the two has deleted their account.
	BlockedPairs int `json:"blockedPairs"`
	DeletedPairs int `json:"deletedPairs"`

	// Lines counts those of the file of edges, and Edges the ones that hold one.
	Lines int `json:"lines"`
	Edges int `json:"edges"`
	// ReversedEdges repeat a pair in the other direction, and DuplicateEdges in
	// the same direction.
	ReversedEdges  int `json:"reversedEdges"`
	DuplicateEdges int `json:"duplicateEdges"`
	// OneWayEdges make no friendship under [Options.MutualOnly].
	OneWayEdges int `json:"oneWayEdges"`
	// SelfLoops make a user and no friendship.
	SelfLoops int `json:"selfLoops"`
	// SkippedLines are titles, the header, comments and blank lines.
	SkippedLines int `json:"skippedLines"`
	// IgnoredColumns are those beside the two nodes, such as weights and times.
	IgnoredColumns int `json:"ignoredColumns"`

	// Profiles and Circles are zero if there were none to read.
	Profiles ProfileSummary `json:"profiles,omitzero"`
	Circles  CircleSummary  `json:"circles,omitzero"`

	// Warnings are for the operator to read.
	Warnings []string `json:"warnings,omitempty"`
}

// ProfileSummary accounts for a file of profiles.
type ProfileSummary struct {
	// Lines is the sum of Users, Duplicates and SkippedLines.
	Lines int `json:"lines"`
	Users int `json:"users"`
	// Duplicates are a user's rows after the first, which are left out.
	Duplicates   int `json:"duplicates"`
	SkippedLines int `json:"skippedLines"`
	// Fields counts those that are filled in, and NewFields those that the load added.
	Fields    int `json:"fields"`
	NewFields int `json:"newFields"`
	// IgnoredColumns are those that no profile field answers to.
	IgnoredColumns int `json:"ignoredColumns"`
}

// CircleSummary accounts for a folder of circles.
type CircleSummary struct {
	// Lines is the sum of Groups and SkippedLines.
	Lines        int `json:"lines"`
	Groups       int `json:"groups"`
	SkippedLines int `json:"skippedLines"`
	// Memberships counts the members of all the groups, and Duplicates those that
	// a line lists again.
	Memberships int `json:"memberships"`
	Duplicates  int `json:"duplicates"`
	// Strangers are memberships left out because the edges do not make that
	// member the owner's friend.
	Strangers int `json:"strangers"`
	// NewGroups and NewMemberships are those that the load added.
	NewGroups      int `json:"newGroups"`
	NewMemberships int `json:"newMemberships"`
}
