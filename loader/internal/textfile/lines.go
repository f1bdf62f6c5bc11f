package textfile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// Lines steps through a file. A line ends at LF, CRLF or a lone CR.
type Lines struct {
	// KeepStrayCR makes a lone CR text, once a line has ended with LF.
	KeepStrayCR bool

	name    string
	text    io.Reader
	stopped func() error

	buffer []byte
	unread []byte // the end of buffer that no line has taken
	// toLF is how many bytes of unread are known to hold no LF, so that a file
	// with none is not searched again for each line.
	toLF    int
	sawLF   bool
	readErr error // what ends the text after unread

	line    []byte
	number  int
	unended bool
	err     error
}

// Lines begins to read the file, and stops when ctx is done.
func (f File) Lines(ctx context.Context) (*Lines, error) {
	text, err := decode(f.Content, f.Encoding)
	if err != nil {
		return nil, fmt.Errorf("%s:1: %w", f.Name, explain(err))
	}
	return &Lines{name: f.Name, text: text, stopped: ctx.Err, buffer: make([]byte, bufferSize)}, nil
}

// Next moves to the next line. Once it is false, the caller must check [Lines.Err].
func (l *Lines) Next() bool {
	for l.err == nil {
		if length, ending := l.findEnd(); ending > 0 {
			l.take(length, ending)
			return true
		}
		switch {
		case l.readErr == nil:
			l.fill()
		case !errors.Is(l.readErr, io.EOF): // what is unread is a fragment, and not the fault
			l.err = l.At(l.number+1, explain(l.readErr))
		case len(l.unread) == 0:
			return false
		case l.endsInsideCharacter():
			l.err = l.At(l.number+1, errors.New("the file is cut off in the middle of a character; if it is whole, name its encoding, as in --encoding windows-1252"))
		default:
			l.take(len(l.unread), 0)
			l.unended = true
			return true
		}
	}
	return false
}

// endsInsideCharacter takes what is unread at the end of the file.
func (l *Lines) endsInsideCharacter() bool {
	if _, decoded := l.text.(*transform.Reader); decoded { // it leaves this for a fragment
		return bytes.HasSuffix(l.unread, []byte(string(utf8.RuneError)))
	}
	start := len(l.unread) - 1
	for start > 0 && !utf8.RuneStart(l.unread[start]) {
		start--
	}
	return !utf8.FullRune(l.unread[start:])
}

// findEnd measures the next line and its ending, which is 0 if it is not in sight.
func (l *Lines) findEnd() (length, ending int) {
	lf := bytes.IndexByte(l.unread[l.toLF:], '\n')
	if lf < 0 {
		l.toLF = len(l.unread)
	} else {
		l.toLF += lf
	}
	if !l.KeepStrayCR || !l.sawLF {
		cr := bytes.IndexByte(l.unread[:l.toLF], '\r')
		if cr >= 0 && (cr+1 < l.toLF || lf < 0 && l.readErr != nil) {
			return cr, 1
		}
	}
	if lf < 0 {
		return 0, 0
	}
	l.sawLF = true
	if l.toLF > 0 && l.unread[l.toLF-1] == '\r' {
		return l.toLF - 1, 2
	}
	return l.toLF, 1
}

func (l *Lines) take(length, ending int) {
	l.line, l.unread = l.unread[:length:length], l.unread[length+ending:]
	l.toLF = max(0, l.toLF-length-ending)
	l.number++
	// Each of several files that were joined may begin with a byte-order mark.
	if length > 0 && l.line[0] == byteOrderMark[0] {
		l.line = bytes.TrimPrefix(l.line, []byte(byteOrderMark))
	}
}

func (l *Lines) fill() {
	if l.err = l.stopped(); l.err != nil {
		return
	}
	if len(l.unread) >= MaxLine {
		l.readErr = fmt.Errorf("the line is longer than %d MB", MaxLine>>20)
		return
	}
	if len(l.unread) == len(l.buffer) {
		l.buffer = make([]byte, 2*len(l.buffer))
	}
	kept := copy(l.buffer, l.unread)
	n, err := l.text.Read(l.buffer[kept:])
	l.unread, l.readErr = l.buffer[:kept+n], err
}

// Bytes returns the line without its ending. It is valid until the next call of Next.
func (l *Lines) Bytes() []byte { return l.line }

// Number counts the lines so far.
func (l *Lines) Number() int { return l.number }

// Err returns what stopped Next, or nil at the end of the file.
func (l *Lines) Err() error { return l.err }

// At puts the file's name and a line's number before an error.
func (l *Lines) At(number int, err error) error {
	return fmt.Errorf("%s:%d: %w", l.name, number, err)
}

// Warning puts the file's name and a line's number before a text.
func (l *Lines) Warning(number int, text string) string {
	return fmt.Sprintf("%s:%d: %s", l.name, number, text)
}

// Warnings says, once all is read, whether the file may have been cut off.
func (l *Lines) Warnings() []string {
	if !l.unended || len(bytes.TrimSpace(l.line)) == 0 {
		return nil
	}
	return []string{l.Warning(l.number, "the last line has no newline; check that the file was not cut off")}
}
