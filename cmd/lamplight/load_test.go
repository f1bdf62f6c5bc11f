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
		"-":                          "standard input:2: ",
		filepath.Join(dir, "absent"): "absent: no such file",
		dir:                          "is a directory",
	} {
		if code, stdout, stderr := lamplight(t, "1 2\n3\n", "load", file, "--data", data); code != exitFailed || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d, output %q, errors %q; want %q", file, code, stdout, stderr, want)
		}
	}
	if _, err := os.Stat(data); err == nil {
		t.Error("the data directory was made")
	}
}

func TestLoadTakesWhatGenerateWrites(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	edges, profiles := filepath.Join(dir, "edges.txt.gz"), filepath.Join(dir, "profiles.txt")
	generate := []string{"generate", edges, "--users", "100", "--profiles", profiles}
	if code, stdout, stderr := lamplight(t, "", generate...); code != 0 || stdout != "" || !strings.Contains(stderr, "synthetic graph: 100 users, 1,874 edges") {
		t.Fatalf("exit %d, output %q, errors %q", code, stdout, stderr)
	}
	expectFailure(t, generate, edges+" exists already")
	other := filepath.Join(dir, "other.txt")
	expectFailure(t, []string{"generate", other, "--users", "100", "--profiles", profiles}, profiles+" exists already")
	if _, err := os.Stat(other); err == nil {
		t.Error("a refused run left its edges behind")
	}
	if err := os.WriteFile(filepath.Join(dir, "1.circles"), []byte("lost\t999\n"), 0o600); err != nil {
		t.Fatal(err)
	}

	code, stdout, stderr := lamplight(t, "", "load", edges, "--profiles", profiles, "--circles", dir,
		"--edges", "mutual", "--labels", "random", "--seed", "7", "--separator", "tab", "--data", filepath.Join(dir, "data"))
	for _, want := range []string{
		"Friendships:  509 (509 new)\n", "  in one direction only: 856\n", "Profiles:     100\n",
		"Groups:       1 (0 new)\n", "  not the owner's friend, left out: 1\n",
	} {
		if code != 0 || !strings.Contains(stdout, want) {
			t.Errorf("exit %d, output %q, errors %q; want %q", code, stdout, stderr, want)
		}
	}
}

func TestLoadAndGenerateNameAWrongFlag(t *testing.T) {
	t.Parallel()
	for line, want := range map[string]string{
		"load - --edges both":           "--edges must be one of",
		"load - --labels none":          "--labels must be one of",
		"load - --separator dash":       "--separator",
		"load - --encoding morse":       "--encoding",
		"load - --profiles -":           "only one of the files",
		"load - --circles load_test.go": "give --circles the directory",
		"load - --profiles .":           "is a directory",
		"generate - --users 5":          "100 to",
		"generate - --profiles -":       "a file each",
	} {
		expectFailure(t, strings.Fields(line), want)
	}
}
