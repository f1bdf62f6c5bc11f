package export

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

// object is something that the member owns or wrote.
type object struct {
	ID        uuid.UUID `json:"id"`
	Type      string    `json:"type"`
	CreatedAt time.Time `json:"createdAt"`
	// Text is its own. On a copy that is the note.
	Text  string `json:"text"`
	Place *place `json:"place,omitempty"`
	Files []file `json:"media"`
	// Audience is missing on what another member owns.
	Audience *label `json:"audience,omitempty"`
	// Visible says that the member can still see it. Only then is the rest set.
	Visible    bool      `json:"visible"`
	Parent     uuid.UUID `json:"parent,omitzero"`
	Shareable  bool      `json:"shareable,omitempty"`
	IsCopy     bool      `json:"isCopy,omitempty"`
	SharedText string    `json:"sharedText,omitempty"`
	// Owner and Author are set where they are someone else.
	Owner  *person `json:"owner,omitempty"`
	Author *person `json:"author,omitempty"`
}

type place struct {
	Country   string    `json:"country,omitempty"`
	City      string    `json:"city,omitempty"`
	Venue     string    `json:"venue,omitempty"`
	Latitude  *float64  `json:"latitude,omitempty"`
	Longitude *float64  `json:"longitude,omitempty"`
	At        time.Time `json:"at"`
}

// Describe names the place in one line.
func (p *place) Describe() string { return (*osn.Place)(p).Describe() }

// part is one lot of objects, newest first.
type part struct {
	Number  int
	Objects []object
	// Next is the number of the part that follows, or 0.
	Next int
}

// writeContent returns how many parts it wrote, which is at least one.
func (a archive) writeContent(ctx context.Context) (int, error) {
	for number, after := 1, ""; ; number++ {
		var p part
		start := after
		viewer, err := a.read(ctx, func(ctx context.Context, snap *osn.Snapshot, me osn.Account) error {
			p = part{Number: number}
			list, err := snap.OwnObjects(ctx, osn.Page{First: pageSize, After: start})
			if err != nil {
				return err
			}
			if after = list.Cursor; list.More {
				p.Next = number + 1
			}
			p.Objects, err = loadObjects(ctx, snap, me.ID, list.Items)
			return err
		})
		if err == nil {
			err = a.writePart(ctx, viewer, p)
		}
		if err != nil || p.Next == 0 {
			return number, err
		}
	}
}

func (a archive) writePart(ctx context.Context, v osn.Viewer, p part) error {
	if err := addJSON(a, fmt.Sprintf("content/%d.json", p.Number), p.Objects); err != nil {
		return err
	}
	for _, o := range p.Objects {
		for _, f := range o.Files {
			if err := a.addFile(ctx, v, f); err != nil {
				return err
			}
		}
	}
	return addPage(a, fmt.Sprintf("content/%d.html", p.Number), "part", p)
}

func loadObjects(ctx context.Context, snap *osn.Snapshot, me uuid.UUID, own []osn.OwnObject) ([]object, error) {
	audiences, err := snap.OwnAudiences(ctx, own)
	if err != nil {
		return nil, err
	}
	media, err := snap.OwnMedia(ctx, own)
	if err != nil {
		return nil, err
	}
	var (
		objects = make([]object, len(own))
		visible []osn.Object
		records []*object
	)
	for i, o := range own {
		objects[i] = object{
			ID: o.ID, Type: o.Type.String(), CreatedAt: o.CreatedAt, Text: o.Text, Place: (*place)(o.Place),
			Files: mapped(media[i], fileOf), Audience: audienceOf(audiences[i]),
		}
		if o.Object != nil {
			visible, records = append(visible, *o.Object), append(records, &objects[i])
		}
	}
	return objects, addSurroundings(ctx, snap, me, visible, records)
}

// addSurroundings fills in each record with what only a visible object tells.
func addSurroundings(ctx context.Context, snap *osn.Snapshot, me uuid.UUID, visible []osn.Object, records []*object) error {
	owners, err := snap.Owners(ctx, visible)
	if err != nil {
		return err
	}
	authors, err := snap.Authors(ctx, visible)
	if err != nil {
		return err
	}
	other := func(m *osn.Member) *person {
		switch {
		case m == nil:
			return &person{Name: "Someone"}
		case m.ID == me:
			return nil
		}
		return new(personOf(*m))
	}
	for i, o := range visible {
		r := records[i]
		r.Visible, r.Parent, r.Shareable, r.IsCopy = true, o.ParentID, o.Shareable, o.IsCopy
		r.Owner, r.Author = other(owners[i]), other(authors[i])
		if o.IsCopy {
			r.SharedText = o.Text
		}
	}
	return nil
}
