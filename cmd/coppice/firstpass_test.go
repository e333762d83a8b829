package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// A model of format 1 keeps the context model out of its chart, until tuning gives it
// first-pass weights.
func TestTuningBringsFormat1UpToDate(t *testing.T) {
	old, dir := filepath.Join("..", "..", "testdata", "format1", "default"), t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(old)); err != nil {
		t.Fatal(err)
	}
	files := []string{"-m", filepath.Join(dir, "model"), "-f", filepath.Join(dir, "forests")}
	run := func(args ...string) string { return printed(t, append(args, files...)...) }
	if list := run("kbest", "--format", "json"); strings.Contains(list, "ctx_target") {
		t.Errorf("before tuning, kbest has the context model: %s", list)
	}
	searched, references := run("rerank"), filepath.Join(dir, "references")
	if err := os.WriteFile(references, []byte(searched), 0o600); err != nil {
		t.Fatal(err)
	}
	run("tune", "--search", "none", "--rounds", "1", "--reference", references)
	if list := run("kbest", "--format", "json"); !strings.Contains(list, "ctx_target") {
		t.Errorf("after tuning, kbest lacks the context model: %s", list)
	}
	if now := run("rerank"); now != searched {
		t.Errorf("the search gives %q, want %q as before", now, searched)
	}
}
