package postgres

import (
	"net"
	"os"
	"os/exec"
	"syscall"

	"golang.org/x/sys/unix"
)

// hasProcFD reports whether /proc offers a path into each open directory.
func hasProcFD() bool {
	_, err := os.Stat("/proc/self/fd")
	return err == nil
}

func dieWithParent(cmd *exec.Cmd) { cmd.SysProcAttr.Pdeathsig = syscall.SIGQUIT }

// listenerPID returns the id of the process at the other end, or 0 if it is in
// a container that this process cannot see into. The id in postmaster.pid
// would then be that of some other process here.
func (*dataDir) listenerPID(conn *net.UnixConn) (pid int) {
	raw, err := conn.SyscallConn()
	if err != nil {
		return 0
	}
	_ = raw.Control(func(fd uintptr) {
		if peer, err := unix.GetsockoptUcred(int(fd), unix.SOL_SOCKET, unix.SO_PEERCRED); err == nil {
			pid = int(peer.Pid)
		}
	})
	return pid
}
