// Package limits states every limit that a member, an app or a client can meet.
//
// docs/limits.md is written from this file by `go test ./internal/limits -update`.
// A block's comment is a section there, with its first sentence as the heading,
// and the comment beside a limit is its row.
package limits

import "time"

// Requests. A body past its limit is answered with 413, and is not read further.
const (
	HeaderBytes        = 128 << 10 // The URL and headers of a request, together. Past it the status is 431.
	RequestBytes       = 1 << 20   // The body of a GraphQL request.
	FormBytes          = 1 << 20   // A form without files. A text that is too long fits, so it can be handed back.
	AuthorizeFormBytes = 16 << 10  // An authorization request that is posted, and must then fit a URL.
	OAuthFormBytes     = 64 << 10  // A form sent to another OAuth endpoint.
	UploadFormBytes    = 1 << 30   // A form with files.
	FormParts          = 1_000     // Fields and files in such a form.
)

// A Rate allows Burst events at once, and one more after each Interval.
type Rate struct {
	Burst    int
	Interval time.Duration
}

// Rates. Past one the answer is 429, with Retry-After. Each server counts for itself.
// A client is an address or an IPv6 /64 network, which a household or an office may share.
var (
	SignInsByClient  = Rate{30, 2 * time.Second}         // Attempts to sign in from one client.
	SignInsByHandle  = Rate{10, 30 * time.Second}        // Wrong passwords for one handle, from anywhere.
	SignUpsByClient  = Rate{30, time.Minute}             // Attempts to sign up from one client.
	TokensByClient   = Rate{300, 50 * time.Millisecond}  // Requests to the OAuth token endpoints from one client.
	RequestsByClient = Rate{2_000, 2 * time.Millisecond} // Requests of any kind from one client.
	RequestsByMember = Rate{1_000, 5 * time.Millisecond} // Requests with one session or token.
)

// Requests at once. Past a client's limit the answer is 429, and past a server's 503,
// both with Retry-After. An upload is any body longer than 64 KB.
const (
	OpenByClient      = 512             // Requests under way from one client.
	UploadsByClient   = 32              // Uploads among those.
	DownloadsByClient = 256             // Photos and videos on their way to one client.
	ExportsByClient   = 4               // Exports on their way to one client.
	Open              = 4_096           // Requests under way on one server.
	Uploads           = 256             // Uploads among those.
	Downloads         = 1_024           // Photos and videos on their way from one server.
	Exports           = 16              // Exports on their way from one server.
	Waiting           = 512             // Requests that wait to be worked on.
	WaitTime          = 2 * time.Second // How long one of them waits.
)

// Text. Lengths count characters.
const (
	TextLength     = 20_000 // A post, comment, note or profile field.
	NameLength     = 100    // The name of a member, group, token, app or place.
	HandleLength   = 64     // A handle.
	PasswordLength = 1_000  // A password.
	SearchLength   = 500    // A search.
	AltLength      = 1_500  // The description of a photo or video.
	ReasonLength   = 2_000  // The reason for a report.
)

// Members. A load is not held to the limits on friends and requests. Someone whom
// it takes past one keeps what they have, and can do everything but add to it.
const (
	Friends        = 50_000  // Friends of one member.
	FriendRequests = 20_000  // Friend requests that one member has sent, and that are open.
	Blocks         = 20_000  // People whom one member has blocked.
	Groups         = 63      // Groups of one member, besides `friends`.
	PersonalTokens = 100     // Personal tokens of one member.
	Invitations    = 200     // Open invitations.
	OpenReports    = 50      // Open reports by one member.
	ReportedBytes  = 2 << 30 // The copies of files that those reports hold.
)

// Posts.
const (
	TreeSize      = 200_000 // Comments, likes, tags and locations under one post.
	TreeDepth     = 2_500   // Replies, each to the one before.
	ChainLength   = 128     // Copies between an original and the last of them.
	Copies        = 100     // Copies of one original that one member has made.
	UnreadFromOne = 500     // Notifications of one member's doings, among another's newest unread ones. Past it, only a tag is announced.
	UnreadCounted = 1_000   // How many of the newest those are counted among.
	Page          = 100     // Items in a page of a list.
	ThreadPage    = 10_000  // Items in a page of a thread.
)

// Exports.
const (
	ExportXMLBytes = 16 << 20 // The posts and replies in one XML file, roughly. Past it the wall goes on in another file.
)

// Location rules. A rule that is passed on counts against whoever passes it on, and nobody else.
const (
	PrecisionRules  = 200 // Rules of one member for their own locations.
	Delegations     = 100 // Rules that one member has passed on.
	DelegationDepth = 3   // Times that a rule is passed on, each from the one before.
)

// Collections. No contributor can use up the room of a collection's owner.
const (
	Collections          = 200   // Collections of one member.
	CollectionRights     = 200   // People who are given a right on one collection by name.
	Contributors         = 50    // People besides its owner who have rules in one collection.
	RulesInCollection    = 20    // Rules of one member in one collection.
	RulesInAnyCollection = 1_000 // Rules of one member in all collections together.
)

// The rules of collections. A step is a fact that the viewer may use, or a match of some of a
// rule's atoms. A rule that runs out of steps or rounds is left out, and the others go on.
const (
	RuleLength        = 2_000      // Characters in a rule.
	RuleAtoms         = 16         // Atoms in its body.
	RuleSteps         = 1_000_000  // Steps of one rule. A whole reading has four times as many, half of them reserved in equal parts for the owners, their collections and the contributors.
	RuleRounds        = 250        // Times that a reading goes back for more facts, as it does for each turn of a recursion.
	SnapshotAtomSteps = 8          // Steps that each atom of a derivation costs besides when a snapshot is taken.
	SnapshotPeople    = 2_000_000  // Names in its distinct sets of readers, or friendships read to find them. Each rule has the same part of this and the next as of the steps.
	SnapshotDecisions = 20_000_000 // Decisions that it takes to find those sets.
	SnapshotBytes     = 32 << 20   // The snapshots that one reading loads, each rounded up to a power of two and to at least 16 KiB. Past it, the largest and the last needed are left out.
)

