package world

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/internal/rows"
	"github.com/lamplight/lamplight/labels"
)

// write stores the atlas as package osn would have, but for the directories that find
// an object by its id, which no search reads. The site's pool sees no other schema.
func (a *Atlas) write(ctx context.Context) error {
	err := pgx.BeginFunc(ctx, a.Pool, func(tx pgx.Tx) error {
		if err := a.writeRules(ctx, tx); err != nil {
			return err
		}
		return withoutIndexes(ctx, tx, func() error { return a.writeLocations(ctx, tx) })
	})
	if err == nil {
		_, err = a.Pool.Exec(ctx, `VACUUM ANALYZE objects, places, clearances, precision_rules`)
	}
	return err
}

func (a *Atlas) writeRules(ctx context.Context, tx pgx.Tx) error {
	// Two members in five are faculty.
	_, err := tx.Exec(ctx, fmt.Sprintf(`
		INSERT INTO groups (owner, bit, name, folded)
		SELECT id, bit, title, title FROM users, (VALUES (1, 'faculty'), (2, 'students')) AS role (bit, title);
		UPDATE clearances SET groups = groups | CASE WHEN friend %% 5 < 2 THEN %d ELSE %d END`, faculty, students))
	if err != nil {
		return err
	}
	var all [][]any
	for owner, policy := range a.policies {
		for _, r := range policy.Rules {
			c := r.Condition
			all = append(all, []any{
				int64(owner), pgtype.UUID{Bytes: r.ID, Valid: true}, int64(owner), int64(0), int64(r.Licensee.Group),
				int16(r.Token.Level), r.Token.Named, false, int16(c.Days), int32(c.From), int32(c.Until), atlasZone, c.Country.String(), c.City.String(), c.Venue.String(),
			})
		}
	}
	_, err = tx.CopyFrom(ctx, pgx.Identifier{a.schema, "precision_rules"}, []string{
		"owner", "id", "maker", "licensee", "groups", "level", "named", "delegable", "days", "from_minute", "until_minute", "time_zone", "country", "city", "venue",
	}, pgx.CopyFromRows(all))
	return err
}

// writeLocations gives the locations the keys from 1 up, and their posts those that follow.
func (a *Atlas) writeLocations(ctx context.Context, tx pgx.Tx) error {
	var keys [venues][3]int32
	for i, p := range a.places {
		keys[i] = [3]int32{rows.NameKey(p.Country), rows.NameKey(p.City), rows.NameKey(p.Venue)}
	}
	_, err := tx.CopyFrom(ctx, pgx.Identifier{a.schema, "places"}, []string{
		"object_id", "wall", "owner", "at", "latitude", "longitude", "country", "city", "venue", "country_key", "city_key", "venue_key",
	}, pgx.CopyFromSlice(len(a.visits), func(i int) ([]any, error) {
		owner, p, key := a.first+int64(i/LocationsPerMember), a.placeOf(a.visits[i]), keys[a.visits[i].venue]
		return []any{int64(i + 1), owner, owner, p.At, *p.Latitude, *p.Longitude, p.Country, p.City, p.Venue, key[0], key[1], key[2]}, nil
	}))
	if err != nil {
		return err
	}
	_, err = tx.Exec(ctx, `
		INSERT INTO objects (id, wall, root, parent, owner, author, created_at, public_id, level, type, groups)
		SELECT o.id, wall, o.parent, o.parent, owner, owner, at, gen_random_uuid(), $3::smallint, o.type, 1
		FROM places, LATERAL (SELECT $1::bigint + 1 + (object_id - 1) / $2 AS id) post,
			LATERAL (VALUES (object_id, post.id, $4::smallint), (post.id, NULL, $5::smallint)) AS o (id, parent, type)
		WHERE o.parent IS NOT NULL OR (object_id - 1) % $2 = 0`,
		len(a.visits), LocationsPerPost, int16(labels.Low), int16(labels.Location), int16(labels.Text))
	return err
}

// withoutIndexes runs fill with the foreign keys and the further indexes of objects and
// places set aside, since building them afterwards is several times as fast.
func withoutIndexes(ctx context.Context, tx pgx.Tx, fill func() error) error {
	found, _ := tx.Query(ctx, `
		SELECT format('DROP INDEX %s', indexrelid::regclass), pg_get_indexdef(indexrelid)
		FROM pg_index WHERE indrelid IN ('objects'::regclass, 'places'::regclass) AND NOT indisprimary
		UNION ALL
		SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
			format('ALTER TABLE %s ADD CONSTRAINT %I %s NOT VALID', conrelid::regclass, conname, pg_get_constraintdef(oid))
		FROM pg_constraint WHERE conrelid IN ('objects'::regclass, 'places'::regclass) AND contype = 'f'`)
	steps, err := pgx.CollectRows(found, pgx.RowToStructByPos[struct{ Drop, Restore string }])
	for i := 0; err == nil && i < len(steps); i++ {
		_, err = tx.Exec(ctx, steps[i].Drop)
	}
	if err == nil {
		err = fill()
	}
	for i := 0; err == nil && i < len(steps); i++ {
		_, err = tx.Exec(ctx, steps[i].Restore)
	}
	return err
}
