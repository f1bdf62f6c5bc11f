package preview

import (
	"encoding/json"
	"regexp"
	"strings"
	"time"
)

// Value is part of an answer, as a person reads it. It is a text, a record or a list.
type Value struct {
	Text    string
	Entries []Entry
	Items   []Value
	// More says that a list goes on.
	More bool
}

// Entry is a named part of a record.
type Entry struct {
	Label string
	Value
}

// Empty reports whether there is nothing to show.
func (v Value) Empty() bool { return v.Text == "" && v.Entries == nil && v.Items == nil }

var (
	labels = map[string]string{
		"me": "you", "user": "member", "object": "post or comment", "feed": "friends’ posts", "totalCount": "how many",
		"createdAt": "time", "about": "introduction", "copyOf": "shared from", "parent": "under", "url": "file",
		"partial": "some are missing",
	}
	capital = regexp.MustCompile(`[A-Z]`)
)

func label(name string) string {
	if label, ok := labels[name]; ok {
		return label
	}
	return strings.ToLower(capital.ReplaceAllString(name, " $0"))
}

// read returns the answer to a field, without the parts that are null or empty.
func read(f field, answer json.RawMessage) Value {
	var (
		list   []json.RawMessage
		record map[string]json.RawMessage
		text   string
	)
	switch {
	case json.Unmarshal(answer, &list) == nil: // or null
		var v Value
		for _, item := range list {
			if item := read(f, item); !item.Empty() {
				v.Items = append(v.Items, item)
			}
		}
		return v
	case json.Unmarshal(answer, &record) == nil:
		return readRecord(f, record)
	case json.Unmarshal(answer, &text) != nil:
		return Value{Text: string(answer)}
	}
	if at, err := time.Parse(time.RFC3339, text); err == nil && (f.name == "createdAt" || f.name == "at") {
		text = at.UTC().Format("2 January 2006, 15:04 UTC")
	}
	return Value{Text: text}
}

// readRecord leaves out the wrapping of a list, and of a person known only by name.
func readRecord(f field, record map[string]json.RawMessage) Value {
	var v Value
	for i, part := range f.fields {
		switch value := read(part, record[key(i)]); {
		case value.Empty(), part.name == "pageInfo", part.name == "totalCount" && value.Text == "0", part.name == "partial" && value.Text == "false":
		case part.name == "nodes":
			var page struct{ HasNextPage bool }
			v.Items, v.More = value.Items, json.Unmarshal(record["more"], &page) == nil && page.HasNextPage
		case part.name == "name" && len(f.fields) == 1 && f.name != "me":
			return value
		default:
			v.Entries = append(v.Entries, Entry{label(part.name), value})
		}
	}
	return v
}

// unwrapped drops the outer records that hold nothing but the next one.
func (v Value) unwrapped() Value {
	for len(v.Entries) == 1 && v.Items == nil && v.Entries[0].Text == "" {
		v = v.Entries[0].Value
	}
	return v
}
