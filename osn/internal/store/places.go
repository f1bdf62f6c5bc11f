package store

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/rows"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// InsertPlace stores the content of the location o. It never changes afterwards.
func (tx *Tx) InsertPlace(o *Object, p precision.Place) {
	tx.exec(`
		INSERT INTO places (object_id, wall, owner, country, city, venue, latitude, longitude, at, country_key, city_key, venue_key)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)`,
		int64(o.ID), int64(o.Wall), int64(o.Owner), p.Country, p.City, p.Venue, p.Latitude, p.Longitude, p.At,
		rows.NameKey(p.Country), rows.NameKey(p.City), rows.NameKey(p.Venue))
}

const placeColumns = `l.country, l.city, l.venue, l.latitude, l.longitude, l.at`

func (r *row) place() precision.Place {
	return precision.Place{
		Country: string(r.next()), City: string(r.next()), Venue: string(r.next()),
		Latitude: r.degrees(), Longitude: r.degrees(), At: r.time(),
	}
}

func (r *row) degrees() *float64 {
	column := r.next()
	if column == nil {
		return nil
	}
	return new(math.Float64frombits(binary.BigEndian.Uint64(column)))
}

// Places reads the content of these locations.
func (tx *Tx) Places(ids []objects.ID, each func(objects.ID, precision.Place)) {
	near, args := tx.near(ids, bigints(ids))
	tx.queryRaw(func(r *row) { each(objects.ID(r.int()), r.place()) },
		`SELECT object_id, `+placeColumns+` FROM places l WHERE object_id = ANY($1)`+near, args...)
}

// probes ends a lateral subquery, and holds the planner to one probe for each row.
// Citus would refuse it.
func (tx *Tx) probes() string {
	if tx.cluster {
		return ``
	}
	return ` OFFSET 0`
}

// OwnLocations is like [Tx.Own] for locations, whose positions hold the time of their place.
func (tx *Tx) OwnLocations(owner objects.UserID, before *Position, limit int, each func(*Object)) {
	at, id := before.columns()
	tx.pick(each, withSources(`
		SELECT `+objectColumns+`, 1
		FROM places l, LATERAL (SELECT * FROM objects WHERE id = l.object_id AND wall = l.wall`+tx.probes()+`) o
		WHERE l.owner = $1 AND l.at <= $2 AND (l.at, o.public_id) < ($2, $3)
		ORDER BY l.at DESC, o.public_id DESC LIMIT $4`), int64(owner), at, id, limit)
}

// CountLocations counts the locations that owner owns.
func (tx *Tx) CountLocations(owner objects.UserID, total *int) {
	tx.query([]any{total}, func() {}, `SELECT count(*) FROM places WHERE owner = $1`, int64(owner))
}

// Visit is a location with its true place, and with what it hangs under.
type Visit struct {
	Location, Parent objects.Object
	Wall             objects.UserID
	// Direct says that Parent is a post and no copy, so nothing is above it.
	Direct bool
	Place  precision.Place
	// Secret is random, and no reader is ever shown it.
	Secret uuid.UUID
}

// VisitSearch picks candidates: it may find a place by other names than those sought.
type VisitSearch struct {
	Owners []objects.UserID
	// An empty name matches any.
	Country, City, Venue string
	// Only visits before this time and key are found, and none before Since. A nil time sets no bound.
	Before    *time.Time
	BeforeKey objects.ID
	Since     *time.Time
	Limit     int
}

// selectVisits finds the newest in the index alone, and only then reads their rows.
func selectVisits(probes string) string {
	return `
		SELECT o.id, o.owner, o.author, o.level, o.type, o.groups, p.id, p.owner, p.author, p.level, p.type, p.groups,
			o.wall, p.parent IS NULL AND p.sources IS NULL, ` + placeColumns + `, l.secret, o.version, p.version
		FROM (
			SELECT object_id, wall, at FROM places
			WHERE owner = ANY($1) AND (at, object_id) < ($2, $3) AND at >= $4
				AND coalesce(country_key = $5, true) AND coalesce(city_key = $6, true) AND coalesce(venue_key = $7, true)
			ORDER BY at DESC, object_id DESC LIMIT $8
		) found,
			LATERAL (SELECT * FROM places WHERE object_id = found.object_id AND wall = found.wall` + probes + `) l,
			LATERAL (SELECT * FROM objects WHERE id = l.object_id AND wall = l.wall` + probes + `) o,
			LATERAL (SELECT * FROM objects WHERE id = o.parent AND wall = o.wall` + probes + `) p
		ORDER BY found.at DESC, found.object_id DESC`
}

// Visits reads the visits that a search finds, newest first. Each lasts until the next.
func (tx *Tx) Visits(s VisitSearch, each func(*Visit)) {
	var v Visit
	tx.queryRaw(func(r *row) {
		v = Visit{
			Location: r.labelled(), Parent: r.labelled(), Wall: objects.UserID(r.int()), Direct: r.bool(),
			Place: r.place(), Secret: r.uuid(),
		}
		v.Location.Parent = v.Parent.ID
		each(&v)
	}, selectVisits(tx.probes()), bigints(s.Owners), timeOr(s.Before, pgtype.Infinity), int64(s.BeforeKey), timeOr(s.Since, pgtype.NegativeInfinity),
		soughtKey(s.Country), soughtKey(s.City), soughtKey(s.Venue), s.Limit)
	tx.guardLast(labelled) // these objects have no sighting
}

func (r *row) labelled() objects.Object {
	return objects.Object{
		ID: objects.ID(r.int()), Owner: objects.UserID(r.int()), Author: objects.UserID(r.int()),
		Label: labels.OSL{Level: labels.Level(r.int()), Type: labels.Type(r.int()), Groups: labels.Groups(r.int())},
	}
}

func timeOr(t *time.Time, otherwise pgtype.InfinityModifier) pgtype.Timestamptz {
	if t == nil {
		return pgtype.Timestamptz{InfinityModifier: otherwise, Valid: true}
	}
	return pgtype.Timestamptz{Time: *t, Valid: true}
}

func soughtKey(name string) pgtype.Int4 {
	return pgtype.Int4{Int32: rows.NameKey(name), Valid: name != ""}
}

// ParentsOf reads what these visits hang under, and its sources.
func (tx *Tx) ParentsOf(visits []Visit, each func(*Object)) {
	var ids, walls []int64
	for i := range visits {
		ids, walls = append(ids, int64(visits[i].Parent.ID)), append(walls, int64(visits[i].Wall))
	}
	tx.pick(each, selectByKey, distinct(ids), distinct(walls))
}

// WholePolicy reads owner's default and every rule on their locations, delegated ones too.
func (tx *Tx) WholePolicy(owner objects.UserID, found func(precision.Policy)) {
	defaultOf := tx.precisionDefaults([]objects.UserID{owner})
	tx.queryRules(func(rules []*Rule) { found(policyOf(owner, defaultOf(owner), rules)) }, rulesWhere(`owner = $1`, int64(owner)))
}
