package ui

import (
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/view"
)

// Join asks a visitor for the account to make.
type Join struct {
	Frame
	// Closed says that they may not join, and First that they will be the first admin.
	Closed, First                     bool
	Invitation, Name, Handle, Refused string
}

// Account is a member's password, sign-ins and data.
type Account struct {
	Frame
	Session       osn.Session
	SignIns       []osn.Token
	Done, Refused string
}

// DeleteAccount asks a member whether they mean it.
type DeleteAccount struct {
	Frame
	HasPassword, Sure bool
	Refused           string
}

// Exhibit is an object by itself, as a report holds it.
type Exhibit struct {
	Type   labels.Type
	IsCopy bool
	At     time.Time
	Author view.Person
	// Owner is set where that is not the author.
	Owner      *view.Person
	Text, Note string
	Files      []ExhibitFile
	// OriginalHandle tells an admin who wrote the Text of a copy.
	OriginalHandle string
}

// ExhibitFile is a file at an address of its own, which a gallery shows as it does any other.
type ExhibitFile struct {
	osn.Media
	Path string
}

// URL is where the file is served.
func (f ExhibitFile) URL() string { return f.Path }

// ThumbnailURL is where its thumbnail is.
func (f ExhibitFile) ThumbnailURL() string { return f.Path + "/thumbnail" }

// Kind names what it is.
func (e Exhibit) Kind() string {
	if e.IsCopy {
		return "Shared post"
	}
	return map[labels.Type]string{
		labels.Text: "Post", labels.Photo: "Photo post", labels.Video: "Video post", labels.FriendPost: "Wall post",
		labels.Comment: "Comment", labels.Like: "Like", labels.Tag: "Tag", labels.Location: "Place",
	}[e.Type]
}

// Report asks what is wrong with an object.
type Report struct {
	Frame
	ID                    uuid.UUID
	Exhibit               Exhibit
	Seen, Reason, Refused string
}

// Reported says that a report has been made.
type Reported struct{ Frame }

// Queue lists the open reports for an admin.
type Queue struct {
	Frame
	Cases  []Case
	Paging view.Paging
	Done   string
}

// Case is one report in the [Queue].
type Case struct {
	osn.Report
	Exhibit Exhibit
}

// Invitations shows an admin who may join.
type Invitations struct {
	Frame
	osn.Joining
	// Link is the invitation that has just been made for Name.
	Name, Link, Done, Refused string
}

// Standings shows an admin the admins and the suspended accounts.
type Standings struct {
	Frame
	Accounts                  []osn.Account
	Handle, Do, Done, Refused string
}

func (Join) template() string          { return "join" }
func (Account) template() string       { return "account" }
func (DeleteAccount) template() string { return "account-delete" }
func (Report) template() string        { return "report" }
func (Reported) template() string      { return "reported" }
func (Queue) template() string         { return "admin-queue" }
func (Invitations) template() string   { return "admin-invitations" }
func (Standings) template() string     { return "admin-members" }
