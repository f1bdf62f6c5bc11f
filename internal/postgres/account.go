//go:build unix

package postgres

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"strconv"
	"syscall"
)

// An account is a user of the operating system.
type account struct{ uid, gid int }

func isRoot() bool { return os.Geteuid() == 0 }

func ownerOf(info fs.FileInfo) account {
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return account{}
	}
	return account{int(stat.Uid), int(stat.Gid)}
}

// serverAccount chooses who runs PostgreSQL, which refuses to run as root.
func serverAccount(dataOwner account) (account, error) {
	if !isRoot() {
		return account{os.Geteuid(), os.Getegid()}, nil
	}
	if dataOwner.uid != 0 {
		return dataOwner, nil
	}
	for _, name := range []string{"lamplight", "postgres", "nobody"} {
		u, err := user.Lookup(name)
		if err != nil {
			continue
		}
		uid, uidErr := strconv.Atoi(u.Uid)
		gid, gidErr := strconv.Atoi(u.Gid)
		if uidErr == nil && gidErr == nil && uid > 0 {
			return account{uid, gid}, nil
		}
	}
	return account{}, errors.New("PostgreSQL cannot run as root and there is no other user; create one with `useradd --system lamplight`")
}

// command prepares one of PostgreSQL's programs to run as the account. It gets
// a session of its own, out of reach of the terminal's Ctrl-C, and none of this
// process's environment, where PGDATA or PGPORT could misdirect it.
func (a account) command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...) //nolint:gosec // the operator's own PostgreSQL
	cmd.Dir = "/"
	cmd.Env = []string{"LC_ALL=C", "TZ=UTC"}
	for _, name := range []string{"PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"} {
		if value, ok := os.LookupEnv(name); ok {
			cmd.Env = append(cmd.Env, name+"="+value)
		}
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if isRoot() {
		cmd.SysProcAttr.Credential = &syscall.Credential{Uid: uint32(a.uid), Gid: uint32(a.gid)}
	}
	return cmd
}
