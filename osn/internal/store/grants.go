package store

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/objects"
)

// Grant is what one member lets one app do, and how far the app has used it.
type Grant struct {
	User objects.UserID
	App  uuid.UUID
	// Connection is new each time that the app is connected afresh.
	Connection uuid.UUID
	// Revision grows with each change of Scopes or Sides.
	Revision  int64
	CreatedAt time.Time

	Bounds enforcement.App
	Scopes []Scope
	Sides  [][]Scope
	// Declined names scopes that the member has turned down or taken away.
	Declined []string
	// Concealed has a bit for each link that the app may not learn.
	Concealed uint8

	// Struck has bit i set once side i has been struck out.
	Struck uint64
	Seen   []string
}

func (tx *Tx) queryGrants(each func(*Grant), where string, args ...any) {
	var (
		g               Grant
		app, connection pgtype.UUID
		floor           labelColumns
		ceiling         int16
		struck          int64
	)
	tx.query([]any{
		&g.User, &app, &connection, &g.Revision, &g.CreatedAt, &ceiling, &floor.level, &floor.groups,
		(*scopesColumn)(&g.Scopes), (*sidesColumn)(&g.Sides), &struck, &g.Seen, &g.Declined, &g.Concealed,
	}, func() {
		g.App, g.Connection, g.Struck = app.Bytes, connection.Bytes, uint64(struck)
		g.Bounds = enforcement.App{Ceiling: levelOf(ceiling), Floor: floor.osl().Level, Groups: floor.osl().Groups}
		each(new(g))
		g = Grant{}
	}, `
		SELECT user_id, app_id, connection, revision, created_at, ceiling, floor, groups, scopes, sides, struck, seen, declined, concealed
		FROM grants `+where, args...)
}

// Grant reads user's grant to app, if there is one.
func (tx *Tx) Grant(user objects.UserID, app uuid.UUID, found func(*Grant)) {
	tx.queryGrants(found, `WHERE user_id = $1 AND app_id = $2`, int64(user), uuidOf(app))
}

// Grants reads all of user's grants, oldest first.
func (tx *Tx) Grants(user objects.UserID, each func(*Grant)) {
	tx.queryGrants(each, `WHERE user_id = $1 ORDER BY created_at, app_id`, int64(user))
}

// GrantOfToken reads the grant behind the credential with this hash, if there is one.
func (tx *Tx) GrantOfToken(hash []byte, found func(*Grant)) {
	if !tx.cluster {
		tx.queryGrants(found,
			`WHERE (user_id, app_id, connection) = (SELECT user_id, app_id, connection FROM credentials WHERE hash = $1)`, hash)
		return
	}
	var c Credential
	tx.queryCredentials(func(held Credential) { c = held }, `hash = $1`, hash)
	tx.then(func() {
		if c.App != uuid.Nil {
			tx.queryGrants(found, `WHERE user_id = $1 AND app_id = $2 AND connection = $3`, int64(c.User), uuidOf(c.App), uuidOf(c.Connection))
		}
	})
}

// SaveGrant stores a grant, in place of an earlier one.
func (tx *Tx) SaveGrant(g *Grant) {
	tx.exec(`
		INSERT INTO grants (user_id, app_id, connection, revision, ceiling, floor, groups, scopes, sides, struck, seen, declined, concealed)
		VALUES ($1, $2, $3, $4, $5, $6, $7, coalesce($8::jsonb, '[]'), coalesce($9::jsonb, '[]'), $10,
			coalesce($11::text[], '{}'), coalesce($12::text[], '{}'), $13)
		ON CONFLICT (user_id, app_id) DO UPDATE SET
			revision = $4, ceiling = $5, floor = $6, groups = $7, concealed = $13,
			scopes = excluded.scopes, sides = excluded.sides, struck = $10, seen = excluded.seen, declined = excluded.declined`,
		int64(g.User), uuidOf(g.App), uuidOf(g.Connection), g.Revision,
		small(g.Bounds.Ceiling), small(g.Bounds.Floor), mask(g.Bounds.Groups), g.Scopes, g.Sides, int64(g.Struck), g.Seen, g.Declined,
		int16(g.Concealed))
}

// DeleteGrant deletes a grant, with its tokens and its log.
func (tx *Tx) DeleteGrant(user objects.UserID, app uuid.UUID) {
	tx.exec(`DELETE FROM credentials WHERE user_id = $1 AND app_id = $2`, int64(user), uuidOf(app))
	tx.exec(`DELETE FROM grants WHERE user_id = $1 AND app_id = $2`, int64(user), uuidOf(app))
}

// StrikeSides adds to the sides that g's app has struck out at a wall, and sets
// g.Struck to all of them.
func (tx *Tx) StrikeSides(g *Grant, wall []byte) {
	var struck int64
	tx.query([]any{&struck}, func() { g.Struck = uint64(struck) }, `
		INSERT INTO walls (user_id, app_id, wall, struck) VALUES ($1, $2, $3, $4)
		ON CONFLICT (user_id, app_id, wall) DO UPDATE SET struck = walls.struck | $4
		RETURNING struck`, int64(g.User), uuidOf(g.App), wall, int64(g.Struck))
}

// Usage is a set of grants to one app that agree in their scopes and in their use.
type Usage struct {
	Granted, Seen []string
	Grants        int
}

// Usage reads how the grants to app have been used.
func (tx *Tx) Usage(app uuid.UUID, each func(Usage)) {
	var u Usage
	tx.query([]any{&u.Granted, &u.Seen, &u.Grants}, func() {
		each(u)
		u = Usage{}
	}, `
		SELECT jsonb_path_query_array(scopes || sides, 'lax $[*].name'), seen, count(*)
		FROM grants WHERE app_id = $1 GROUP BY 1, 2`, uuidOf(app))
}
