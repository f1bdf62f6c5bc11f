//go:build unix

package postgres

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"syscall"
)

// superuser is the role that Lamplight connects as. It needs no password, since
// only those who can enter the cluster's directory can reach the socket.
const superuser = "lamplight"

// initialize creates the cluster under another name and renames it when it is
// whole. An initdb that outlives this process keeps the running lock, so the
// next start waits for it before clearing its work away.
func (s *Server) initialize(ctx context.Context, bin string, running *lock) error {
	root := s.dir.root
	if err := root.RemoveAll(newClusterDir); err != nil {
		return err
	}
	if err := root.Mkdir(newClusterDir, 0o700); err != nil {
		return err
	}
	if err := s.dir.claim(newClusterDir); err != nil {
		return err
	}
	cluster, err := root.Open(newClusterDir)
	if err != nil {
		return err
	}
	defer cluster.Close()

	// The C locale exists everywhere, and no system upgrade changes its order.
	args := []string{"--username=" + superuser, "--auth-local=trust", "--auth-host=reject", "--encoding=UTF8", "--locale=C", "--data-checksums", "--no-instructions"}
	if s.disposable {
		args = append(args, "--no-sync")
	}
	cmd := s.clusterCommand(ctx, filepath.Join(bin, "initdb"), cluster, running, args)
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	if err := cmd.Run(); err != nil {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		return fmt.Errorf("initdb: %w\n%s", err, bytes.TrimSpace(complaints.Bytes()))
	}

	if err := root.Rename(newClusterDir, clusterDir); err != nil {
		return err
	}
	parent, err := root.Open(".")
	if err != nil {
		return err
	}
	return errors.Join(parent.Sync(), parent.Close())
}
