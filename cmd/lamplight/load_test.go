package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLoadPrintsResultsApartFromProgress(t *testing.T) {
	t.Parallel()
	const edges = "from,to\r\n18,22\r\n22,18\r\n7,7"
	data, file := t.TempDir(), filepath.Join(t.TempDir(), "edges.csv")
	if err := os.WriteFile(file, []byte(edges), 0o600); err != nil {
		t.Fatal(err)
	}

	code, stdout, stderr := lamplight(t, "", "load", file, "--json", "--data", data)
	var counts map[string]json.RawMessage
	if err := json.Unmarshal([]byte(stdout), &counts); code != 0 || err != nil || string(counts["users"]) != "3" || string(counts["friendships"]) != "1" {
		t.Fatalf("exit %d, output %q (%v), errors %q", code, stdout, err, stderr)
	}
	if !strings.Contains(stderr, "Writing friendships") || !strings.Contains(stderr, "edges.csv:4: the last line has no newline") {
		t.Errorf("progress or the warning is missing from %q", stderr)
	}

	const want = `Users:        3 (0 new)
Friendships:  1 (0 new)
Edges read:   3
  the reverse of another edge: 1
  from a node to itself: 1
Header, comment and blank lines skipped: 1
`
	if code, stdout, stderr := lamplight(t, edges, "load", "-", "--data", data); code != 0 || stdout != want {
		t.Errorf("again: exit %d, output %q, errors %q", code, stdout, stderr)
	}
}

func TestLoadOfABadFileMakesNoSite(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	data := filepath.Join(dir, "data")
	for file, want := range map[string]string{
		"-":                          `standard input:2: "x" is not a node number`,
		filepath.Join(dir, "absent"): "absent: no such file",
		dir:                          "is a directory",
	} {
		if code, stdout, stderr := lamplight(t, "1 2\n3 x\n", "load", file, "--data", data); code != exitFailed || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d, output %q, errors %q; want %q", file, code, stdout, stderr, want)
		}
	}
	if _, err := os.Stat(data); err == nil {
		t.Error("the data directory was made")
	}
}
