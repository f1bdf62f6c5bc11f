package osn

import (
	"cmp"
	"context"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Complaint is what a member says of an object that they report.
type Complaint struct {
	// Reason may be empty.
	Reason string
	// Seen, unless empty, is the [Object.Fingerprint] of what they were shown. If
	// the object has been edited since, the report is refused, so that it never
	// holds anything else.
	Seen string
}

// Fingerprint changes whenever the object's text or note does.
func (o Object) Fingerprint() string {
	return hex.EncodeToString(hashSecret(o.Text + "\x00" + o.Note))
}

// Report puts before the admins a copy of an object that the viewer can see, with
// its files but nothing above or below it. The copy stays as it is, whatever becomes
// of the object, unless the account of its author, or its original's, is deleted.
// Making the same report again changes nothing.
func (s *Service) Report(ctx context.Context, v Viewer, id uuid.UUID, complaint Complaint) error {
	if err := cmp.Or(v.inPerson(), checkText("reason", complaint.Reason, limits.ReasonLength)); err != nil {
		return err
	}
	return s.change(ctx, v, func(c *change) error {
		n, err := c.lockObject(ctx, id)
		if err != nil {
			return err
		}
		seen, err := only(c.show(ctx, n))
		if err != nil {
			return err
		}
		if complaint.Seen != "" && complaint.Seen != seen.Fingerprint() {
			return denied("this was edited after you opened it; read it as it is now, and send the report again if it still applies")
		}
		report := reportOn(n, seen)
		report.Reporter, report.Reason = c.me.ID, strings.TrimSpace(complaint.Reason)

		var open []store.Report
		c.tx.ReportsBy(c.me.ID, func(r store.Report) { open = append(open, r) })
		if err := c.tx.Flush(ctx); err != nil || slices.ContainsFunc(open, func(r store.Report) bool {
			return r.Object == id && r.Reason == report.Reason && r.Body == report.Body && r.Note == report.Note
		}) {
			return err
		}
		if len(open) >= limits.OpenReports {
			return pastLimit("you have %d reports that wait for an admin, which is the most there can be", limits.OpenReports)
		}
		c.tx.InsertReport(report)
		return c.keepFiles(ctx, report.PublicID, n, open)
	})
}

func reportOn(n *node, seen Object) store.Report {
	r := store.Report{
		Position: store.Position{PublicID: uuid.New()},
		Object:   seen.ID, Type: seen.Type, WrittenAt: seen.CreatedAt, Author: n.Author, Body: seen.Text, Note: seen.Note,
	}
	if n.Owner != n.Author {
		r.Owner = n.Owner
	}
	if n.source != nil {
		r.Original, r.OriginalAuthor = n.original().PublicID, n.original().Author
	}
	if seen.Place != nil {
		r.Body = seen.Place.Name()
	}
	return r
}

// Name returns the place's venue, city and country in one line, as a report holds them.
func (p *Place) Name() string { return joinParts(p.Venue, p.City, p.Country) }

// Describe returns [Place.Name] with the coordinates.
func (p *Place) Describe() string {
	if p.Latitude == nil || p.Longitude == nil {
		return p.Name()
	}
	return joinParts(p.Name(), fmt.Sprintf("%g, %g", *p.Latitude, *p.Longitude))
}

func joinParts(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}
