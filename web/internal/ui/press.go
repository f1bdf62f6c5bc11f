package ui

import (
	"bytes"
	"cmp"
	"html/template"
	"runtime"
	"time"
)

// press renders one kind of page. A template sees only the value that it is given,
// yet any time, however deep in a page, must show in the reader's zone. So each
// rendering borrows a plate: a copy of the templates whose functions know that zone.
type press struct {
	// master is never executed, since it could not be copied afterwards.
	master *template.Template
	idle   chan *plate
}

type plate struct {
	templates *template.Template
	zone      *time.Location
}

func newPress(master *template.Template) *press {
	return &press{master: master, idle: make(chan *plate, runtime.GOMAXPROCS(0))}
}

func (p *plate) funcs() template.FuncMap {
	return template.FuncMap{
		"local": func(t time.Time) time.Time { return t.In(p.zone) },
		"zone":  func() string { return p.zone.String() },
		"ago":   func(t time.Time) string { return ago(t.In(p.zone), time.Now()) },
	}
}

func (p *press) print(part string, page Page) ([]byte, error) {
	borrowed, err := p.borrow()
	if err != nil {
		return nil, err
	}
	borrowed.zone = cmp.Or(page.frame().Zone, time.UTC)
	var html bytes.Buffer
	err = borrowed.templates.ExecuteTemplate(&html, part, page)
	select {
	case p.idle <- borrowed:
	default:
	}
	return html.Bytes(), err
}

func (p *press) borrow() (*plate, error) {
	select {
	case idle := <-p.idle:
		return idle, nil
	default:
	}
	templates, err := p.master.Clone()
	if err != nil {
		return nil, err
	}
	fresh := &plate{}
	fresh.templates = templates.Funcs(fresh.funcs())
	return fresh, nil
}
