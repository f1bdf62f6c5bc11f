package ui

import "strings"

// Section is an entry of the navigation.
type Section struct {
	Name, Icon, Path string
	// Current is its aria-current: "page" on its own page, "true" on one below it, or empty.
	Current string

	// below are the starts of the addresses of the pages below it.
	below []string
}

var sections = []Section{
	{Name: "Home", Icon: "home", Path: "/", below: []string{"/posts"}},
	{Name: "Apps", Icon: "apps", Path: "/apps", below: []string{"/apps/"}},
	{Name: "Settings", Icon: "sliders", Path: "/settings", below: []string{"/settings/"}},
	{Name: "Developers", Icon: "code", Path: "/developers", below: []string{"/developers/", "/explorer"}},
}

// Navigation lists the site's sections, and marks the one that the page is in.
func (f Frame) Navigation() []Section {
	marked := make([]Section, len(sections))
	for i, section := range sections {
		for _, start := range section.below {
			if strings.HasPrefix(f.Path, start) {
				section.Current = "true"
			}
		}
		if f.Path == section.Path {
			section.Current = "page"
		}
		marked[i] = section
	}
	return marked
}
