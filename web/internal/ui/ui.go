// Package ui holds the look of the pages: their templates, styles, scripts and images, all embedded.
//
// A page is a type in pages.go and a file in templates/pages, which defines "title"
// and "main" for templates/layout.html. What pages share is in templates/parts.
// The files in styles are served as one sheet, in the order of their names. The
// first holds every colour, size and font, and the others use only those.
package ui

import (
	"crypto/rand"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"path"
	"strings"
	"sync"

	"github.com/lamplight/lamplight/internal/limits"
)

//go:embed templates styles scripts images
var files embed.FS

// UI renders pages. It is safe for concurrent use.
type UI struct {
	pages  map[string]*press
	assets map[string]Asset
}

// Load parses the templates and gathers the assets, once for the whole process.
func Load() (*UI, error) { return loadOnce() }

var loadOnce = sync.OnceValues(func() (*UI, error) {
	assets, err := loadAssets()
	if err != nil {
		return nil, fmt.Errorf("load the assets: %w", err)
	}
	u := &UI{assets: assets, pages: map[string]*press{}}
	funcs := template.FuncMap{
		"asset":      u.assetURL,
		"count":      count,
		"excerpt":    excerpt,
		"separator":  separator,
		"random":     rand.Text,
		"nameLength": func() int { return limits.NameLength },
		"altLength":  func() int { return limits.AltLength },
	}
	shared, err := template.New("layout.html").Funcs(funcs).Funcs(new(plate).funcs()).
		ParseFS(files, "templates/layout.html", "templates/parts/*.html")
	if err != nil {
		return nil, fmt.Errorf("parse the templates: %w", err)
	}
	names, err := fs.Glob(files, "templates/pages/*.html")
	if err != nil {
		return nil, fmt.Errorf("list the templates: %w", err)
	}
	for _, name := range names {
		page, err := shared.Clone()
		if err == nil {
			page, err = page.ParseFS(files, name)
		}
		if err != nil {
			return nil, fmt.Errorf("parse the templates: %w", err)
		}
		u.pages[strings.TrimSuffix(path.Base(name), ".html")] = newPress(page)
	}
	return u, nil
})

// Render returns the HTML of a page.
func (u *UI) Render(page Page) ([]byte, error) { return u.RenderPart(page, "layout.html") }

// RenderPart returns the HTML of one template that a page uses, for a script to
// put in the place of an older copy.
func (u *UI) RenderPart(page Page, part string) ([]byte, error) {
	html, err := u.pages[page.template()].print(part, page)
	if err != nil {
		return nil, fmt.Errorf("render %s of the page %s: %w", part, page.template(), err)
	}
	return html, nil
}
