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

	"github.com/lamplight/lamplight/internal/limits"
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

var validHandle = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.-]+$`)

func isHandle(text string) bool {
	return len(text) <= limits.HandleLength && validHandle.MatchString(text)
}

// Check returns the error that [Service.AddMember] would give m on any site.
func (m NewMember) Check() error {
	if !isHandle(m.Handle) {
		return badInput("%s is not a handle: use 2 to %d of A-Z, a-z, 0-9, _, . and -, starting with a letter or digit",
			quote(m.Handle), limits.HandleLength)
	}
	if m.Password != "" {
		if err := checkPassword(m.Password); err != nil {
			return err
		}
	}
	_, err := cleanLine("name", m.Name)
	return err
}

func checkPassword(secret string) error {
	if utf8.RuneCountInString(secret) < minPasswordLength {
		return badInput("the password is shorter than %d characters", minPasswordLength)
	}
	return checkText("password", secret, limits.PasswordLength)
}

// AddMember creates an account, with no invitation. It is for the operator's commands.
func (s *Service) AddMember(ctx context.Context, m NewMember) (member Member, err error) {
	user, err := s.newUser(ctx, m)
	if err != nil {
		return Member{}, err
	}
	err = s.db.Write(ctx, func(tx *store.Tx) error {
		member, err = insertUser(ctx, tx, user)
		return err
	})
	return settled(member, err)
}

// newUser vets m and hashes its password, which is too slow for a transaction.
func (s *Service) newUser(ctx context.Context, m NewMember) (store.NewUser, error) {
	name := cmp.Or(strings.TrimSpace(m.Name), m.Handle)
	err := m.Check()
	user := store.NewUser{
		PublicID: uuid.New(), Handle: m.Handle, LowerHandle: lookupForm(m.Handle),
		Name: name, Words: words.Of(m.Handle + " " + name), Admin: m.Admin, Demo: s.demo,
	}
	if err == nil && m.Password != "" {
		user.PasswordHash, err = password.Hash(ctx, m.Password)
	}
	return settled(user, err)
}

func insertUser(ctx context.Context, tx *store.Tx, u store.NewUser) (Member, error) {
	member := Member{ID: u.PublicID, Handle: u.Handle, Name: u.Name}
	tx.InsertUser(u, func(key objects.UserID) { member.key = key })
	err := tx.Flush(ctx)
	if errors.Is(err, store.ErrDuplicate) {
		err = badInput("the handle %s is taken", quote(u.Handle))
	}
	return settled(member, err)
}

// lookupForm returns a handle as it is looked up. What cannot be a handle
// becomes "", which is nobody's.
func lookupForm(handle string) string {
	handle = strings.TrimPrefix(strings.TrimSpace(handle), "@")
	if !isHandle(handle) {
		return ""
	}
	return strings.ToLower(handle)
}

// quote returns input as an error message may repeat it.
func quote(input string) string { return fmt.Sprintf("%.80q", input) }
