package world

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/trips"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn"
)

// Site is a scratch site. Its methods never change a label between members: they
// give each object a label that the clearances, as they are, let its reader pass.
// They are not safe for concurrent use.
type Site struct {
	// Pool is configured as the command's, and finds the site's tables by their plain names.
	Pool    *pgxpool.Pool
	Service *osn.Service
	// Users and Friendships are the size of the graph.
	Users, Friendships int

	schema string
	dice   *rand.Rand
	// first and last bound the keys of the loaded members.
	first, last int64
	// hub reads the trees. It is nil until it is first needed.
	hub *reader
	// drafts have not been written yet. The newest has lastID, and was made at clock.
	drafts []*Object
	lastID objects.ID
	clock  time.Time
}

// TooSmallError says that the graph, or its labels, have no room for what was asked.
type TooSmallError struct{ Lacks string }

func (e *TooSmallError) Error() string { return "the graph has no " + e.Lacks }

// Member is someone who reads.
type Member struct {
	Key    objects.UserID
	Viewer osn.Viewer
}

func (s *Site) survey(ctx context.Context) error {
	return s.Pool.QueryRow(ctx, `
		SELECT count(*), min(id) FILTER (WHERE origin = 'loaded'), max(id) FILTER (WHERE origin = 'loaded'),
		       (SELECT count(*) / 2 FROM clearances)
		FROM users`).Scan(&s.Users, &s.first, &s.last, &s.Friendships)
}

// sample draws the keys of n loaded members from all over the graph, with repeats.
func (s *Site) sample(ctx context.Context, n int) ([]objects.UserID, error) {
	draws := make([]int64, n)
	for i := range draws {
		draws[i] = s.first + s.dice.Int64N(s.last-s.first+1)
	}
	rows, _ := s.Pool.Query(ctx, `
		SELECT u.id FROM unnest($1::bigint[]) WITH ORDINALITY AS draw (id, n),
			LATERAL (SELECT id, suspended FROM users WHERE id >= draw.id AND origin = 'loaded' ORDER BY id LIMIT 1) u
		WHERE NOT u.suspended ORDER BY n`, draws)
	return pgx.CollectRows(rows, pgx.RowTo[objects.UserID])
}

func (s *Site) member(ctx context.Context, key objects.UserID) (Member, error) {
	var handle string
	if err := s.Pool.QueryRow(ctx, `SELECT handle FROM users WHERE id = $1`, int64(key)).Scan(&handle); err != nil {
		return Member{}, fmt.Errorf("member %d: %w", key, err)
	}
	viewer, err := s.Service.ActAs(ctx, handle)
	return Member{key, viewer}, err
}

// tie is a friend, and the clearance that they gave.
type tie struct {
	friend objects.UserID
	labels.FCL
	// blocks says that a block stands between the friend and someone. Such friends
	// own nothing here, since a block could hide what the labels grant.
	blocks bool
}

// admits reports whether the friend can label an object so that this clearance,
// and not its being public, lets the holder read it.
func (t tie) admits(kind labels.Type) bool { return !t.blocks && t.Dominates(t.label(kind)) }

func (t tie) label(kind labels.Type) labels.OSL {
	return labels.OSL{Level: labels.VeryLow, Type: kind, Groups: t.Groups}
}

// ties returns the clearances that a member holds, in random order.
func (s *Site) ties(ctx context.Context, member objects.UserID) ([]tie, error) {
	rows, _ := s.Pool.Query(ctx, `
		SELECT owner, level, types, groups, (SELECT true FROM blocks WHERE member = owner LIMIT 1) IS NOT NULL
		FROM clearances WHERE friend = $1 ORDER BY owner`, int64(member))
	ties, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (t tie, err error) {
		var groups int64
		err = row.Scan(&t.friend, &t.Level, &t.Types, &groups, &t.blocks)
		t.Groups = labels.Groups(groups)
		return t, err
	})
	s.dice.Shuffle(len(ties), func(i, j int) { ties[i], ties[j] = ties[j], ties[i] })
	return ties, err
}

// admitting returns up to limit of the ties that admit a type.
func admitting(ties []tie, kind labels.Type, limit int) []tie {
	var kept []tie
	for _, t := range ties {
		if len(kept) < limit && t.admits(kind) {
			kept = append(kept, t)
		}
	}
	return kept
}

// RoundTrips returns how many a read of the site takes, on a pool of its own that the read has warmed.
func (s *Site) RoundTrips(ctx context.Context, read func(*osn.Service) error) (int, error) {
	var counter trips.Counter
	config := s.Pool.Config()
	counter.Watch(config)
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return 0, err
	}
	defer pool.Close()
	service := osn.New(pool)
	if err := read(service); err != nil {
		return 0, err
	}
	count := counter.During(func() { err = read(service) })
	return count, err
}
