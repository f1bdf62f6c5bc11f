// Package ui holds the look of the pages: their templates, styles, scripts and images, all embedded.
//
// A page is a type in pages.go and a file in templates/pages, which defines "title"
// and "main" for templates/layout.html. What pages share is in templates/parts.
// The files in styles are served as one sheet, in the order of their names. The
// first holds every colour, size and font, and the others use only those.
package ui

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"path"
	"strings"
	"time"
)

//go:embed templates styles scripts images
var files embed.FS

// UI renders pages. It is safe for concurrent use.
type UI struct {
	pages  map[string]*template.Template
	assets map[string]Asset
}

// Load parses the templates and gathers the assets.
func Load() (*UI, error) {
	assets, err := loadAssets()
	if err != nil {
		return nil, fmt.Errorf("load the assets: %w", err)
	}
	u := &UI{assets: assets, pages: map[string]*template.Template{}}
	funcs := template.FuncMap{
		"asset":     u.assetURL,
		"ago":       func(t time.Time) string { return ago(t, time.Now()) },
		"count":     count,
		"excerpt":   excerpt,
		"separator": separator,
	}
	names, err := fs.Glob(files, "templates/pages/*.html")
	if err != nil {
		return nil, fmt.Errorf("list the templates: %w", err)
	}
	for _, name := range names {
		page, err := template.New("layout.html").Funcs(funcs).ParseFS(files, "templates/layout.html", "templates/parts/*.html", name)
		if err != nil {
			return nil, fmt.Errorf("parse the templates: %w", err)
		}
		u.pages[strings.TrimSuffix(path.Base(name), ".html")] = page
	}
	return u, nil
}

// Render returns the HTML of a page.
func (u *UI) Render(page Page) ([]byte, error) {
	var html bytes.Buffer
	if err := u.pages[page.template()].Execute(&html, page); err != nil {
		return nil, fmt.Errorf("render the page %s: %w", page.template(), err)
	}
	return html.Bytes(), nil
}
