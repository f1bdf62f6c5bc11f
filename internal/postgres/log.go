//go:build unix

package postgres

import (
	"bytes"
	"os"
)

const (
	// maxLogSize is the size past which the next start begins a new log.
	maxLogSize = 10 << 20
	// maxQuote is how much of the log an error quotes.
	maxQuote = 2000
)

// openLog opens the server's log for appending, and returns its present size.
func (d *dataDir) openLog() (*os.File, int64, error) {
	var size int64
	if info, err := d.root.Stat(logFile); err == nil {
		size = info.Size()
	}
	if size > maxLogSize {
		if err := d.root.Rename(logFile, logFile+".old"); err != nil {
			return nil, 0, err
		}
		size = 0
	}
	log, err := d.openFile(logFile, os.O_WRONLY|os.O_APPEND)
	return log, size, err
}

// logSince returns the end of what was logged after the offset.
func (d *dataDir) logSince(offset int64) []byte {
	log, err := d.root.Open(logFile)
	if err != nil {
		return nil
	}
	defer log.Close()
	if info, err := log.Stat(); err == nil {
		offset = max(offset, info.Size()-maxQuote)
	}
	text := make([]byte, maxQuote)
	n, _ := log.ReadAt(text, offset) // a short read is expected
	return bytes.TrimSpace(text[:n])
}
