// Package browsertest drives a real, headless Chromium in tests.
//
// It uses the program that LAMPLIGHT_TEST_BROWSER names, or else one on PATH.
// Whatever goes wrong fails the test, and so does a missing browser.
package browsertest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

const (
	browserVariable = "LAMPLIGHT_TEST_BROWSER"
	// patience bounds each step. It is long, since tests share their machine.
	patience = 90 * time.Second
)

// Browser is a running Chromium with a new, empty profile.
type Browser struct {
	t   testing.TB
	ctx context.Context //nolint:containedctx // chromedp keeps a browser in a context.
}

// Start starts a browser that lasts until the test ends.
func Start(t testing.TB) *Browser {
	t.Helper()
	path, err := find()
	if err != nil {
		t.Fatal(err)
	}
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.ExecPath(path),
		chromedp.WSURLReadTimeout(patience),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		// Chromium does not start as root with its sandbox on.
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
	)
	// The test's own context ends before its cleanups, which still need the browser.
	allocator, stopAllocator := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	t.Cleanup(stopAllocator)
	ctx, stop := chromedp.NewContext(allocator)
	t.Cleanup(stop)
	if err := launch(ctx, stop); err != nil {
		t.Fatalf("start the browser %s: %v", path, err)
	}
	return &Browser{t: t, ctx: ctx}
}

// launch runs ctx for the first time. A deadline on that run would end the browser
// or tab that it makes, so a timer stands in.
func launch(ctx context.Context, stop context.CancelFunc) error {
	timer := time.AfterFunc(patience, stop)
	defer timer.Stop()
	return chromedp.Do(ctx)
}

func find() (string, error) {
	if name := os.Getenv(browserVariable); name != "" {
		path, err := exec.LookPath(name)
		if err != nil {
			return "", fmt.Errorf("%s names no browser: %w", browserVariable, err)
		}
		return path, nil
	}
	// The headless shell draws no window of its own, and so needs a third of the processor's time.
	for _, name := range []string{"chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", errors.New("this test needs Chromium: install it (on Debian, apt-get install chromium), " +
		"or set " + browserVariable + " to its path")
}
