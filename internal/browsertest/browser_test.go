package browsertest

import (
	"strings"
	"testing"
)

func TestMissingBrowserSaysWhatToDo(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for value, want := range map[string]string{
		"":                "install it",
		"no-such-browser": browserVariable + " names no browser",
	} {
		t.Setenv(browserVariable, value)
		if _, err := find(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("with %s=%q: got %v, want %q", browserVariable, value, err, want)
		}
	}
}
