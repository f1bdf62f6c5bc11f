package store

import (
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/objects"
)

// AppRequest is an entry in a grant's log.
type AppRequest struct {
	At                 time.Time
	Refusal, Operation string
	Scopes             []string
	Links              uint8
}

// LogRequests adds to g's log, in this order, unless the app has been disconnected.
func (tx *Tx) LogRequests(g *Grant, requests []AppRequest) {
	var (
		times                        []time.Time
		refusals, operations, scopes []string
		links                        []int16
	)
	for _, r := range requests {
		times, refusals, operations = append(times, r.At), append(refusals, r.Refusal), append(operations, r.Operation)
		scopes = append(scopes, strings.Join(r.Scopes, " ")) // No scope's name holds a space.
		links = append(links, int16(r.Links))
	}
	tx.exec(`
		INSERT INTO app_requests (user_id, app_id, at, refusal, operation, scopes, links)
		SELECT user_id, app_id, at, refusal, operation, string_to_array(scopes, ' '), links
		FROM (SELECT user_id, app_id FROM grants WHERE user_id = $1 AND app_id = $2 AND connection = $3 FOR KEY SHARE) g,
			unnest($4::timestamptz[], $5::text[], $6::text[], $7::text[], $8::smallint[])
				WITH ORDINALITY AS r (at, refusal, operation, scopes, links, n)
		ORDER BY n`,
		int64(g.User), uuidOf(g.App), uuidOf(g.Connection), times, refusals, operations, scopes, links)
}

// TrimLog leaves in g's log the latest keep answers, and as many refusals.
func (tx *Tx) TrimLog(g *Grant, keep int) {
	tx.exec(`
		DELETE FROM app_requests WHERE user_id = $1 AND app_id = $2 AND id = ANY (ARRAY(
			SELECT id FROM (
				SELECT id, row_number() OVER (PARTITION BY refusal = '' ORDER BY at DESC, id DESC) AS age
				FROM app_requests WHERE user_id = $1 AND app_id = $2
			) entries WHERE age > $3))`, int64(g.User), uuidOf(g.App), keep)
}

// AppRequests reads the log of user's grant to app, newest first.
func (tx *Tx) AppRequests(user objects.UserID, app uuid.UUID, each func(AppRequest)) {
	var r AppRequest
	tx.query([]any{&r.At, &r.Refusal, &r.Operation, &r.Scopes, &r.Links}, func() {
		each(r)
		r = AppRequest{}
	}, `SELECT at, refusal, operation, scopes, links FROM app_requests WHERE user_id = $1 AND app_id = $2 ORDER BY at DESC, id DESC`,
		int64(user), uuidOf(app))
}
