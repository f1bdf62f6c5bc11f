package ui

import (
	"bytes"
	"fmt"
)

// RenderPart returns the HTML of one template that a page uses, for a script to
// put in the place of an older copy.
func (u *UI) RenderPart(page Page, part string) ([]byte, error) {
	var html bytes.Buffer
	if err := u.pages[page.template()].ExecuteTemplate(&html, part, page); err != nil {
		return nil, fmt.Errorf("render %s of the page %s: %w", part, page.template(), err)
	}
	return html.Bytes(), nil
}
