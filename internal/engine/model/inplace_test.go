package model

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func draftWith(t *testing.T, settings Settings) *Draft {
	d := must.Get(Create("."))
	settings.Binarize = "none"
	must.Succeed(t, settings.Save(d.Dir()))
	must.Succeed(t, os.WriteFile(filepath.Join(d.Dir(), settings.Casing), nil, 0o666))
	return d
}

func wantFiles(t *testing.T, dir string, want ...string) {
	t.Helper()
	var got []string
	for _, e := range must.Get(os.ReadDir(dir)) {
		got = append(got, e.Name())
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s holds %v, want %v", dir, got, want)
	}
}

func TestCommitKeepsTheWorkingDirectory(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "model")
	must.Succeed(t, os.Mkdir(dir, 0o777))
	t.Chdir(dir)
	must.Succeed(t, draftWith(t, Settings{Casing: "first.bin"}).Commit())
	wantFiles(t, ".", "first.bin", "model.toml")

	must.Succeed(t, os.WriteFile("notes", nil, 0o666))
	must.Succeed(t, draftWith(t, Settings{Casing: "second.bin"}).Commit())
	wantFiles(t, ".", "model.toml", "notes", "second.bin")

	// A run is killed after it has removed the old model.
	killed := draftWith(t, Settings{Casing: "third.bin"})
	must.Succeed(t, os.Rename(killed.staging, killed.ready))
	must.Succeed(t, removeModel("."))
	killed.Abort()
	must.Get(Create(".")).Abort()
	wantFiles(t, ".", "model.toml", "notes", "third.bin")
	wantFiles(t, "..", "model")
}
