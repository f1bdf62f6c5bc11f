//go:build unix

package postgres

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
	"time"
)

const (
	// patience is how long a start may take before the operator hears of it.
	patience = 5 * time.Second
	// startTimeout leaves room to replay the log of a bulk load after a crash.
	startTimeout = 15 * time.Minute
)

// ensureRunning returns once the server accepts connections, starting it if
// none of its processes is alive. The caller holds the control lock.
func (s *Server) ensureRunning(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	slow := time.AfterFunc(patience, func() { s.log.Info("waiting for PostgreSQL to start", "log", s.dir.join(logFile)) })
	defer slow.Stop()

	var exited <-chan error // nil until this call has launched a server
	for {
		if exited == nil {
			var err error
			if exited, err = s.launchIfStopped(ctx); err != nil {
				return err
			}
		}
		up, err := s.socket.accepting(ctx)
		if up || err != nil {
			return err
		}
		select {
		case err := <-exited:
			return err
		case <-ctx.Done():
			return fmt.Errorf("wait for PostgreSQL (see %s): %w", s.dir.join(logFile), ctx.Err())
		case <-time.After(pollInterval):
		}
	}
}

// launchIfStopped starts the server and returns a channel that tells why it
// ended, or returns no channel while any process of an earlier one is alive.
func (s *Server) launchIfStopped(ctx context.Context) (<-chan error, error) {
	running, err := s.dir.tryLock(runningLock, exclusive)
	if errors.Is(err, errLocked) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	defer running.leaveToChildren()

	major, err := s.dir.major()
	if err != nil {
		return nil, err
	}
	bin, err := s.binaries.find(ctx, major, s.dir.server, s.log)
	if err != nil {
		return nil, err
	}
	if major == 0 {
		if err := s.initialize(ctx, bin, running); err != nil {
			return nil, err
		}
	}
	if err := s.dir.claim(clusterDir); err != nil {
		return nil, err
	}
	if err := s.removeStalePIDFiles(); err != nil {
		return nil, err
	}
	return s.launch(ctx, bin, running)
}

// removeStalePIDFiles clears up after a server that was killed. PostgreSQL would
// not, if its process id has since been reused or is still that of a zombie.
// The files of a server that was started by hand are left for it to judge.
func (s *Server) removeStalePIDFiles() error {
	if pid := s.dir.firstNumber(pidFile); pid == 0 || pid != s.dir.firstNumber(runningLock) {
		return nil
	}
	for _, name := range []string{clusterDir + "/" + socketFile + ".lock", pidFile} {
		if err := s.dir.root.Remove(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (s *Server) launch(ctx context.Context, bin string, running *lock) (<-chan error, error) {
	cluster, err := s.dir.root.Open(clusterDir)
	if err != nil {
		return nil, err
	}
	defer cluster.Close()
	log, logStart, err := s.dir.openLog()
	if err != nil {
		return nil, err
	}
	defer log.Close()

	cmd := s.clusterCommand(context.WithoutCancel(ctx), filepath.Join(bin, "postgres"), cluster, running, s.settings())
	cmd.Stdout, cmd.Stderr = log, log
	if s.disposable {
		dieWithParent(cmd)
	}
	started, exited := make(chan error), make(chan error, 1)
	go func() {
		// To the kernel, the parent is the thread that forked: keep it alive.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := cmd.Start()
		started <- err
		if err == nil {
			_ = cmd.Wait() // ProcessState tells the same
			exited <- fmt.Errorf("PostgreSQL ended (%v); %s says:\n%s", cmd.ProcessState, s.dir.join(logFile), s.dir.logSince(logStart))
		}
	}()
	if err := <-started; err != nil {
		return nil, err
	}
	_, err = running.file.WriteAt([]byte(strconv.Itoa(cmd.Process.Pid)+"\n"), 0)
	return exited, err
}

// settings are those that privacy and durability rest on. Given as arguments,
// they win over postgresql.conf, which is the operator's for everything else.
func (s *Server) settings() []string {
	settings := []string{
		// Shows in ps which data directory this server is for.
		"lamplight.data=" + s.dir.path,
		"listen_addresses=",
		"port=" + port,
		// Relative to the cluster, so that the data path may have any length.
		"unix_socket_directories=.",
		"unix_socket_permissions=0700",
		// Failed statements and their details would quote what members wrote.
		"log_min_error_statement=panic",
		"log_error_verbosity=terse",
	}
	if s.disposable {
		settings = append(settings, "fsync=off", "synchronous_commit=off", "full_page_writes=off", "max_connections=400", "autovacuum=off")
	} else {
		settings = append(settings, "fsync=on", "synchronous_commit=on", "full_page_writes=on")
		// A new site's tables can grow a thousandfold within the usual minute, and
		// only fresh statistics make PostgreSQL plan its queries again.
		settings = append(settings, "autovacuum_naptime=10s")
	}
	var args []string
	for _, setting := range settings {
		args = append(args, "-c", setting)
	}
	return args
}

// clusterCommand prepares a program that works on the cluster and holds the
// running lock for as long as it or any child of it lives.
func (s *Server) clusterCommand(ctx context.Context, program string, cluster *os.File, running *lock, args []string) *exec.Cmd {
	path := cluster.Name()
	if isRoot() && hasProcFD() {
		// The server's account may be unable to pass through the directories
		// above, as with /root. An inherited descriptor leads straight in.
		path = "/proc/self/fd/3"
	}
	cmd := s.dir.server.command(ctx, program, append([]string{"-D", path}, args...)...)
	cmd.ExtraFiles = []*os.File{cluster, running.file}
	return cmd
}

// stop shuts the server down and waits for its last process. The caller holds
// the control lock.
func (s *Server) stop(ctx context.Context) error {
	signal := syscall.SIGINT // fast: roll back, checkpoint, exit
	if s.disposable {
		signal = syscall.SIGQUIT // immediate: no checkpoint
	}
	for signalled := false; ; {
		if running, err := s.dir.isLocked(runningLock, shared); err != nil || !running {
			return err
		}
		if !signalled {
			// With no answer, the server is on its way up or already going down.
			if conn, err := s.socket.dial(ctx); err == nil {
				pid := s.dir.listenerPID(conn)
				_ = conn.Close()
				if pid <= 0 {
					s.log.Warn("PostgreSQL runs in another container, and is left running")
					return nil
				}
				if err := syscall.Kill(pid, signal); err != nil && !errors.Is(err, syscall.ESRCH) {
					return err
				}
				signalled = true
			}
		}
		if err := pause(ctx, pollInterval); err != nil {
			return err
		}
	}
}
