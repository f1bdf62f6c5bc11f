package loader

import (
	"bufio"
	"compress/gzip"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/synthetic"
)

var (
	benchUsers    = flag.Int("users", synthetic.PokecUsers/100, "the size of BenchmarkLoad's synthetic graph; Pokec has 1632803")
	benchProfiles = flag.Bool("profiles", false, "give each of BenchmarkLoad's users a profile")
)

// BenchmarkLoad loads a synthetic graph from gzip files into a new, fully durable
// site, at a tenth of the size that -users gives and then at that size. It reports:
//
//	load/floor  the time to read and load, over the floor's
//	peak-MB     the most memory that the loader held
//	vs-tenth    the time, over that at a tenth of the size
//
// The floor is a binary COPY of the members' rows, from files that hold them
// ready encoded, into tables with no constraints, and the building of the same
// indexes. The loader's own record of the load is not in it.
func BenchmarkLoad(b *testing.B) {
	var tenth float64
	for _, users := range []int{*benchUsers / 10, *benchUsers} {
		b.Run(fmt.Sprint("users=", users), func(b *testing.B) {
			edges, profiles := generate(b, users)
			var load, floor, peak float64
			for b.Loop() {
				dir := b.TempDir()
				loaded := openSite(b, filepath.Join(dir, "loaded"))
				stopWatching := watchMemory()
				load += timed(func() { loaded.loadFiles(edges, profiles) })
				peak = max(peak, stopWatching())
				dumps := loaded.dump(dir)
				loaded.exec(`CHECKPOINT`) // so that no work of the load's is left to slow the floor
				loaded.close()

				bare := openSite(b, filepath.Join(dir, "bare"))
				floor += timed(func() { bare.restore(dumps) })
				bare.close()
				loaded.check(os.RemoveAll(dir))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(load/float64(b.N), "load-s")
			b.ReportMetric(floor/float64(b.N), "floor-s")
			b.ReportMetric(load/floor, "load/floor")
			b.ReportMetric(peak/1e6, "peak-MB")
			if tenth > 0 {
				b.ReportMetric(load/float64(b.N)/tenth, "vs-tenth")
			}
			tenth = load / float64(b.N)
		})
	}
}

func timed(work func()) (seconds float64) {
	start := time.Now()
	work()
	return time.Since(start).Seconds()
}

// generate returns the names of a synthetic graph's files. That of the profiles may be empty.
func generate(b *testing.B, users int) (edges, profiles string) {
	s := site{t: b}
	graph, err := synthetic.New(users, 1)
	s.check(err)
	save := func(write func(io.Writer) error) string {
		file, err := os.CreateTemp(b.TempDir(), "*.gz")
		s.check(err)
		packed, _ := gzip.NewWriterLevel(file, gzip.BestSpeed)
		s.check(write(packed))
		s.check(packed.Close())
		s.check(file.Sync())
		s.check(file.Close())
		return file.Name()
	}
	if *benchProfiles {
		profiles = save(graph.WriteProfiles)
	}
	return save(graph.WriteEdges), profiles
}

// watchMemory samples the bytes that the process holds until stop, which returns the most.
func watchMemory() (stop func() float64) {
	debug.FreeOSMemory()
	result := make(chan float64)
	go func() {
		var peak float64
		var stats runtime.MemStats
		for {
			runtime.ReadMemStats(&stats)
			peak = max(peak, float64(stats.Sys-stats.HeapReleased))
			select {
			case result <- peak:
				return
			case <-time.After(100 * time.Millisecond):
			}
		}
	}()
	return func() float64 { return <-result }
}

// A durableSite has an embedded database of its own, as lamplight load makes.
type durableSite struct {
	site
	db *database.DB
}

func openSite(b *testing.B, dir string) durableSite {
	db, err := database.Open(b.Context(), database.Options{DataDir: dir})
	site{t: b}.check(err)
	b.Cleanup(func() { _ = db.Close() }) // for a run that fails
	return durableSite{site{b, db.Pool}, db}
}

func (s durableSite) close() { s.check(s.db.Close()) }

func (s site) open(name string) *os.File {
	file, err := os.Open(name)
	s.check(err)
	s.t.Cleanup(func() { _ = file.Close() })
	return file
}

func (s site) loadFiles(edges, profiles string) {
	opts := Options{Edges: File{Content: s.open(edges)}}
	if profiles != "" {
		opts.Profiles.Content = s.open(profiles)
	}
	s.loadWith(opts)
}

// dump writes each table of members' rows to a file of its name, in COPY's binary format.
func (s site) dump(dir string) (files []string) {
	conn, err := s.pool.Acquire(s.t.Context())
	s.check(err)
	defer conn.Release()
	for _, table := range []string{"users", "user_handles", "user_ids", "clearances", "profile_fields"} {
		file, err := os.Create(filepath.Join(dir, table))
		s.check(err)
		out := bufio.NewWriterSize(file, 1<<20)
		_, err = conn.Conn().PgConn().CopyTo(s.t.Context(), out, `COPY `+table+` TO STDOUT (FORMAT binary)`)
		s.check(errors.Join(err, out.Flush(), file.Sync(), file.Close()))
		files = append(files, file.Name())
	}
	return files
}

// restore is the floor. It has the loader's advantages: frozen rows, and as much memory for sorting.
func (s site) restore(files []string) {
	ctx := s.t.Context()
	tx, err := s.pool.Begin(ctx)
	s.check(err)
	defer tx.Rollback(ctx)
	for _, file := range files {
		table := filepath.Base(file)
		indexes := s.list(`SELECT indexdef FROM pg_indexes WHERE schemaname = 'public' AND tablename = '` + table + `'`)
		_, err := tx.Exec(ctx, `SET LOCAL maintenance_work_mem = '256MB'; CREATE SCHEMA IF NOT EXISTS bare; CREATE TABLE bare.`+table+` (LIKE `+table+`)`)
		s.check(err)
		_, err = tx.Conn().PgConn().CopyFrom(ctx, s.open(file), `COPY bare.`+table+` FROM STDIN (FORMAT binary, FREEZE)`)
		s.check(err)
		_, err = tx.Exec(ctx, strings.ReplaceAll(strings.Join(indexes, ";"), " ON public.", " ON bare."))
		s.check(err)
	}
	s.check(tx.Commit(ctx))
}
