package bench

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"slices"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/bench/internal/world"
	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/internal/rows"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// fetchAlbum reads an album with no access control: the evaluator and the statements
// that a checked read has, in one snapshot, with nothing loaded to decide by.
func fetchAlbum(ctx context.Context, site *world.Site, a world.Album) (g gallery, err error) {
	err = pgx.BeginTxFunc(ctx, site.Pool, pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}, func(tx pgx.Tx) error {
		source := uncheckedSource{tx, a.Program}
		results, err := collection.Evaluator{Source: source, Viewer: a.Guest.Key, Unguarded: true}.Evaluate(ctx, a.Program[0])
		if err == nil {
			g, err = source.page(ctx, results[0].Items())
		}
		return err
	})
	return g, err
}

// uncheckedSource has the three base relations that the album's rules use, and gives every fact to anyone.
type uncheckedSource struct {
	tx      pgx.Tx
	program []*collection.Definition
}

// The places of columns in the rows of [rows.BaseFacts], and in [rows.ObjectColumns].
const (
	postColumn, wallColumn, createdColumn, personColumn = 0, 1, 9, 10
	publicIDColumn                                      = 11
)

func long(column []byte) int64 { return int64(binary.BigEndian.Uint64(column)) }

func user(column []byte) objects.UserID { return objects.UserID(long(column)) }

// eachRow decodes without the driver's Scan, as the store does.
func eachRow(found pgx.Rows, use func(columns [][]byte)) error {
	for found.Next() {
		use(found.RawValues())
	}
	return found.Err()
}

func (s uncheckedSource) Collections(_ context.Context, entries []collection.Entry) ([]*collection.Definition, error) {
	found := make([]*collection.Definition, len(entries))
	for i, e := range entries {
		if at := slices.IndexFunc(s.program, func(d *collection.Definition) bool { return d.Name == e.Name }); at >= 0 {
			found[i] = s.program[at]
		}
	}
	return found, nil
}

func (s uncheckedSource) Facts(ctx context.Context, queries []collection.Query) ([][]collection.Fact, error) {
	var batch pgx.Batch
	facts := make([][]collection.Fact, len(queries))
	for i, q := range queries {
		sql, args := statementFor(q)
		batch.Queue(sql, args...).Query(func(found pgx.Rows) error {
			return eachRow(found, func(columns [][]byte) { facts[i] = append(facts[i], factOf(q.Relation, columns)) })
		})
	}
	return facts, s.tx.SendBatch(ctx, &batch).Close()
}

func statementFor(q collection.Query) (string, []any) {
	asked := rows.BaseFacts{Types: labels.TypesOf(labels.Photo), Limit: q.Limit + 1}
	for _, f := range q.Patterns {
		asked.Walls = append(asked.Walls, int64(f.Peer))
		if q.Bound[0] {
			asked.Posts = append(asked.Posts, int64(f.Args[0].Post()))
		}
		if q.Bound[1] {
			asked.People = append(asked.People, int64(f.Args[1].User()))
		}
	}
	if q.Relation == collection.Friends {
		return `SELECT owner, friend FROM clearances WHERE friend = ANY($1)`, []any{asked.Walls}
	}
	if q.Relation == collection.Tags {
		asked.Types = labels.TypesOf(labels.Tag)
	}
	return asked.SQL(false)
}

func factOf(r collection.Relation, columns [][]byte) collection.Fact {
	f := collection.Fact{Relation: r, Peer: user(columns[wallColumn])}
	if r == collection.Friends {
		f.Args[0] = collection.Person(user(columns[0]))
		return f
	}
	f.Args[0] = collection.Post(f.Peer, objects.ID(long(columns[postColumn])))
	if r == collection.Tags {
		f.Args[1] = collection.Person(user(columns[personColumn]))
	}
	return f
}

// page puts the items in order by their times, and fetches the newest.
func (s uncheckedSource) page(ctx context.Context, items []collection.Item) (gallery, error) {
	if len(items) == 0 {
		return gallery{}, nil
	}
	asked := rows.BaseFacts{Types: labels.TypesOf(labels.Photo), Dated: true, Limit: math.MaxInt}
	for _, item := range items {
		asked.Posts = append(asked.Posts, int64(item.Values[0].Post()))
	}
	type dated struct{ id, at int64 }
	var all []dated
	sql, args := asked.SQL(false)
	found, _ := s.tx.Query(ctx, sql, args...)
	if err := eachRow(found, func(c [][]byte) { all = append(all, dated{long(c[postColumn]), long(c[createdColumn])}) }); err != nil {
		return gallery{}, err
	}
	slices.SortFunc(all, func(a, b dated) int { return cmp.Compare(b.at, a.at) })
	newest := make([]int64, min(len(all), albumPage))
	for i := range newest {
		newest[i] = all[i].id
	}
	g := gallery{make([]uuid.UUID, len(newest)), len(all)}
	found, _ = s.tx.Query(ctx, rows.SelectObjects+`o.id = ANY($1)`, newest)
	return g, eachRow(found, func(c [][]byte) { g.photos[slices.Index(newest, long(c[0]))] = uuid.UUID(c[publicIDColumn]) })
}
