// Package corpora finds the real data that some tests and benchmarks read.
package corpora

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns a path below the directory that COPPICE_CORPORA names, which
// holds corpora/ and reference/. Without that variable it skips the test.
func Path(tb testing.TB, elem ...string) string {
	tb.Helper()
	root := os.Getenv("COPPICE_CORPORA")
	if root == "" {
		tb.Skip("needs real data: set COPPICE_CORPORA to the directory that holds corpora/ and reference/")
	}
	return filepath.Join(append([]string{root}, elem...)...)
}
