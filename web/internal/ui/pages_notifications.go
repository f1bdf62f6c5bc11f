package ui

import "github.com/lamplight/lamplight/web/internal/view"

// Notifications lists what a member has been told of.
type Notifications struct {
	Frame
	Entries []view.Notification
	Paging  view.Paging
}

func (Notifications) template() string { return "notifications" }
