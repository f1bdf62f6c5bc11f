// Package audience puts labels into plain words, and reads them from forms.
package audience

import (
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// Subject is what a label is on. The same label reaches different people on each.
type Subject int

// The subjects.
const (
	Post Subject = iota
	Copy
	Comment
	Reply
	Like
	Tag
	Location
	// Field is a profile's field or picture.
	Field
)

// subjects holds what each subject is called, and the type of a new one.
var subjects = [...]struct {
	noun string
	kind labels.Type
}{
	Post:     {"post", labels.Text},
	Copy:     {"shared post", labels.Text},
	Comment:  {"comment", labels.Comment},
	Reply:    {"reply", labels.Comment},
	Like:     {"like", labels.Like},
	Tag:      {"tag", labels.Tag},
	Location: {"place", labels.Location},
	Field:    {"profile field", labels.Text},
}

// SubjectOf returns the subject of a label that is on an object.
func SubjectOf(l osn.Labelled) Subject {
	for _, s := range []Subject{Comment, Like, Tag, Location} {
		if subjects[s].kind == l.Type {
			return s
		}
	}
	if l.IsCopy {
		return Copy
	}
	return Post
}

// String returns the noun for the subject.
func (s Subject) String() string { return subjects[s].noun }

// underParent reports whether readers must also see something above.
func (s Subject) underParent() bool { return !subjects[s].kind.IsPost() }

// Summary says whom a label admits, for its owner's eyes.
type Summary struct {
	Icon string
	// Who holds one phrase, or the names of the groups.
	Who []string
	// Trust is the level that a friend needs, or empty if the lowest will do.
	Trust string
	// AtMost says that another label may admit fewer.
	AtMost bool
}

var levelNames = map[labels.Level]string{
	labels.Unclassified: "public",
	labels.VeryLow:      "very low",
	labels.Low:          "low",
	labels.Medium:       "medium",
	labels.High:         "high",
	labels.VeryHigh:     "very high",
}

// Describe sums up an audience. Nil, which is what all but the owner get, stays nil.
func Describe(subject Subject, a *osn.Audience) *Summary {
	switch {
	case a == nil:
		return nil
	case a.Level == labels.Unclassified:
		open := openPreset(subject)
		return &Summary{Icon: open.Icon, Who: []string{open.Name}, AtMost: subject == Copy}
	case len(a.Groups) == 0:
		return &Summary{Icon: onlyMe.Icon, Who: []string{onlyMe.Name}}
	}
	s := &Summary{Icon: friends.Icon, AtMost: subject != Post && subject != Field}
	for _, group := range a.Groups {
		s.Who = append(s.Who, groupName(group))
	}
	if a.Level > friends.audience.Level {
		s.Trust = levelNames[a.Level]
	}
	return s
}

func groupName(group string) string {
	if group == osn.FriendsGroup {
		return friends.Name
	}
	return group
}
