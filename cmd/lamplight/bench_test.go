package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestBenchPrintsOneObjectAndWritesItsFiles(t *testing.T) {
	t.Parallel()
	data, out := t.TempDir(), filepath.Join(t.TempDir(), "results")
	code, stdout, stderr := lamplight(t, "", "bench", "--json", "--only", "post", "--generate", "100", "--time", "1ms", "--out", out, "--data", data)
	var got struct {
		Ratios map[string]float64
		Graph  struct{ Source string }
	}
	if err := json.Unmarshal([]byte(stdout), &got); code != 0 || err != nil || len(got.Ratios) != 1 || got.Ratios["postVsFloor"] <= 0 || got.Graph.Source != "synthetic" {
		t.Fatalf("exit %d, output %q (%v), errors %q", code, stdout, err, stderr)
	}
	if _, err := os.Stat(filepath.Join(out, "post.svg")); err != nil || !strings.Contains(stderr, out) {
		t.Errorf("%v, and the progress %q", err, stderr)
	}
}

func TestBenchNamesAWrongFlagBeforeAnyDataIsMade(t *testing.T) {
	t.Parallel()
	data := filepath.Join(t.TempDir(), "data")
	for flags, want := range map[string]string{
		"--only post,trees": `no experiment "trees"; choose from post, chain`,
		"--generate 5":      "100 to 100,000,000 users",
		"--time=-1s":        "cannot be negative",
		"--clients 1000":    "1 to 256 clients",
	} {
		expectFailure(t, append([]string{"bench", "--data", data}, strings.Fields(flags)...), want)
	}
	if _, err := os.Stat(data); err == nil {
		t.Error("a data directory was made")
	}
}
