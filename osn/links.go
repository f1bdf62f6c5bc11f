package osn

import (
	"fmt"
	"strings"
)

// Link is a relationship that a [Grant] can conceal, while both of its ends stay readable.
type Link uint8

// The links. Their numbers are stored.
const (
	CommentAuthor Link = iota
	LikeAuthor
	LocationOwner
	TagPerson
)

var linkTexts = [...]struct{ name, words string }{
	CommentAuthor: {"comment-author", "who wrote which comment"},
	LikeAuthor:    {"like-author", "who gave which like"},
	LocationOwner: {"location-owner", "who was at which place"},
	TagPerson:     {"tag-person", "who is tagged where"},
}

// ParseLink is the inverse of [Link.String]. Its error is [BadInput], and names every link.
func ParseLink(name string) (Link, error) {
	for link, text := range linkTexts {
		if text.name == name {
			return Link(link), nil
		}
	}
	return 0, badInput("%s is no link; the links are %s", quote(name), AllLinks)
}

// String returns the link's name, such as "comment-author".
func (l Link) String() string {
	if !AllLinks.Has(l) {
		return fmt.Sprintf("Link(%d)", uint8(l))
	}
	return linkTexts[l].name
}

// Words says what the link tells, such as "who wrote which comment".
func (l Link) Words() string {
	if !AllLinks.Has(l) {
		return l.String()
	}
	return linkTexts[l].words
}

// Links is a set of links.
type Links uint8

// AllLinks holds every link.
const AllLinks Links = 1<<len(linkTexts) - 1

// LinksOf returns the set of these links.
func LinksOf(links ...Link) (set Links) {
	for _, link := range links {
		set |= 1 << link
	}
	return set
}

// Has reports whether the set holds link.
func (s Links) Has(link Link) bool { return s>>link&1 == 1 }

// List returns the links in the order of their constants.
func (s Links) List() []Link {
	var list []Link
	for link := range Link(len(linkTexts)) {
		if s.Has(link) {
			list = append(list, link)
		}
	}
	return list
}

// Names returns the names of the links. It is never nil.
func (s Links) Names() []string { return append([]string{}, mapped(s.List(), Link.String)...) }

// String returns the names of the links, separated by commas.
func (s Links) String() string { return strings.Join(s.Names(), ", ") }

func checkLinks(links Links) error {
	if links&^AllLinks != 0 {
		return badInput("only these links can be concealed: %s", AllLinks)
	}
	return nil
}
