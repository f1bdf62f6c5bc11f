package disclosure

import (
	"slices"
	"sync"

	"github.com/lamplight/lamplight/apppermissions"
)

// A relation is a table of what an app could see or do, with the words that
// describe a view of it to a member. No such table is stored.
type relation struct {
	name string
	// lead opens the description. A column's name in braces stands for the
	// words of the value to which the view fixes it.
	lead    string
	columns []column
}

type column struct {
	name, words string
	// remark is a sentence to add where a view exposes the column.
	remark string
	key    bool
	// values lists all that an enumerated column can hold. The analysis tracks
	// these along a path, and views select on those that are in the key.
	values []value
	// anyValue stands in the lead where the view does not fix the column.
	anyValue string
}

type value struct{ text, words string }

// The values of the columns that say whose a row is.
const (
	me     = "ME"
	friend = "FRIEND"
	other  = "OTHER"
)

// Remarks on columns.
const (
	showsFriends  = "This shows who your friends are."
	showsOriginal = "A shared post shows the original's content, whoever owns that."
	byID          = "People are given by id, not by name."
	coarsened     = "No place is more exact than its owner allows you and this app."
	showsRules    = "A collection is filled by rules, so what it holds can show who is tagged in a post, who liked or commented on it, " +
		"and who is whose friend or in which group, even if you grant none of those."
)

// relations are listed as the scope reference shows them. Those that can be
// read have a key, so that several views can cover one row between them.
var relations = []relation{
	{"User", "Read this about {whose}:", []column{
		{name: "id", words: "the id", key: true},
		{
			name: "whose", words: "whether that is you or a friend", remark: showsFriends, key: true,
			values:   []value{{me, "you"}, {friend, "each of your friends"}, {other, "each member who is not your friend"}},
			anyValue: "any member",
		},
		{name: "handle", words: "the handle"},
		{name: "name", words: "the name"},
		{name: "about", words: "the introduction"},
		{name: "birthday", words: "the birthday"},
		{name: "age", words: "the age"},
		{name: "gender", words: "the gender"},
		{name: "region", words: "the region"},
		{name: "languages", words: "the languages"},
		{name: "hobbies", words: "the hobbies"},
		{name: "education", words: "the education"},
		{name: "work", words: "the work"},
		{name: "relationship", words: "the relationship status"},
		{name: "friends", words: "who their friends are", remark: byID},
		// A ceiling can close the caller's own list, and they have friends all the same.
		{name: "listOpen", words: "whether your friend list is within the app's ceiling"},
	}},
	{"Post", "Read this of each {type} on {whose}:", []column{
		{name: "id", words: "the id", key: true},
		{
			name: "whose", words: "whether the wall is yours or a friend's", remark: showsFriends, key: true,
			values:   []value{{me, "your wall"}, {friend, "a friend's wall"}, {other, "a stranger's wall"}},
			anyValue: "anyone's wall",
		},
		{
			name: "type", words: "the type", key: true,
			values:   []value{{"TEXT", "text post"}, {"PHOTO", "photo post"}, {"VIDEO", "video post"}, {"FRIEND_POST", "post by a friend of the owner"}},
			anyValue: "post",
		},
		{name: "owner", words: "whose wall it is on", remark: byID},
		{name: "author", words: "who wrote it"},
		createdAt,
		{name: "text", words: "the text", remark: showsOriginal},
		{name: "media", words: "the photos or video", remark: showsOriginal},
		{name: "note", words: "the sharer's note"},
		{name: "copyOf", words: "which post it was shared from"},
		{name: "originalOwner", words: "who owns the original"},
		{name: "shareLevel", words: "the lowest level at which you may share it"},
	}},
	dependent("Comment", "comment", "who wrote it", column{name: "text", words: "the text"}),
	dependent("Like", "like", "who gave it"),
	dependent("Tag", "tag", "who is tagged", column{name: "author", words: "who added it"}),
	dependent("Location", "location", "who was there", slices.Concat([]column{
		{name: "at", words: "when they were there"},
		{name: "precision", words: "how exactly it is shown"},
	}, place)...),
	// These have no row in Location, and no id. Their key is the random number that orders those of one day.
	{"UnnamedLocation", "Read this of each location that a friend shows you without their name:", slices.Concat([]column{
		{name: "tie", key: true},
		{name: "day", words: "the day"},
	}, place)},
	// What a collection holds is a column, and no join of the relations above, since an app never knows its rules.
	{"Collection", "Read this of each collection of {whose}:", []column{
		{name: "id", words: "the id", key: true},
		{
			name: "whose", words: "whether it is yours or a friend's", remark: showsFriends, key: true,
			values:   []value{{me, "yours"}, {friend, "a friend's"}, {other, "a stranger's"}},
			anyValue: "anyone's",
		},
		{name: "owner", words: "who owns it", remark: byID},
		{name: "name", words: "the name"},
		{name: "createdAt", words: "when it was made"},
		{name: "snapshot", words: "whether it is a snapshot"},
		{name: "takenAt", words: "when that was taken"},
		{name: "items", words: "which posts it holds", remark: showsRules},
		{name: "people", words: "which people it holds", remark: showsRules},
		{name: "partial", words: "whether some may be missing"},
	}},
	{"Notification", "Read this of each of your notifications about posts, comments, likes and tags:", []column{
		{name: "id", words: "the id", key: true},
		{name: "event", words: "what happened"},
		{name: "actor", words: "who did it", remark: byID},
		{name: "object", words: "the id of what they made"},
		createdAt,
		{name: "unread", words: "whether you have seen it"},
	}},

	{"Label", "Read this of the audience of each of your objects:", []column{
		{name: "object", words: "the object's id", key: true},
		{name: "level", words: "the level"},
		{name: "groups", words: "the groups"},
		{name: "shareable", words: "whether it may be shared"},
	}},
	{"Clearance", "Read this of the clearance that you gave each friend:", []column{
		{name: "friend", words: "the friend's id", key: true},
		{name: "level", words: "the level"},
		{name: "types", words: "the types"},
		{name: "groups", words: "the groups"},
	}},
	{"Group", "Read this of each of your groups:", []column{{name: "name", words: "the name", key: true}}},
	{"Request", "Read this of each friend request {direction}:", []column{
		{name: "person", words: "the other person's id", key: true},
		{
			name: "direction", words: "who asked whom", key: true,
			values: []value{{"RECEIVED", "to you"}, {"SENT", "from you"}}, anyValue: "to you or from you",
		},
	}},
	// Those who are blocked have no row in User.
	{"Block", "Read this about each person whom you have blocked:", []column{
		{name: "person", words: "the id", key: true},
		{name: "handle", words: "the handle"},
		{name: "name", words: "the name"},
	}},
	{"Settings", "Read this of your settings:", []column{
		{name: "user", words: "your id", key: true},
		{name: "defaultClearance", words: "the clearance of new friends"},
		{name: "wallWriters", words: "who may write on your wall"},
		{name: "friendListAudience", words: "who sees your friend list"},
		{name: "appCeiling", words: "the highest level that other people's apps read"},
	}},

	// A row of these is one call of a mutation, with a column for each argument.
	{"NewPost", "Post on your wall, choosing", []column{newID, newText, newMedia, newAudience, newShareable}},
	{"NewWallPost", "Post in your name on a friend's wall, choosing", []column{
		newID, {name: "user", words: "the friend"}, newText, newMedia, newAtLeast,
	}},
	{"NewComment", "Comment in your name on anything that the app may see, choosing", []column{newID, newOn, newText, newAudience}},
	{"NewLike", "Like in your name anything that the app may see, choosing", []column{newID, newOn, newAudience}},
	{"NewTag", "Tag you or a friend in anything that the app may see, choosing", []column{
		newID, newOn, {name: "user", words: "the person"}, newAtLeast,
	}},
	{"NewLocation", "Add a location to your posts and comments, choosing", []column{
		newID, newOn, {name: "place", words: "the place"}, newAudience,
	}},
	{"NewCopy", "Share posts to your wall, where they count as your posts, choosing", []column{
		newID, {name: "object", words: "the post to share"}, {name: "note", words: "the note"}, newAudience, newShareable,
	}},
	{"Edit", "Rewrite any post, note or comment that you wrote and the app may see, choosing", []column{
		{name: "object", words: "what to rewrite"}, newText,
	}},
	{"Deletion", "Delete anything that the app may see and that is yours, by you or under your posts, choosing", []column{
		{name: "id", words: "what to delete", remark: "Replies and shared copies go with it."},
	}},
}

