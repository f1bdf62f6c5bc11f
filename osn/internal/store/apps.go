package store

import (
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/objects"
)

// App is an app's registration.
type App struct {
	ID uuid.UUID
	// Developer is zero on an app that the operator made by name.
	Developer                     objects.UserID
	Name, Description, Operations string
	Optional, RedirectURIs        []string
	// SecretHash is nil on a public client.
	SecretHash []byte
}

func (tx *Tx) queryApps(each func(*App), where string, args ...any) {
	var (
		a  App
		id pgtype.UUID
	)
	tx.query([]any{&id, &a.Developer, &a.Name, &a.Description, &a.Operations, &a.Optional, &a.RedirectURIs, &a.SecretHash}, func() {
		a.ID = id.Bytes
		each(new(a))
		a = App{}
	}, `SELECT id, coalesce(developer, 0), name, description, operations, optional, redirect_uris, secret_hash FROM apps `+where, args...)
}

// Apps reads the apps with these ids.
func (tx *Tx) Apps(ids []uuid.UUID, each func(*App)) {
	tx.queryApps(each, `WHERE id = ANY($1)`, uuidsOf(ids))
}

// AppsBy reads the apps that developer has registered, oldest first.
func (tx *Tx) AppsBy(developer objects.UserID, each func(*App)) {
	tx.queryApps(each, `WHERE developer = $1 ORDER BY created_at, id`, int64(developer))
}

// HoldApp reads an app, if it exists, and keeps it from being deleted until the
// transaction ends.
func (tx *Tx) HoldApp(id uuid.UUID, found func(*App)) {
	tx.queryApps(found, `WHERE id = $1 FOR KEY SHARE`, uuidOf(id))
}

// SaveApp creates or changes an app.
func (tx *Tx) SaveApp(a *App) {
	tx.exec(`
		INSERT INTO apps (id, developer, name, description, operations, optional, redirect_uris, secret_hash)
		VALUES ($1, $2, $3, $4, $5, coalesce($6::text[], '{}'), coalesce($7::text[], '{}'), $8)
		ON CONFLICT (id) DO UPDATE SET name = $3, description = $4, operations = $5,
			optional = excluded.optional, redirect_uris = excluded.redirect_uris, secret_hash = $8`,
		uuidOf(a.ID), int64(a.Developer), a.Name, a.Description, a.Operations, a.Optional, a.RedirectURIs, a.SecretHash)
}

// EnsureApp creates an app that has only a name, unless it exists.
func (tx *Tx) EnsureApp(id uuid.UUID, name string) {
	tx.exec(`INSERT INTO apps (id, name) VALUES ($1, $2) ON CONFLICT DO NOTHING`, uuidOf(id), name)
}

// DeleteApp deletes an app, its walls, the precision rules for it, and every grant to it with its tokens.
func (tx *Tx) DeleteApp(id uuid.UUID) {
	tx.exec(`DELETE FROM apps WHERE id = $1`, uuidOf(id))
	tx.exec(`
		DELETE FROM credentials
		WHERE app_id = $1 AND user_id = ANY (ARRAY(SELECT user_id FROM grants WHERE app_id = $1))`, uuidOf(id))
	tx.exec(`DELETE FROM grants WHERE app_id = $1`, uuidOf(id))
	tx.exec(`DELETE FROM walls WHERE app_id = $1`, uuidOf(id))
	tx.dropRules(`app = $1`, uuidOf(id))
}
