//go:build unix

package postgres

import (
	"context"
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// The lock files; the package comment says what each means.
const (
	controlLock = "control.lock"
	clientsLock = "clients.lock"
	runningLock = "running.lock"
)

type lockMode int

const (
	shared    lockMode = unix.LOCK_SH
	exclusive lockMode = unix.LOCK_EX
)

var errLocked = errors.New("locked by another process")

// A lock is a flock(2) lock. It belongs to the open file, so a child that
// inherits the file holds the lock too.
type lock struct{ file *os.File }

// tryLock takes the lock or fails with errLocked.
func (d *dataDir) tryLock(name string, mode lockMode) (*lock, error) {
	file, err := d.openFile(name, os.O_RDWR)
	if err != nil {
		return nil, err
	}
	if err := unix.Flock(int(file.Fd()), int(mode)|unix.LOCK_NB); err != nil {
		_ = file.Close()
		if errors.Is(err, unix.EWOULDBLOCK) {
			return nil, errLocked
		}
		return nil, fmt.Errorf("lock %s: %w", name, err)
	}
	return &lock{file}, nil
}

func (d *dataDir) waitLock(ctx context.Context, name string, mode lockMode) (*lock, error) {
	for {
		l, err := d.tryLock(name, mode)
		if !errors.Is(err, errLocked) {
			return l, err
		}
		if err := pause(ctx, pollInterval); err != nil {
			return nil, fmt.Errorf("wait for %s: %w", name, err)
		}
	}
}

// isLocked reports whether an attempt to lock in this mode would have to wait.
func (d *dataDir) isLocked(name string, mode lockMode) (bool, error) {
	l, err := d.tryLock(name, mode)
	if errors.Is(err, errLocked) {
		return true, nil
	}
	if err != nil {
		return false, err
	}
	l.release()
	return false, nil
}

// release unlocks at once. Closing alone would not, while another goroutine is
// between fork and exec.
func (l *lock) release() {
	_ = unix.Flock(int(l.file.Fd()), unix.LOCK_UN)
	_ = l.file.Close()
}

// leaveToChildren gives up this process's hold, and keeps that of its children.
func (l *lock) leaveToChildren() { _ = l.file.Close() }