// Photos and videos. A file is measured before it is decoded.
const (
	PhotoBytes    = 32 << 20         // A photo.
	PhotoPixels   = 52_000_000       // Pixels in a photo.
	PhotoSide     = 20_000           // Pixels along one side of a photo.
	Scans         = 64               // Scans in a JPEG. Each costs a pass over the whole picture, however few bytes it has.
	Frames        = 5_000            // Frames of an animation.
	VideoBytes    = 256 << 20        // A video.
	VideoPixels   = 4096 * 2304      // Pixels in one frame of a video.
	VideoTime     = 10 * time.Minute // The time to convert a video.
	Photos        = 10               // Photos in one post.
	Arriving      = Photos           // Files that one member is sending to one server at once.
	Unposted      = 100              // Files that one member has uploaded and not yet posted. Each of their apps has as many.
	UnpostedBytes = 1 << 30          // Those files together.
	PostedBytes   = 50 << 30         // The files that one member has posted on one wall.
)

// GraphQL. The text and the variables are measured before they are parsed, and the
// rest before anything is read, except for the last three. The text given
// to `disclosure` is held to them too.
const (
	QueryBytes  = 256 << 10 // The text of a query.
	QueryTokens = 15_000    // Tokens in that text, and values in the request's JSON.
	Nesting     = 64        // Brackets of any kind that are open at once, in the text or in the request's JSON.
	KeyLength   = 128       // Characters in an alias or another name.
	Expansion   = 50_000    // Selections and values, with each fragment written out wherever it is spread.
	Depth       = 20        // Fields on a path from the root.
	Fields      = 2_000     // Fields in an operation.
	Aliases     = 200       // Aliases in an operation.
	ListItems   = 1_000     // Items in one list of an argument.
	Cost        = 500_000   // The [cost](#the-cost-of-a-query) of an operation.

	Rows      = 300_000          // [Rows](#rows) that an operation may be sure to read.
	TextBytes = 32 << 20         // Members' text in one answer.
	QueryTime = 30 * time.Second // The time to answer.
)

// The cost of a query. It is the number of values that the answer would hold if every page
// were full, and these for the work of finding them, once for each place in that answer.
// `{ me { friends(first: 100) { nodes { posts(first: 10) { nodes { id text } } } } } }`
// costs about 103,000.
const (
	DependentsCost  = 5      // `comments`, `likes`, `tags`, `locations` or `thread`.
	FriendsCost     = 100    // `friends`.
	WallCost        = 1_000  // `posts`, and as much again for its `totalCount`.
	ListCost        = 4_000  // Any other list, such as `feed` or `search`, and as much again for a `totalCount`.
	WhereaboutsCost = 20_000 // `whereabouts`, and as much again for its `totalCount`.
	DisclosureCost  = 20_000 // `disclosure`.
	CollectionCost  = 1_000  // `collections`, and a collection's `rules`, `rights`, `items`, `people`, `partial`, `takenAt` or `costlyRules`.
	EvaluationCost  = 20_000 // Each of those last five besides, but only once however many collections it is asked of.
)

// Apps.
const (
	Apps                 = 50      // Apps of one developer.
	DescriptionLength    = 1_000   // Characters in an app's description.
	RedirectURIs         = 10      // Redirect URIs of an app.
	URILength            = 2_000   // Characters in one of them.
	OperationsLength     = 100_000 // Characters in the operations that an app registers.
	RegisteredOperations = 100     // Those operations.
	RegisteredFields     = 4_000   // The fields in all of them.
	Sides                = 16      // Sides of a wall between an app's scopes.
	StateLength          = 2_000   // Bytes in the `state` of an authorization request.
	NonceLength          = 500     // Bytes in its `nonce`.
	Authorizations       = 50      // Authorizations of one app by one member. Past it, the oldest makes room.
	AccessTokens         = 50      // Live access tokens of one authorization. Past it, the oldest makes room.
	CrowdPosts           = 200     // The newest posts of a member, and as many of their friends, under which k is counted for a grant.
	CrowdRows            = 50_000  // Rows read for each of those two counts, and up to a quarter more.
)

// Concealment in documents. These are for `lamplight conceal` and its library. Past one
// of the last four, a query is refused as too costly, or coherence is not confirmed.
const (
	DocumentBytes    = 256 << 20   // An XML document.
	DocumentElements = 5_000_000   // Its elements and attributes.
	DocumentDepth    = 1_000       // Elements that are open at once.
	ConcealRules     = 1_000       // Rules in a file.
	ConcealSources   = 64          // Different paths after `for` among them.
	XPathBytes       = 8 << 10     // A rule or a query.
	XPathNesting     = 32          // Brackets that are open at once in it.
	SchemaNames      = 2_000       // Names in a schema.
	ConcealSteps     = 500_000_000 // Elements visited to evaluate a rule or a query, or to search a query's expansions.
	ConcealEdges     = 16          // Concealed edges whose every combination is tried, for a query with `not` that nothing cheaper decides.
	AnswerBytes      = 256 << 20   // The values in an answer.
	SchemaCases      = 2_000_000   // Cases tried for coherence against a schema.
)
