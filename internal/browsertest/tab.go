package browsertest

import (
	"context"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

// Tab is one person's window, with cookies of its own. Its methods find elements
// by CSS selector, and wait for them.
type Tab struct {
	t   testing.TB
	ctx context.Context //nolint:containedctx // chromedp keeps a tab in a context.
}

// NewTab opens a tab that lasts until the test ends. An uncaught exception in it,
// or a breach of a page's Content-Security-Policy, fails the test.
func (b *Browser) NewTab() *Tab {
	b.t.Helper()
	ctx, stop := chromedp.NewContext(b.ctx, chromedp.WithNewBrowserContext())
	if err := launch(ctx, stop); err != nil {
		stop()
		b.t.Fatalf("open a tab: %v", err)
	}
	messages, done := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(done)
		for m, err := range messages {
			if err != nil {
				return
			}
			if m.IsException() || m.Source == "security" && m.Type == chromedp.ConsoleError {
				b.t.Errorf("the browser reports: %s", m.Text)
			}
		}
	}()
	b.t.Cleanup(func() {
		stop()
		<-done
	})
	return &Tab{t: b.t, ctx: ctx}
}

// Open goes to an address as if it was typed, and returns the status of the page that loads.
func (tab *Tab) Open(url string) int {
	tab.t.Helper()
	return tab.load("open "+url, chromedp.Navigate(url))
}

// Follow clicks a link or a button, and returns the status of the page that loads.
func (tab *Tab) Follow(selector string) int {
	tab.t.Helper()
	// A part of the page that is still being filled in could move the target from under the pointer.
	run(tab, "wait for the page to settle", chromedp.WaitNotPresent(chromedp.CSS(`[aria-busy="true"]`)))
	return tab.load("follow "+selector, chromedp.Click(chromedp.CSS(selector)))
}

// Enter presses the Enter key, and returns the status of the page that loads.
func (tab *Tab) Enter() int {
	tab.t.Helper()
	return tab.load("press Enter", chromedp.KeyEvent("\r"))
}

// Click clicks what loads no page.
func (tab *Tab) Click(selector string) {
	tab.t.Helper()
	run(tab, "click "+selector, chromedp.Click(chromedp.CSS(selector)))
}

// Type types into a field.
func (tab *Tab) Type(selector, text string) {
	tab.t.Helper()
	run(tab, "type into "+selector, chromedp.SendKeys(chromedp.CSS(selector), text))
}

// Attach chooses a file in a file input.
func (tab *Tab) Attach(selector, file string) {
	tab.t.Helper()
	run(tab, "attach a file to "+selector, chromedp.SetUploadFiles(chromedp.CSS(selector), []string{file}))
}

// Press presses keys wherever the focus is. Package chromedp/kb names the special ones.
func (tab *Tab) Press(keys string) {
	tab.t.Helper()
	run(tab, "press keys", chromedp.KeyEvent(keys))
}

// Text returns the text that an element shows.
func (tab *Tab) Text(selector string) string {
	tab.t.Helper()
	return run(tab, "read "+selector, chromedp.Text(chromedp.CSS(selector)))
}

// URL returns the tab's address.
func (tab *Tab) URL() string {
	tab.t.Helper()
	return run(tab, "read the address", chromedp.Location())
}

// Holds reports whether a JavaScript expression is true now.
func (tab *Tab) Holds(expression string) bool {
	tab.t.Helper()
	return run(tab, "evaluate "+expression, chromedp.Evaluate[bool]("Boolean("+expression+")"))
}

// Emulate sets the window's width in CSS pixels, and whether it prefers dark colours.
func (tab *Tab) Emulate(width int64, dark bool) {
	tab.t.Helper()
	scheme := &emulation.MediaFeature{Name: "prefers-color-scheme", Value: "light"}
	if dark {
		scheme.Value = "dark"
	}
	run(tab, "resize", chromedp.EmulateViewport(width, 800))
	run(tab, "set the colours", chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{scheme}})
		return err
	}))
}

// Screenshot returns the whole page as a PNG.
func (tab *Tab) Screenshot() []byte {
	tab.t.Helper()
	return run(tab, "take a screenshot", chromedp.FullScreenshot(100))
}

func (tab *Tab) load(what string, trigger chromedp.Action[chromedp.Void]) int {
	tab.t.Helper()
	return run(tab, what, func(ctx context.Context, _ *chromedp.Target) (int, error) {
		response, err := chromedp.RunResponse(ctx, trigger)
		if err != nil || response == nil { // There is none where only the fragment changed.
			return 0, err
		}
		return int(response.Status), nil
	})
}

func run[T any](tab *Tab, what string, action chromedp.Action[T]) T {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		tab.t.Fatalf("%s: %v", what, err)
	}
	return result
}
