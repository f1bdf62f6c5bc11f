package backup_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/internal/backup"
	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
)

func fixture() []byte { return must(os.ReadFile(newestFixture())) }

// shape lists a database's indexes and constraints.
func shape(t *testing.T, url string) []string {
	rows, _ := open(t, url).Query(t.Context(), `
		SELECT indexdef FROM pg_indexes WHERE schemaname = current_schema()
		UNION ALL SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = current_schema()::regnamespace
		ORDER BY 1`)
	return must(pgx.CollectRows(rows, pgx.RowTo[string]))
}

func withSettings(url, settings string) string {
	if strings.Contains(url, "?") {
		return url + "&" + settings
	}
	return url + "?" + settings
}

func TestARestoredSiteIsTheSameWhateverTheServersAreSetTo(t *testing.T) {
	t.Parallel()
	source, target := testdb.URL(t), testdb.EmptyURL(t)
	check(restore(t, source, fixture()))
	// A row far longer than any buffer, which ends in what would end a table.
	must(open(t, source).Exec(t.Context(), `INSERT INTO site VALUES ('long', repeat('\.', 200000))`))

	file := take(t, withSettings(source, "DateStyle=SQL,DMY&extra_float_digits=-3&bytea_output=escape&TimeZone=Asia/Kolkata"))
	check(restore(t, withSettings(target, "DateStyle=SQL,MDY&statement_timeout=200"), file))
	wantSame(t, content(take(t, target)), content(take(t, source)))
	wantSame(t, shape(t, target), shape(t, testdb.URL(t)))
}

func TestABackupOfARestoreIsTheBackup(t *testing.T) {
	t.Parallel()
	url := testdb.URL(t)
	site := osn.New(open(t, url))
	check(site.SetAddress(t.Context(), "http://127.0.0.1:8080")) // as a server does that nobody has joined
	must(site.SetUpInvitation(t.Context()))
	check(restore(t, url, fixture()))
	wantSame(t, content(take(t, url)), content(fixture()))
}

func TestAnOlderSiteIsBackedUpAsItIsAndMigratedOnRestore(t *testing.T) {
	t.Parallel()
	ctx, source, target := t.Context(), testdb.EmptyURL(t), testdb.URL(t)
	wantError(t, writeTo(t, source, io.Discard), "there is no site")
	check(database.Connect(ctx, database.Options{URL: source}, func(conn *pgx.Conn) error { return database.MigrateTo(ctx, conn, 1) }))
	execute(t, source, `
		INSERT INTO users (public_id, origin, handle, name, words) VALUES (gen_random_uuid(), 'made', 'ada', 'Ada', '{ada}');
		INSERT INTO user_handles VALUES ('ada', 1);
		CREATE TABLE operators_own (id serial)`)

	file := take(t, source)
	same(t, "schema", must(inspect(t, file)).Schema, 1)
	check(restore(t, target, file))
	same(t, "schema after the restore", must(inspect(t, take(t, target))).Schema, database.NewestVersion())
	site := osn.New(open(t, target))
	must(site.Post(ctx, must(site.ActAs(ctx, "ada")), osn.Post{Text: "Hello", Audience: friends}))
}

func TestATargetWithDataIsLeftAlone(t *testing.T) {
	t.Parallel()
	url := testdb.URL(t)
	must(osn.New(open(t, url)).AddMember(t.Context(), osn.NewMember{Handle: "ines"}))
	before := content(take(t, url))
	if err := restore(t, url, fixture()); !errors.Is(err, backup.ErrNotEmpty) {
		t.Errorf("got %v", err)
	}
	wantSame(t, content(take(t, url)), before)

	url = testdb.EmptyURL(t)
	execute(t, url, `CREATE TABLE orders (id int)`)
	wantError(t, restore(t, url, fixture()), `the table "orders" is not Lamplight's`)
}

func TestANewerDatabaseIsNeitherBackedUpNorFilled(t *testing.T) {
	t.Parallel()
	url := testdb.URL(t)
	execute(t, url, `UPDATE schema_migrations SET version = version + 1`)
	wantError(t, writeTo(t, url, io.Discard), "the database is newer than this program")
	wantError(t, restore(t, url, fixture()), "the database is newer than this program")
}

