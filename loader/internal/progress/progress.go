// Package progress shows how far the steps of a load have come.
package progress

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

const (
	// redraw is how often a bar on a terminal is drawn.
	redraw = 100 * time.Millisecond
	// relog is how often anything else, such as a log, gets a line.
	relog = 5 * time.Second
	// stride is how many rows or bytes pass between looks at the clock.
	stride = 1 << 12
)

// A Step is one stage of work: a bar on a terminal, and plain lines elsewhere.
// It is not safe for concurrent use.
type Step struct {
	out         io.Writer
	name, unit  string
	bar         *progressbar.ProgressBar
	done, total int64
	// due is the value of done at which the display is next considered.
	due             int64
	started, logged time.Time
}

// Say announces a stage whose length nobody can tell. A nil out shows nothing.
func Say(out io.Writer, name string) {
	if out != nil {
		fmt.Fprintf(out, "%s...\n", name)
	}
}

// Rows starts a step that writes so many rows. A nil out shows nothing.
func Rows(out io.Writer, name string, total int) *Step {
	return start(out, name, "rows", int64(total), progressbar.OptionShowIts(), progressbar.OptionSetItsString("rows"))
}

// Bytes starts a step that reads so many bytes, or an unknown number if 0.
func Bytes(out io.Writer, name string, total int64) *Step {
	return start(out, name, "bytes", total, progressbar.OptionShowBytes(true))
}

func start(out io.Writer, name, unit string, total int64, rate ...progressbar.Option) *Step {
	if out == nil {
		out = io.Discard
	}
	s := &Step{out: out, name: name, unit: unit, total: total, started: time.Now(), logged: time.Now()}
	if file, ok := out.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		Say(out, name)
		return s
	}
	if total == 0 {
		total = -1 // a spinner
	}
	s.bar = progressbar.NewOptions64(total, append(rate,
		progressbar.OptionSetWriter(out),
		progressbar.OptionSetDescription(name),
		progressbar.OptionSetWidth(20),
		progressbar.OptionThrottle(redraw),
		progressbar.OptionSetSpinnerChangeInterval(0),
		progressbar.OptionSetRenderBlankState(true),
	)...)
	return s
}

// Add counts work done. It is cheap enough to call for each row.
func (s *Step) Add(n int) {
	if s.done += int64(n); s.done < s.due {
		return
	}
	s.due = s.done + stride
	if s.bar != nil {
		_ = s.bar.Set64(s.done) // a broken display must not fail the work
	} else if time.Since(s.logged) >= relog {
		s.logged = time.Now()
		fmt.Fprintln(s.out, s.describe(s.logged.Sub(s.started)))
	}
}

// describe gives the rate, and where the total is known, the time left.
func (s *Step) describe(elapsed time.Duration) string {
	p := message.NewPrinter(language.English)
	rate := float64(s.done) / elapsed.Seconds()
	if s.done == 0 || s.done > s.total {
		return p.Sprintf("%s: %d %s, %.0f a second", s.name, s.done, s.unit, rate)
	}
	left := time.Duration(float64(s.total-s.done) / rate * float64(time.Second))
	return p.Sprintf("%s: %d%%, %.0f %s a second, %s left", s.name, 100*s.done/s.total, rate, s.unit, left.Round(time.Second))
}

// Write counts bytes, for use with [io.TeeReader].
func (s *Step) Write(p []byte) (int, error) {
	s.Add(len(p))
	return len(p), nil
}

// End leaves the cursor on a fresh line, whether or not the work was finished.
func (s *Step) End() {
	if s.bar != nil {
		_ = s.bar.Set64(s.done)
		fmt.Fprintln(s.out)
	}
}
