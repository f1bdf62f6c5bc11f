package serving

import (
	"net/http"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/mediatest"
	"github.com/lamplight/lamplight/internal/testdb"
)

func TestOnlyRequestsHaveTimeouts(t *testing.T) {
	t.Parallel()
	plain := must(pgxpool.NewWithConfig(t.Context(), must(database.PoolConfig(testdb.URL(t)+"&lock_timeout=300ms"))))
	t.Cleanup(plain.Close)
	bounded := must(database.RequestPool(t.Context(), plain))
	t.Cleanup(bounded.Close)
	for pool, want := range map[*pgxpool.Pool]string{plain: "0 300ms 0", bounded: "25s 300ms 30s"} {
		var got string
		err := pool.QueryRow(t.Context(), `SELECT concat_ws(' ', current_setting('statement_timeout'), current_setting('lock_timeout'),
			current_setting('idle_in_transaction_session_timeout'))`).Scan(&got)
		if err != nil || got != want {
			t.Errorf("the timeouts are %q, want %q: %v", got, want, err)
		}
	}

	s := newSite(t, Config{Pool: bounded})
	cookie := "lamplight=" + s.add("ada").session
	tx := must(plain.Begin(t.Context()))
	defer tx.Rollback(t.Context())
	must(tx.Exec(t.Context(), `LOCK credentials`))
	s.send(http.MethodGet, "/", "", "Cookie", cookie).is(503)
	if err := tx.Commit(t.Context()); err != nil || !strings.Contains(s.logged(), "lock timeout") {
		t.Errorf("%v; the log should name the timeout:\n%s", err, s.logged())
	}
	s.send(http.MethodGet, "/", "", "Cookie", cookie).is(200)
}

func TestExpiredUploadsAreCleared(t *testing.T) {
	t.Parallel()
	s := newSite(t, Config{})
	s.add("ada")
	ctx := t.Context()
	for _, alt := range []string{"old", "new"} {
		must(s.site.Upload(ctx, must(s.site.ActAs(ctx, "ada")), strings.NewReader(string(mediatest.PNG(mediatest.Picture(8, 8), 1))), alt))
	}
	must(s.pool.Exec(ctx, `UPDATE media SET expires_at = '2000-01-01' WHERE alt = 'old'`))
	s.start()
	eventually(t, "only the new upload is left", func() bool {
		var left string
		return s.pool.QueryRow(ctx, `SELECT string_agg(alt, ' ') FROM media`).Scan(&left) == nil && left == "new"
	})
}
