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

// Models and stores of format version 1 must give what they gave when they were written.
func TestFormatVersion1(t *testing.T) {
	for _, kind := range []string{"default", "discontiguous", "factored", "insertion", "phrase"} {
		t.Run(kind, func(t *testing.T) {
			path := func(file string) string { return filepath.Join("..", "..", "testdata", "format1", kind, file) }
			check := func(want string, args ...string) {
				t.Helper()
				if diff := cmp.Diff(contents(t, path(want)), printed(t, append(args, "-m", path("model"))...)); diff != "" {
					t.Errorf("%s (-want +got):\n%s", args[0], diff)
				}
			}
			search := []string{"--search", "kbest", "--pool", "200", "-k", "3", "--unique", "--recase"}
			check("rules.gz", "show", "--rules")
			check("expected", append([]string{"rerank", "-f", path("forests")}, search...)...)
			check("expected", append([]string{"translate", "-i", path("input")}, search...)...)
		})
	}
}
