//go:build unix

package postgres

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

const (
	clusterDir    = "postgres"
	newClusterDir = "postgres.new"
	logFile       = "postgres.log"
	pidFile       = clusterDir + "/postmaster.pid"
)

// dataDir is an open data directory. Files are reached through root, so that
// no link planted in it leads a privileged process elsewhere.
type dataDir struct {
	path  string
	root  *os.Root
	owner account
	// server runs PostgreSQL and owns the cluster.
	server account
}

// HasData reports false where path surely holds no database, not even one in the making.
func HasData(path string) bool {
	for _, name := range []string{newClusterDir, clusterDir} { // The first is renamed to the second.
		if _, err := os.Stat(filepath.Join(path, name)); !errors.Is(err, fs.ErrNotExist) {
			return true
		}
	}
	return false
}

func openDataDir(path string) (*dataDir, error) {
	if path == "" {
		return nil, errors.New("no path given")
	}
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(path, 0o700); err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if info.Mode()&fs.ModeSticky != 0 && info.Mode()&0o002 != 0 {
		return nil, errors.New("every user of this machine shares it; name a new directory inside it")
	}
	d := &dataDir{path: path, owner: ownerOf(info)}
	if d.server, err = serverAccount(d.owner); err != nil {
		return nil, err
	}
	if d.root, err = os.OpenRoot(path); err != nil {
		return nil, err
	}
	return d, nil
}

func (d *dataDir) join(name string) string { return filepath.Join(d.path, name) }

// openFile opens or creates a private file. What root creates in another
// user's directory goes to that user, who could not otherwise use it again.
func (d *dataDir) openFile(name string, flag int) (*os.File, error) {
	file, err := d.root.OpenFile(name, flag, 0o600)
	if !errors.Is(err, fs.ErrNotExist) {
		return file, err
	}
	if file, err = d.root.OpenFile(name, flag|os.O_CREATE, 0o600); err != nil {
		return nil, err
	}
	if isRoot() && d.owner.uid != 0 {
		if err := file.Chown(d.owner.uid, d.owner.gid); err != nil {
			return nil, errors.Join(err, file.Close())
		}
	}
	return file, nil
}

// major returns the PostgreSQL version that the cluster needs, or 0 if there is
// no cluster yet.
func (d *dataDir) major() (int, error) {
	if _, err := d.root.Lstat(clusterDir); errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	}
	text, err := d.root.ReadFile(clusterDir + "/PG_VERSION")
	if errors.Is(err, fs.ErrNotExist) {
		return 0, fmt.Errorf("%s is not a PostgreSQL cluster; move it away or choose another data directory", d.join(clusterDir))
	}
	if err != nil {
		return 0, err
	}
	version := strings.TrimSpace(string(text))
	major, err := strconv.Atoi(version)
	if err != nil || major < MinMajor {
		return 0, fmt.Errorf("the data is from PostgreSQL %q, and Lamplight needs %d or later", version, MinMajor)
	}
	return major, nil
}

// claim makes a cluster private to the server's account. A copy made with cp
// or tar has often lost its owner or its mode.
func (d *dataDir) claim(name string) error {
	info, err := d.root.Stat(name)
	if err != nil {
		return err
	}
	if uid := ownerOf(info).uid; uid != d.server.uid {
		if !isRoot() {
			return fmt.Errorf("%s belongs to another user (id %d)", d.join(name), uid)
		}
		if err := d.chownTree(name); err != nil {
			return err
		}
	}
	return d.root.Chmod(name, 0o700)
}

// chownTree changes the top last, so that an interrupted run is done again.
func (d *dataDir) chownTree(top string) error {
	err := fs.WalkDir(d.root.FS(), top, func(name string, _ fs.DirEntry, err error) error {
		if err != nil || name == top {
			return err
		}
		return d.root.Lchown(name, d.server.uid, d.server.gid)
	})
	if err != nil {
		return err
	}
	return d.root.Chown(top, d.server.uid, d.server.gid)
}

// firstNumber returns the number on a file's first line, or 0.
func (d *dataDir) firstNumber(name string) int {
	text, err := d.root.ReadFile(name)
	if err != nil {
		return 0
	}
	line, _, _ := strings.Cut(string(text), "\n")
	n, err := strconv.Atoi(line)
	if err != nil {
		return 0
	}
	return n
}
