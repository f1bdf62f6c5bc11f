package enforcement

// Reason says why a request was granted or denied.
type Reason uint8

// Reasons that hide the object. String says what each means.
const (
	Undecided Reason = iota
	Blocked
	Stranger
	LevelTooLow
	TypeNotCleared
	NoCommonGroup
	AuthorBlocked
	BlockedFromPost
	ShareWithdrawn
	AboveCeiling
	NoPrecision
	Unnamed
)

// Reasons that refuse an action on something that the asker can see.
const (
	NotShareable Reason = iota + firstRefusal
	Declassifies
	WallClosed
	NotAFriend
	NotWriteHigher
	NotOwner
	NotAuthor
	BelowFloor
	GroupNotGranted
	WrongKind
	BadLabel
)

// Reasons that grant.
const (
	Allowed Reason = iota + firstGrant
	Owner
	Public
	Dominates
	Wrote
)

// Each kind of reason has room to grow without renumbering the others.
const (
	firstRefusal = 64
	firstGrant   = 128
)

func (r Reason) grants() bool  { return r >= firstGrant && r <= Wrote }
func (r Reason) refuses() bool { return r >= firstRefusal && r < firstGrant }

var reasonTexts = map[Reason]string{
	Blocked:         "a block stands between them and its owner",
	Stranger:        "it is not public, and they are not its owner's friend",
	LevelTooLow:     "their clearance is below its level",
	TypeNotCleared:  "their clearance leaves out its type",
	NoCommonGroup:   "they are in none of its groups",
	AuthorBlocked:   "a block stands between them and its author",
	BlockedFromPost: "a block stands between its author and the owner of the post above it",
	ShareWithdrawn:  "someone on its share chain may no longer share it",
	AboveCeiling:    "its level is above what the app may read",
	NoPrecision:     "its owner's precision rules give them nothing of it",
	Unnamed:         "its owner's precision rules show it to them only in their whereabouts, without a name",

	NotShareable:    "its owner has not allowed this share",
	Declassifies:    "a copy cannot have a lower level than its source",
	WallClosed:      "only friends whom its owner has chosen may write on a wall",
	NotAFriend:      "only a friend can be tagged",
	NotWriteHigher:  "the label is wider than a wall post or tag may have",
	NotOwner:        "it belongs to someone else",
	NotAuthor:       "only its author may edit it",
	BelowFloor:      "the level is below the lowest at which the app may write",
	GroupNotGranted: "the app may not post to that group",
	WrongKind:       "that cannot be done to an object of this type",
	BadLabel:        "the label does not fit the object",

	Allowed:   "nothing forbids it",
	Owner:     "they own it",
	Public:    "it is public",
	Dominates: "their clearance dominates its label",
	Wrote:     "they wrote it",
}

// String returns the reason as a clause, in which "they" is who was tested and
// "it" the object.
func (r Reason) String() string {
	if text, ok := reasonTexts[r]; ok {
		return text
	}
	return "the request could not be judged"
}
