package export

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

// A document is one XML file of a wall. Each link that wall.rules conceals is
// told by nesting and by nothing else, and all the people, like all the posts,
// are siblings, so that any of them could hold what a rule conceals.
type document struct {
	XMLName xml.Name    `xml:"wall"`
	Owner   xmlOwner    `xml:"owner"`
	Posts   []*xmlPost  `xml:"posts>post"`
	People  []xmlPerson `xml:"people>person"`

	people map[uuid.UUID]*xmlPerson
}

type xmlName struct {
	Handle string `xml:"handle"`
	Name   text   `xml:"name"`
}

type xmlOwner struct {
	xmlName
	Profile []xmlField `xml:"profile>field"`
}

type xmlField struct {
	Kind  osn.ProfileField `xml:"kind"`
	Value text             `xml:"value"`
}

// xmlPerson does not say who is a friend, since anyone else is listed only for what they did.
type xmlPerson struct {
	xmlName
	Comments []xmlReply `xml:"comment"`
	Likes    []xmlReply `xml:"like"`
	Tags     []xmlReply `xml:"tag"`
	// Visits are the locations under their comments. Naming the comment would name its author.
	Visits []xmlPlace `xml:"visit"`
}

type xmlPost struct {
	ID         string     `xml:"id"`
	Type       string     `xml:"type"`
	CreatedAt  time.Time  `xml:"createdAt"`
	Author     string     `xml:"author,omitempty"`
	Text       text       `xml:"text,omitempty"`
	SharedText text       `xml:"sharedText,omitempty"`
	Media      []xmlMedia `xml:"media"`
	Locations  []xmlPlace `xml:"location"`
}

type xmlMedia struct {
	Alt text `xml:"alt,omitempty"`
}

// xmlReply is a comment, a like or a tag. A tag does not say who added it, for that is the person or their friend.
type xmlReply struct {
	ID        string    `xml:"id,omitempty"`
	Parent    string    `xml:"parent"`
	CreatedAt time.Time `xml:"createdAt"`
	Text      text      `xml:"text,omitempty"`
}

// xmlPlace has no time, which is most often that of what it hangs under.
type xmlPlace struct {
	Country   text     `xml:"country,omitempty"`
	City      text     `xml:"city,omitempty"`
	Venue     text     `xml:"venue,omitempty"`
	Latitude  *float64 `xml:"latitude"`
	Longitude *float64 `xml:"longitude"`
}

func newDocument(owner xmlOwner, everyone []osn.Member) *document {
	d := &document{Owner: owner, people: map[uuid.UUID]*xmlPerson{}}
	for _, m := range everyone {
		d.person(m)
	}
	return d
}

// person returns a member's element, and adds it if there is none.
func (d *document) person(m osn.Member) *xmlPerson {
	if d.people[m.ID] == nil {
		d.people[m.ID] = &xmlPerson{xmlName: xmlName{m.Handle, text(m.Name)}}
	}
	return d.people[m.ID]
}

// write lists people by handle. The order in which they were met would tell who answered first.
func (d *document) write(w io.Writer) error {
	d.People = nil
	for _, p := range d.people {
		d.People = append(d.People, *p)
	}
	slices.SortFunc(d.People, func(a, b xmlPerson) int { return cmp.Compare(a.Handle, b.Handle) })

	if _, err := io.WriteString(w, xml.Header); err != nil {
		return err
	}
	encoder := xml.NewEncoder(w)
	encoder.Indent("", "  ")
	if err := encoder.Encode(d); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n")
	return err
}

// text is a member's own words. If XML cannot hold them, the element says
// escaped="true", and has \uXXXX for each such character and each backslash.
type text string

// MarshalXML implements [xml.Marshaler].
func (t text) MarshalXML(e *xml.Encoder, start xml.StartElement) error {
	if !strings.ContainsFunc(string(t), outsideXML) {
		return e.EncodeElement(string(t), start)
	}
	var escaped strings.Builder
	for _, r := range t {
		if r == '\\' || outsideXML(r) {
			fmt.Fprintf(&escaped, `\u%04X`, r)
		} else {
			escaped.WriteRune(r)
		}
	}
	start.Attr = append(start.Attr, xml.Attr{Name: xml.Name{Local: "escaped"}, Value: "true"})
	return e.EncodeElement(escaped.String(), start)
}

// outsideXML reports whether XML 1.0 forbids a character, even as a reference.
func outsideXML(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}
