package main

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/testdb"
)

// A crashSite is a site on the embedded database, and what its clients have been told.
type crashSite struct {
	t      *testing.T
	data   string
	server atomic.Pointer[server]
	// Ada and Bo are friends. Bo may read the post open, and not the post hidden.
	ada, bo, cy  person
	open, hidden string

	mu sync.Mutex
	// exists is true for what was acknowledged as made, and false for what was as deleted.
	exists                map[string]bool
	acknowledged, outages atomic.Int64
}

func TestKillingDuringWritesLosesNothingThatWasAcknowledged(t *testing.T) {
	t.Parallel()
	c := &crashSite{t: t, data: filepath.Join(t.TempDir(), "site"), exists: map[string]bool{}}
	c.start()
	c.withPool(func(pool *pgxpool.Pool) {
		c.ada, c.bo, c.cy = newPerson(t, pool, "ada"), newPerson(t, pool, "bo"), newPerson(t, pool, "cy")
	})
	s := c.server.Load()
	s.befriend(c.ada, c.bo)
	c.open = s.must(c.ada, `post(text: "Hello", %s) { id }`, friendsAt("LOW"))
	c.hidden = s.must(c.ada, `post(text: %q, %s) { id }`, quince, friendsAt("HIGH"))

	stop := c.keepBusy(c.writeThread, c.writeThread, c.writeTies, c.read)
	defer stop()
	rounds := 1
	if testdb.Long() {
		rounds = 8
	}
	for range rounds {
		for _, crash := range []func(){
			func() { c.killServer(); c.start() },
			func() { c.killPostgres(false) },
			func() { c.killPostgres(true) },
			func() { c.killPostgres(true); c.killServer(); c.start() },
		} {
			c.awaitHealth()
			crash()
		}
	}
	c.awaitHealth()
	stop()

	c.withPool(c.audit)
	t.Logf("%d writes were acknowledged, and %d requests were told of an outage", c.acknowledged.Load(), c.outages.Load())
	if c.outages.Load() == 0 {
		t.Error("no request met an outage")
	}
}

func (c *crashSite) start() { c.server.Store(serveHard(c.t, "--data", c.data)) }

// withPool is brief, since whoever has the database open would restart it in the server's stead.
func (c *crashSite) withPool(use func(*pgxpool.Pool)) {
	db, err := database.Open(c.t.Context(), database.Options{DataDir: c.data})
	check(c.t, err)
	defer db.Close()
	use(db.Pool)
}

func (c *crashSite) killServer() {
	if c.server.Load().stop(syscall.SIGKILL) == nil {
		c.t.Fatal("the server outlived SIGKILL")
	}
}

// killPostgres kills the postmaster, and with children also those that are at work for it.
func (c *crashSite) killPostgres(children bool) {
	pidFile, err := os.ReadFile(filepath.Join(c.data, "postgres", "postmaster.pid"))
	check(c.t, err)
	pids := strings.Fields(string(pidFile))[:1]
	send := func(pid string, signal syscall.Signal) {
		number, err := strconv.Atoi(pid)
		check(c.t, err)
		check(c.t, syscall.Kill(number, signal))
	}
	if children {
		// While it is stopped, it starts no child and frees no child's id.
		send(pids[0], syscall.SIGSTOP)
		c.await("the postmaster to stop", func() bool { return statusOf(pids[0])[0] == "T" })
		all, _ := filepath.Glob("/proc/[0-9]*")
		for _, path := range all {
			if pid := filepath.Base(path); statusOf(pid)[1] == pids[0] {
				send(pid, syscall.SIGKILL)
			}
		}
	}
	send(pids[0], syscall.SIGKILL)
}

// statusOf returns a process's state and its parent, which are empty once it has gone.
func statusOf(pid string) []string {
	stat, _ := os.ReadFile("/proc/" + pid + "/stat")
	afterName := string(stat[bytes.LastIndexByte(stat, ')')+1:])
	return append(strings.Fields(afterName), "", "")[:2]
}