var (
	createdAt = column{name: "createdAt", words: "the time"}

	place = []column{
		{name: "country", words: "the country", remark: coarsened},
		{name: "city", words: "the city", remark: coarsened},
		{name: "venue", words: "the venue", remark: coarsened},
		{name: "latitude", words: "the latitude", remark: coarsened},
		{name: "longitude", words: "the longitude", remark: coarsened},
	}

	newID        = column{name: "id", remark: "The app learns the new id."}
	newOn        = column{name: "on", words: "the post or comment"}
	newText      = column{name: "text", words: "the text"}
	newMedia     = column{name: "media", words: "the photos or video"}
	newAudience  = column{name: "audience", words: "the audience"}
	newAtLeast   = column{name: "atLeast", words: "the lowest level"}
	newShareable = column{name: "shareable", words: "whether it may be shared", values: []value{{text: "true"}, {text: "false"}}}
)

// dependent returns the relation of one type of object that hangs under posts.
func dependent(name, noun, owner string, content ...column) relation {
	return relation{name, "Read this of each " + noun + " anywhere under {under}:", slices.Concat([]column{
		{name: "id", words: "the id", key: true},
		{
			name: "under", words: "whether the post is yours or a friend's", key: true,
			values:   []value{{me, "your posts"}, {friend, "your friends' posts"}, {other, "strangers' posts"}},
			anyValue: "anyone's posts",
		},
		{name: "parent", words: "which post or comment it hangs under"},
		{name: "owner", words: owner, remark: byID},
		{name: "whose", words: "whether that is you or a friend", remark: showsFriends, values: []value{{text: me}, {text: friend}, {text: other}}},
		{name: "createdAt", words: "when it was added"},
	}, content)}
}

// datalog returns the relations as the labeler knows them.
var datalog = sync.OnceValues(func() (*apppermissions.Schema, error) {
	declared := make([]apppermissions.Relation, len(relations))
	for i, r := range relations {
		declared[i].Name = r.name
		for _, c := range r.columns {
			plain := apppermissions.Column{Name: c.name, Key: c.key}
			for _, v := range c.values {
				plain.Values = append(plain.Values, v.text)
			}
			declared[i].Columns = append(declared[i].Columns, plain)
		}
	}
	return apppermissions.NewSchema(declared...)
})

// relationNamed takes a name that the labeler has accepted.
func relationNamed(name string) *relation {
	return &relations[slices.IndexFunc(relations, func(r relation) bool { return r.name == name })]
}

// index returns the position of a column, or -1.
func (r *relation) index(name string) int {
	return slices.IndexFunc(r.columns, func(c column) bool { return c.name == name })
}

// index returns the position of an enumerated value, or -1.
func (c column) index(text string) int {
	return slices.IndexFunc(c.values, func(v value) bool { return v.text == text })
}
