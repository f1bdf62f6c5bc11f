package osn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/password"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Member is what every member may know of another.
type Member struct {
	ID           uuid.UUID
	Handle, Name string

	key objects.UserID
}

func memberOf(u *store.User) Member {
	return Member{ID: u.PublicID, Handle: u.Handle, Name: u.Name, key: u.ID}
}

// NewMember describes an account to create.
type NewMember struct {
	// Handle compares without case.
	Handle string
	// Name defaults to the handle.
	Name string
	// With no Password, the member signs in through [Service.SignInLink].
	Password string
	Admin    bool
}

const minPasswordLength = 8

var validHandle = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.-]{1,63}$`)

// Check returns the error that [Service.AddMember] would give m on any site.
func (m NewMember) Check() error {
	if !validHandle.MatchString(m.Handle) {
		return badInput("%s is not a handle: use 2 to 64 of A-Z, a-z, 0-9, _, . and -, starting with a letter or digit", quote(m.Handle))
	}
	if m.Password != "" && utf8.RuneCountInString(m.Password) < minPasswordLength {
		return badInput("the password is shorter than %d characters", minPasswordLength)
	}
	_, err := cleanLine("name", m.Name)
	return cmp.Or(err, checkText("password", m.Password, maxPasswordLength))
}

// AddMember creates an account.
func (s *Service) AddMember(ctx context.Context, m NewMember) (Member, error) {
	var hash string
	err := m.Check()
	if err == nil && m.Password != "" {
		hash, err = password.Hash(ctx, m.Password)
	}
	if err != nil {
		return Member{}, err
	}

	member := Member{ID: uuid.New(), Handle: m.Handle, Name: cmp.Or(strings.TrimSpace(m.Name), m.Handle)}
	err = s.db.Once(ctx, func(tx *store.Tx) {
		tx.InsertUser(store.NewUser{
			PublicID: member.ID, Handle: member.Handle, LowerHandle: lookupForm(member.Handle),
			Name: member.Name, Words: words.Of(member.Handle + " " + member.Name),
			PasswordHash: hash, Admin: m.Admin, Demo: s.fillingDemo,
		}, func(key objects.UserID) { member.key = key })
	})
	switch {
	case errors.Is(err, store.ErrDuplicate):
		return Member{}, badInput("the handle %s is taken", quote(m.Handle))
	case err != nil:
		return Member{}, err
	}
	return member, nil
}

// lookupForm returns a handle as it is looked up. What cannot be a handle
// becomes "", which is nobody's.
func lookupForm(handle string) string {
	handle = strings.TrimPrefix(strings.TrimSpace(handle), "@")
	if !validHandle.MatchString(handle) {
		return ""
	}
	return strings.ToLower(handle)
}

// quote returns input as an error message may repeat it.
func quote(input string) string { return fmt.Sprintf("%.80q", input) }
