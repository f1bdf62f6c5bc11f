//go:build unix

package postgres

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5/pgconn"
)

const (
	// port only names the socket. Nothing listens on the network.
	port       = "5432"
	socketFile = ".s.PGSQL." + port
	// maxSocketPath is the limit on macOS and the BSDs. Linux allows 107.
	maxSocketPath = 103
)

// A socket is how this process reaches the server.
type socket struct {
	// dir is the cluster's directory, or a short name for it.
	dir   string
	close func() error
}

func findSocket(d *dataDir) (*socket, error) {
	dir := d.join(clusterDir)
	// In a connection string, a comma separates hosts.
	if len(filepath.Join(dir, socketFile)) <= maxSocketPath && !strings.Contains(dir, ",") {
		return &socket{dir, func() error { return nil }}, nil
	}
	if hasProcFD() {
		return socketByDescriptor(d)
	}
	return socketByLink(d)
}

// socketByDescriptor leaves nothing behind, and nothing for a cleaner of
// temporary files to remove.
func socketByDescriptor(d *dataDir) (*socket, error) {
	pid, err := os.Readlink("/proc/self")
	if err != nil {
		return nil, err
	}
	file, err := d.root.Open(".")
	if err != nil {
		return nil, err
	}
	return &socket{fmt.Sprintf("/proc/%s/fd/%d/%s", pid, file.Fd(), clusterDir), file.Close}, nil
}

func socketByLink(d *dataDir) (*socket, error) {
	// TMPDIR may itself be too long.
	private, err := os.MkdirTemp("/tmp", "lamplight-")
	if err != nil {
		return nil, err
	}
	s := &socket{filepath.Join(private, clusterDir), func() error { return os.RemoveAll(private) }}
	if err := os.Symlink(d.join(clusterDir), s.dir); err != nil {
		return nil, errors.Join(err, s.close())
	}
	return s, nil
}

func (s *socket) url() string {
	host := strings.ReplaceAll(url.QueryEscape(s.dir), "+", "%20") // PostgreSQL takes + literally
	return "postgres://" + superuser + "@/postgres?host=" + host + "&port=" + port + "&sslmode=disable"
}

func (s *socket) dial(ctx context.Context) (*net.UnixConn, error) {
	return new(net.Dialer).DialUnix(ctx, "unix", nil, &net.UnixAddr{Name: filepath.Join(s.dir, socketFile), Net: "unix"})
}

// accepting reports whether the server takes connections. An error is a refusal
// that waiting will not cure.
func (s *socket) accepting(ctx context.Context) (bool, error) {
	config, err := pgconn.ParseConfig(s.url())
	if err != nil {
		return false, err
	}
	config.ConnectTimeout = patience
	conn, err := pgconn.ConnectConfig(ctx, config)
	if err == nil {
		_ = conn.Close(ctx)
		return true, nil
	}
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && !pgerrcode.IsOperatorIntervention(refusal.Code) {
		return false, refusal
	}
	if errors.Is(err, os.ErrPermission) {
		return false, err
	}
	return false, nil
}
