package store

import (
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/objects"
)

// Grant is what one member lets one app do.
type Grant struct {
	User   objects.UserID
	App    uuid.UUID
	Bounds enforcement.App
	Scopes []Scope
}

// Scope is a security view as it read when it was granted.
type Scope struct {
	Name       string `json:"name"`
	Definition string `json:"definition"`
}

func (tx *Tx) queryGrant(found func(*Grant), where string, args ...any) {
	var (
		g       Grant
		app     pgtype.UUID
		floor   labelColumns
		ceiling int16
	)
	tx.query([]any{&g.User, &app, &ceiling, &floor.level, &floor.groups, &g.Scopes}, func() {
		g.App = app.Bytes
		g.Bounds = enforcement.App{Ceiling: levelOf(ceiling), Floor: floor.osl().Level, Groups: floor.osl().Groups}
		found(&g)
	}, `SELECT user_id, app_id, ceiling, floor, groups, scopes FROM grants `+where, args...)
}

// Grant reads user's grant to app, if there is one.
func (tx *Tx) Grant(user objects.UserID, app uuid.UUID, found func(*Grant)) {
	tx.queryGrant(found, `WHERE user_id = $1 AND app_id = $2`, int64(user), uuidOf(app))
}

// GrantOfToken reads the grant behind the credential with this hash, if there is one.
func (tx *Tx) GrantOfToken(hash []byte, found func(*Grant)) {
	tx.queryGrant(found, `WHERE (user_id, app_id) = (SELECT user_id, app_id FROM credentials WHERE hash = $1)`, hash)
}

// SaveGrant stores a grant, in place of an earlier one.
func (tx *Tx) SaveGrant(g Grant) {
	tx.exec(`
		INSERT INTO grants (user_id, app_id, ceiling, floor, groups, scopes) VALUES ($1, $2, $3, $4, $5, $6)
		ON CONFLICT (user_id, app_id) DO UPDATE SET ceiling = $3, floor = $4, groups = $5, scopes = $6`,
		int64(g.User), uuidOf(g.App), small(g.Bounds.Ceiling), small(g.Bounds.Floor), mask(g.Bounds.Groups), g.Scopes)
}

// EnsureApp creates an app unless it exists.
func (tx *Tx) EnsureApp(id uuid.UUID, name string) {
	tx.exec(`INSERT INTO apps (id, name) VALUES ($1, $2) ON CONFLICT DO NOTHING`, uuidOf(id), name)
}
