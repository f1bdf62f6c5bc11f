//go:build unix && !linux

package postgres

import (
	"net"
	"os/exec"
)

func hasProcFD() bool { return false }

func dieWithParent(*exec.Cmd) {}

// listenerPID returns the id of the server that has just answered.
func (d *dataDir) listenerPID(*net.UnixConn) int { return d.firstNumber(pidFile) }
