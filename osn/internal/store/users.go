package store

import (
	"slices"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// User is a member with their settings.
type User struct {
	ID           objects.UserID
	PublicID     uuid.UUID
	Handle, Name string
	// Wall says who may write on the wall, and List who may read the friend list.
	Wall, List labels.OSL
	// Default is the clearance of a new friend.
	Default    labels.FCL
	AppCeiling labels.Level
	// TimeZone is an IANA name, or empty.
	TimeZone string
}

const selectUsers = `
	SELECT id, public_id, handle, name, wall_level, wall_groups, list_level, list_groups,
	       default_level, default_types, default_groups, app_ceiling, time_zone, xmin
	FROM users `

func (tx *Tx) queryUsers(each func(*User), where string, args ...any) {
	var (
		id                   int64
		publicID             pgtype.UUID
		handle, name, zone   string
		wall, list, fallback labelColumns
		ceiling              int16
	)
	tx.guard(labelled, []any{
		&id, &publicID, &handle, &name, &wall.level, &wall.groups, &list.level, &list.groups,
		&fallback.level, &fallback.types, &fallback.groups, &ceiling, &zone, nil,
	}, func() {
		each(&User{
			ID: objects.UserID(id), PublicID: publicID.Bytes, Handle: handle, Name: name,
			Wall: wall.osl(), List: list.osl(), Default: fallback.fcl(), AppCeiling: levelOf(ceiling), TimeZone: zone,
		})
	}, selectUsers+where, args...)
}

// Users reads the users with these keys.
func (tx *Tx) Users(ids []objects.UserID, each func(*User)) {
	tx.queryUsers(each, `WHERE id = ANY($1)`, bigints(ids))
}

// UserByPublicID reads the user with this public id, if there is one.
func (tx *Tx) UserByPublicID(id uuid.UUID, found func(*User)) {
	tx.userBy(`SELECT user_id FROM user_ids WHERE public_id = $1`, uuidOf(id), found)
}

// UserByHandle reads the user with this lower-case handle, if there is one.
func (tx *Tx) UserByHandle(handle string, found func(*User)) {
	tx.userBy(keyOfHandle, handle, found)
}

const keyOfHandle = `SELECT user_id FROM user_handles WHERE handle = $1`

func (tx *Tx) userBy(directory string, arg any, found func(*User)) {
	tx.byKey(directory, arg, func(key string, arg any) { tx.queryUsers(found, `WHERE id = `+key, arg) })
}

// Lock locks and reads the users, in the order of their keys and one at a time,
// so that two callers cannot deadlock. A transaction calls it once. Until the
// transaction ends, nothing that these users control can change.
func (tx *Tx) Lock(ids []objects.UserID, each func(*User)) {
	if tx.cluster {
		tx.takeTurns(ids)
	}
	for _, id := range slices.Compact(slices.Sorted(slices.Values(ids))) {
		tx.queryUsers(each, `WHERE id = $1 FOR NO KEY UPDATE`, int64(id))
	}
}

// NewUser is an account to create.
type NewUser struct {
	PublicID     uuid.UUID
	Handle, Name string
	// LowerHandle is the handle as it is looked up.
	LowerHandle string
	Words       []string
	// PasswordHash is empty where there is no password.
	PasswordHash string
	Admin, Demo  bool
}

// InsertUser creates an account. A handle that is taken gives [ErrDuplicate].
func (tx *Tx) InsertUser(u NewUser, made func(objects.UserID)) {
	var id int64
	tx.query([]any{&id}, func() { made(objects.UserID(id)) }, `
		INSERT INTO users (public_id, handle, name, words, password_hash, admin, origin)
		VALUES ($1, $2, $3, $4, nullif($5, ''), $6, CASE WHEN $7 THEN 'demo' ELSE 'made' END) RETURNING id`,
		uuidOf(u.PublicID), u.Handle, u.Name, u.Words, u.PasswordHash, u.Admin, u.Demo)
	tx.then(func() {
		tx.exec(`INSERT INTO user_handles (handle, user_id) VALUES ($1, $2)`, u.LowerHandle, id)
		tx.exec(`INSERT INTO user_ids (public_id, user_id) VALUES ($1, $2)`, uuidOf(u.PublicID), id)
	})
}

// SaveSettings stores u's labels, ceiling and time zone.
func (tx *Tx) SaveSettings(u *User) {
	tx.exec(`
		UPDATE users SET wall_level = $2, wall_groups = $3, list_level = $4, list_groups = $5,
			default_level = $6, default_types = $7, default_groups = $8, app_ceiling = $9, time_zone = $10
		WHERE id = $1`,
		int64(u.ID), small(u.Wall.Level), mask(u.Wall.Groups), small(u.List.Level), mask(u.List.Groups),
		small(u.Default.Level), small(u.Default.Types), mask(u.Default.Groups), small(u.AppCeiling), u.TimeZone)
}

// SaveName stores a user's name, and the words by which they are found.
func (tx *Tx) SaveName(id objects.UserID, name string, words []string) {
	tx.exec(`UPDATE users SET name = $2, words = $3 WHERE id = $1`, int64(id), name, words)
}
