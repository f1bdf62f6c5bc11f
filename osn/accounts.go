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

// AddMember creates an account.
func (s *Service) AddMember(ctx context.Context, m NewMember) (Member, error) {
	if !validHandle.MatchString(m.Handle) {
		return Member{}, badInput("%s is not a handle: use 2 to 64 of A-Z, a-z, 0-9, _, . and -, starting with a letter or digit",
			quote(m.Handle))
	}
	name, err := cleanLine("name", m.Name)
	if err != nil {
		return Member{}, err
	}
	hash, err := hashPassword(ctx, m.Password)
	if err != nil {
		return Member{}, err
	}

	member := Member{ID: uuid.New(), Handle: m.Handle, Name: cmp.Or(name, m.Handle)}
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

// hashPassword vets and hashes a new password. No password has no hash.
func hashPassword(ctx context.Context, secret string) (string, error) {
	if secret == "" {
		return "", nil
	}
	if err := checkText("password", secret, maxPasswordLength); err != nil {
		return "", err
	}
	if utf8.RuneCountInString(secret) < minPasswordLength {
		return "", badInput("the password is shorter than %d characters", minPasswordLength)
	}
	return password.Hash(ctx, secret)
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
