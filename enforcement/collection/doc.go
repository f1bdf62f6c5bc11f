// Package collection is the language of collections, and its evaluator. It
// follows "Collaborative Access Control in WebdamLog" (Moffitt, Stoyanovich,
// Abiteboul and Miklau, SIGMOD 2015): positive Datalog whose relations live at
// peers, where an item is read by those who may read all that one of its
// derivations rests on.
//
//	album@sue($p) :- friend@alice($f), photo@$f($p), tag@$f($p, alice), tag@$f($p, bob)
//
// [Parse] reads a rule and [Rule.Bind] checks it. An [Evaluator] finds what
// collections hold for one viewer. It does no I/O, and decides no access
// itself: it asks a [Source] for facts under a [Demand], which says who must
// be able to read them. So a fact that the viewer may not use never reaches
// the evaluator, and cannot change an answer, a derivation or a limit.
//
// Evaluation is semi-naive, and all rules advance together. The calls to the
// source grow with the length of the rules and the turns of a recursion, and
// not with the number of peers.
package collection
