package main

import (
	"io"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

func contents(t *testing.T, path string) string {
	t.Helper()
	in, err := textio.Open(path, "")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = in.Close() }()
	text, err := io.ReadAll(in)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// fixture is a directory with a model and a store that a release wrote.
type fixture struct {
	*testing.T
	dir string
}

func (f fixture) path(file string) string { return filepath.Join(repository, "testdata", f.dir, file) }

// check runs a command on the model, and wants the contents of a file.
func (f fixture) check(want string, args ...string) {
	f.Helper()
	if diff := cmp.Diff(contents(f.T, f.path(want)), printed(f.T, append(args, "-m", f.path("model"))...)); diff != "" {
		f.Errorf("%s (-want +got):\n%s", args[0], diff)
	}
}

// checkModelAndStore wants what they gave when they were written.
func (f fixture) checkModelAndStore() {
	search := []string{"--search", "kbest", "--pool", "200", "-k", "3", "--unique", "--recase"}
	f.check("rules.gz", "show", "--rules")
	f.check("expected", append([]string{"rerank", "-f", f.path("forests")}, search...)...)
	f.check("expected", append([]string{"translate", "-i", f.path("input")}, search...)...)
}

func TestFormatVersion1(t *testing.T) {
	for _, kind := range []string{"default", "discontiguous", "factored", "insertion", "phrase"} {
		t.Run(kind, func(t *testing.T) { fixture{t, "format1/" + kind}.checkModelAndStore() })
	}
}

func TestFormatVersion2(t *testing.T) {
	for _, kind := range []string{"default", "compact", "memory"} {
		t.Run(kind, func(t *testing.T) {
			f := fixture{t, "format2/" + kind}
			f.checkModelAndStore()
			f.check("first-pass", "kbest", "-f", f.path("forests"), "-k", "3", "--unique")
			f.check("rescored", "kbest", "-f", f.path("scored"), "-k", "3", "--unique")
		})
	}
}
