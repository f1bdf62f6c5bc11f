//go:build unix

package database

import (
	"errors"
	"net"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// isQuiet reports whether nothing waits to be read on an idle connection. A
// server that has ended it has left either a last message or the end of file.
func isQuiet(conn net.Conn, _ time.Duration) bool {
	for {
		wrapper, ok := conn.(interface{ NetConn() net.Conn }) // TLS, for one
		if !ok {
			break
		}
		conn = wrapper.NetConn()
	}
	socket, ok := conn.(syscall.Conn)
	if !ok {
		return false
	}
	raw, err := socket.SyscallConn()
	if err != nil {
		return false
	}
	quiet := false
	err = raw.Control(func(fd uintptr) {
		// Go's sockets do not block.
		var next [1]byte
		_, _, err := unix.Recvfrom(int(fd), next[:], unix.MSG_PEEK)
		quiet = errors.Is(err, unix.EAGAIN)
	})
	return quiet && err == nil
}
