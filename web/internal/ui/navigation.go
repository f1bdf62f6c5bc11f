package ui

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lamplight/lamplight/osn"
)

// Section is an entry of the navigation.
type Section struct {
	Name, Icon, Path string
	// Badge is a count to show beside it, or empty.
	Badge string
	// Current is its aria-current: "page" on its own page, "true" on one below it, or empty.
	Current string

	// also are the addresses of its pages that are not below Path.
	also []string
}

// Navigation lists the everyday sections, and marks the one that the page is in.
func (f Frame) Navigation() []Section {
	return f.marked([]Section{
		{Name: "Home", Icon: "home", Path: "/", also: []string{"/posts"}},
		{Name: "Friends", Icon: "people", Path: "/friends"},
		{Name: "Places", Icon: "place", Path: "/whereabouts", also: []string{"/locations"}},
		{Name: "Collections", Icon: "album", Path: "/collections"},
		{Name: "Notifications", Icon: "bell", Path: "/notifications", Badge: badge(f.Unread)},
		{Name: "Profile", Icon: "person", Path: f.Me.URL(), also: []string{"/profile"}},
	})
}

// Menu lists the other sections in the same way.
func (f Frame) Menu() []Section {
	menu := []Section{
		{Name: "Privacy", Icon: "lock", Path: "/privacy", also: []string{"/view-as"}},
		{Name: "My activity", Icon: "pen", Path: "/mine"},
		{Name: "Apps", Icon: "apps", Path: "/apps"},
		{Name: "Settings", Icon: "sliders", Path: "/settings"},
		{Name: "Account", Icon: "key", Path: "/account"},
		{Name: "Developers", Icon: "code", Path: "/developers", also: []string{"/explorer"}},
	}
	if f.Admin {
		menu = append(menu, Section{Name: "Admin", Icon: "shield", Path: "/admin"})
	}
	return f.marked(menu)
}

func (f Frame) marked(sections []Section) []Section {
	within := func(path string) bool { return strings.HasPrefix(f.Path+"/", path+"/") }
	for i, section := range sections {
		switch {
		case f.Path == section.Path:
			sections[i].Current = "page"
		case within(section.Path) || slices.ContainsFunc(section.also, within):
			sections[i].Current = "true"
		}
	}
	return sections
}

func badge(unread int) string {
	switch {
	case unread == 0:
		return ""
	case unread >= osn.MaxUnread:
		return strconv.Itoa(osn.MaxUnread-1) + "+"
	}
	return strconv.Itoa(unread)
}