func TestARefusedBackupLeavesTheTargetAsItWas(t *testing.T) {
	t.Parallel()
	url, whole := testdb.URL(t), fixture()
	check(osn.New(open(t, url)).SetAddress(t.Context(), "http://127.0.0.1:8080"))
	before, indexes := content(take(t, url)), shape(t, url)
	allButTheLastSequence, _, _ := strings.Cut(unpack(whole), "sequence users_id_seq")
	edited := func(from, to string) []byte { return pack(strings.Replace(unpack(whole), from, to, 1)) }

	for want, file := range map[string][]byte{
		"cut off":                     whole[:len(whole)/2],
		"bytes have changed":          append(bytes.Clone(whole[:len(whole)-1]), 0xff),
		"damaged: in users":           edited("\tAda\t", "\t"),
		"is not as in its version":    edited("table users id", "table users id);DROP"),
		"it lacks users_id_seq":       pack(allButTheLastSequence + "end\n"),
		"could not create unique ind": edited("table site name value\n", "table site name value\naddress\tagain\n"),
	} {
		wantError(t, restore(t, url, file), want)
	}
	wantSame(t, content(take(t, url)), before)
	wantSame(t, shape(t, url), indexes)
}

// A pausedWriter calls pause before it takes its first bytes.
type pausedWriter struct {
	bytes.Buffer
	pause func()
}

func (w *pausedWriter) Write(p []byte) (int, error) {
	if w.Len() == 0 {
		w.pause()
	}
	return w.Buffer.Write(p)
}

func TestAWriteDuringABackupIsNotInIt(t *testing.T) {
	t.Parallel()
	ctx, url := t.Context(), testdb.URL(t)
	pool := open(t, url)
	// This fills the buffers, so the backup pauses after users and before user_handles.
	noise := make([]byte, 300<<10)
	must(rand.Read(noise))
	must(pool.Exec(ctx, `INSERT INTO site VALUES ('noise', encode($1, 'base64'))`, noise))
	before := content(take(t, url))

	written := make(chan error, 1)
	file := &pausedWriter{pause: func() {
		go func() {
			_, err := osn.New(pool).AddMember(ctx, osn.NewMember{Handle: "late"})
			written <- err
		}()
		must(osn.New(open(t, url)).Address(ctx)) // others can start, and read
		for waits := false; len(written) == 0 && !waits; time.Sleep(time.Millisecond) {
			check(pool.QueryRow(ctx, `SELECT EXISTS (SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'relation')`).Scan(&waits))
		}
		same(t, "the write waits", len(written) == 0, testdb.OnCluster())
	}}
	check(writeTo(t, url, file))
	check(<-written)
	withoutSequences := func(lines []string) []string {
		return slices.DeleteFunc(lines, func(line string) bool { return strings.Contains(line, ": sequence ") })
	}
	wantSame(t, withoutSequences(content(file.Bytes())), withoutSequences(before))
}

func TestABackupUnderLoadIsOfOneMoment(t *testing.T) {
	t.Parallel()
	source, target := testdb.URL(t), testdb.EmptyURL(t)
	site := osn.New(open(t, source))
	ctx := t.Context()
	writing, stop := context.WithCancel(ctx)
	var started, writers sync.WaitGroup
	for i := range 3 {
		started.Add(1)
		writers.Go(func() {
			for n := 0; writing.Err() == nil; n++ {
				v := must(site.ActAs(ctx, must(site.AddMember(ctx, osn.NewMember{Handle: fmt.Sprintf("w%d.%d", i, n)})).Handle))
				must(site.Comment(ctx, v, must(site.Post(ctx, v, osn.Post{Text: "Hello", Audience: friends})).ID, "Again", nil))
				if n == 2 {
					started.Done()
				}
			}
		})
	}
	started.Wait()
	file := take(t, source)
	stop()
	writers.Wait()

	check(restore(t, target, file))
	testdb.CheckInvariants(t, open(t, target))
}

// TRUNCATE, which a large load uses, would empty the table for an earlier snapshot.
func TestABackupWaitsForWhatNoSnapshotHides(t *testing.T) {
	t.Parallel()
	ctx, url := t.Context(), testdb.URL(t)
	pool := open(t, url)
	load := must(pool.Begin(ctx))
	must(load.Exec(ctx, `TRUNCATE site`))
	must(load.Exec(ctx, `INSERT INTO site VALUES ('a', 'b')`))

	file := make(chan []byte)
	go func() { file <- take(t, url) }()
	for waits := false; !waits; time.Sleep(time.Millisecond) {
		check(pool.QueryRow(ctx, `SELECT EXISTS (SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type IN ('Lock', 'Extension') AND backend_type = 'client backend')`).Scan(&waits))
	}
	check(load.Commit(ctx))
	same(t, "rows", must(inspect(t, <-file)).Rows["site"], 1)
}
