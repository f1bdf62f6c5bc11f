package faulttest

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
)

func TestEachUseCaseHasACase(t *testing.T) {
	t.Parallel()
	var covered []string
	for _, c := range slices.Concat(firstCases(t.Context(), nil), serviceCases(t.Context(), new(world))) {
		covered = append(covered, "Service."+c.method)
	}
	for _, c := range snapshotCases(t.Context(), new(world)) {
		covered = append(covered, "Snapshot."+c.method)
	}
	for _, receiver := range []reflect.Type{reflect.TypeFor[*osn.Service](), reflect.TypeFor[*osn.Snapshot]()} {
		for method := range receiver.Methods() {
			if name := receiver.Elem().Name() + "." + method.Name; !slices.Contains(covered, name) {
				t.Errorf("%s has no case; add a line to serviceCases or snapshotCases", name)
			}
		}
	}
}

// hashing are the use cases that hash a password at each try, which is slow by design.
var hashing = []string{"Join", "SignIn", "ResetPassword", "ChangePassword", "DeleteAccount"}

func TestAFailureOfEachStatementOfEachChange(t *testing.T) {
	inEachLayout(t, func(t *testing.T, open layout) {
		empty := newSaboteur(newSite(t, open))
		for _, c := range firstCases(empty.ctx, empty.site) {
			empty.try(c)
		}
		w := newWorld(newSite(t, open))
		s := newSaboteur(w.site)
		for _, c := range serviceCases(s.ctx, w) {
			switch {
			case testdb.Long():
			case slices.Contains(hashing, c.method):
				s.stride = 8
			case strings.HasSuffix(t.Name(), "/cluster"):
				s.stride = 4 // a change sends much the same statements in both layouts
			default:
				s.stride = 1
			}
			s.try(c)
		}
		testdb.CheckInvariants(t, w.pool)
		t.Logf("failed %d statements", empty.failures+s.failures)
	})
}

func TestAFailureOfEachStatementOfEachRead(t *testing.T) {
	inEachLayout(t, func(t *testing.T, open layout) {
		w := newWorld(newSite(t, open))
		s := newSaboteur(w.site)
		before := s.tables()
		for _, c := range snapshotCases(s.ctx, w) {
			s.failEach(c.method, func() outcome {
				var got outcome
				err := w.Read(s.ctx, c.reader.v, func(snap *osn.Snapshot) error {
					got = c.call(snap)
					return got.err()
				})
				if got.err() == nil {
					return of(err) // what a read has found counts only if Read succeeds
				}
				return got
			}, func(string) {})
		}
		s.unchanged(before, "reading")
		t.Logf("failed %d statements", s.failures)
	})
}

// A saboteur has PostgreSQL fail one statement of those that are sent under its ctx.
type saboteur struct {
	site *site
	ctx  context.Context
	// The statement with the number target fails, and is then the victim. The next
	// target is stride further on.
	sent, target, stride int
	victim               string
	failures             int
	// digests selects the name and a digest of each table.
	digests string
}

func newSaboteur(site *site) *saboteur {
	s := &saboteur{site: site, stride: 1}
	s.ctx = testdb.Interpose(site.ctx, func(statement string) string {
		if s.sent++; s.sent != s.target {
			return ""
		}
		s.victim = strings.Join(strings.Fields(statement), " ")
		return testdb.Failing
	})
	s.digests = strings.Join(site.texts(`
		SELECT format('SELECT %L || '' '' || coalesce(sum(hashtextextended(t::text, 0)), 0) FROM %I t', tablename, tablename)
		FROM pg_tables WHERE schemaname = current_schema()`), " UNION ALL ")
	return s
}

func (s *site) texts(sql string) []string {
	return must(pgx.CollectRows(must(s.pool.Query(s.ctx, sql)), pgx.RowTo[string]))
}

func (s *saboteur) tables() []string { return s.site.texts(s.digests) }

func (s *saboteur) unchanged(before []string, by string) {
	for _, digest := range s.tables() {
		if !slices.Contains(before, digest) {
			s.site.t.Fatalf("%s changed the table %s", by, strings.Fields(digest)[0])
		}
	}
}

func (s *saboteur) try(c useCase) {
	before, wrote := s.tables(), false
	s.failEach(c.method, c.call, func(where string) {
		// Comparing all tables takes longer than the call, so the short form waits for a write.
		if wrote = wrote || !strings.HasPrefix(s.victim, "SELECT") && !strings.HasPrefix(s.victim, "BEGIN"); wrote || testdb.Long() {
			s.unchanged(before, where)
		}
	})
}

// failEach fails the first statement of a call, then the second, and so on until
// the call has no more and succeeds.
func (s *saboteur) failEach(method string, call func() outcome, check func(where string)) {
	t := s.site.t
	for s.target = 1; ; s.target += s.stride {
		s.sent, s.victim = 0, ""
		got := call()
		if s.victim == "" {
			if got.err() != nil || s.sent == 0 {
				t.Fatalf("with no failure, %s sent %d statements and gave %v", method, s.sent, got.err())
			}
			return
		}
		s.failures++
		where := fmt.Sprintf("%s, failing at statement %d (%.60s),", method, s.target, s.victim)
		if err := got.err(); !isInjected(err) || osn.Describe(err) != osn.Describe(errors.ErrUnsupported) {
			t.Errorf("%s gave %v", where, err)
		}
		for _, value := range got.values() {
			if !reflect.ValueOf(value).IsZero() {
				t.Errorf("%s disclosed %+v", where, value)
			}
		}
		check(where)
	}
}

func isInjected(err error) bool {
	const divisionByZero = "22012"
	cause, ok := errors.AsType[*pgconn.PgError](err)
	return ok && cause.Code == divisionByZero
}