func (c *crashSite) await(what string, holds func() bool) {
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) || c.t.Failed() {
			c.t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// awaitHealth returns once /healthz is 200 and writes are being acknowledged.
func (c *crashSite) awaitHealth() {
	enough := c.acknowledged.Load() + 40
	c.await("writes", func() bool { return c.acknowledged.Load() >= enough })
	c.await("health", func() bool {
		status, _, _ := c.server.Load().fetch(person{}, "/healthz", nil)
		return status == http.StatusOK
	})
}

// keepBusy repeats each job until stop. A job may meet an outage, and no other error.
func (c *crashSite) keepBusy(jobs ...func(*server) error) (stop func()) {
	var (
		over    atomic.Bool
		clients sync.WaitGroup
	)
	for _, job := range jobs {
		clients.Go(func() {
			for !over.Load() {
				switch err := job(c.server.Load()); {
				case err == nil:
					continue
				case errors.Is(err, errOutage):
					c.outages.Add(1)
				case !errors.Is(err, errNoAnswer):
					c.t.Error(err)
					return
				}
				time.Sleep(10 * time.Millisecond)
			}
		})
	}
	return func() { over.Store(true); clients.Wait() }
}

// A script sends mutations until one fails.
type script struct {
	site   *crashSite
	server *server
	err    error
}

func (s *script) do(as person, format string, args ...any) (id string) {
	if s.err != nil {
		return ""
	}
	if id, s.err = s.server.change(as, format, args...); s.err != nil {
		s.err = fmt.Errorf("%s: %w", format, s.err)
		return ""
	}
	s.site.acknowledged.Add(1)
	return id
}

func (c *crashSite) record(exists bool, ids ...string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, id := range ids {
		if id != "" {
			c.exists[id] = exists
		}
	}
}

// writeThread makes two posts with copies and trees, and deletes one of them.
func (c *crashSite) writeThread(server *server) error {
	s, low := script{site: c, server: server}, friendsAt("LOW")
	grow := func() []string {
		post := s.do(c.ada, `post(text: "Hello", shareable: true, %s) { id }`, low)
		shared := s.do(c.bo, `share(object: %q, %s) { id }`, post, low)
		return []string{
			post, shared, s.do(c.bo, `comment(on: %q, text: "Hello") { id }`, post), s.do(c.ada, `like(on: %q) { id }`, shared),
			s.do(c.ada, `addLocation(on: %q, place: {city: "Nitra"}, %s) { id }`, post, low),
		}
	}
	c.record(true, grow()...)
	doomed := grow()
	if s.err != nil {
		c.record(true, doomed...)
	} else if s.do(c.ada, `deleteObject(id: %q)`, doomed[0]); s.err == nil {
		c.record(false, doomed...)
	}
	return s.err
}

// writeTies works from wherever its last run was cut off.
func (c *crashSite) writeTies(server *server) error {
	s := script{site: c, server: server}
	s.do(c.ada, `block(user: %q)`, c.cy.id)
	s.do(c.ada, `unblock(user: %q)`, c.cy.id)
	s.do(c.ada, `requestFriend(user: %q)`, c.cy.id)
	s.do(c.cy, `acceptFriend(user: %q) { id }`, c.ada.id)
	return s.err
}

// read gets the right answer or an outage, from the API and from the pages.
func (c *crashSite) read(s *server) error {
	for _, want := range []struct {
		id, inAnswer string
		page         int
	}{{c.open, `"text":"Hello"`, http.StatusOK}, {c.hidden, `"object":null`, http.StatusNotFound}} {
		answer, err := s.try(c.bo, `{ object(id: %q) { text } }`, want.id)
		if strings.Contains(answer, quince) || err == nil && !strings.Contains(answer, want.inAnswer) {
			return fmt.Errorf("the API answered %s", answer)
		}
		status, page, pageErr := s.fetch(c.bo, "/posts/"+want.id, nil)
		if strings.Contains(page, quince) || pageErr == nil && status != want.page {
			return fmt.Errorf("a page answered %d: %s", status, page)
		}
		for _, err := range []error{err, pageErr} {
			if err != nil && !errors.Is(err, errOutage) {
				return err
			}
		}
	}
	return nil
}

func (c *crashSite) audit(pool *pgxpool.Pool) {
	testdb.CheckInvariants(c.t, pool)
	rows, _ := pool.Query(c.t.Context(), `SELECT public_id::text FROM objects`)
	stored, id := map[string]bool{}, ""
	_, err := pgx.ForEachRow(rows, []any{&id}, func() error { stored[id] = true; return nil })
	check(c.t, err)
	for id, want := range c.exists {
		if stored[id] != want {
			c.t.Errorf("whether %s exists was acknowledged as %t, and is not so", id, want)
		}
	}
}
