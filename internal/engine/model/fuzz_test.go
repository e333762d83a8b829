package model

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func writeInto(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Weights are refused with the file's name, or read back as they are written.
func FuzzReadWeights(f *testing.F) {
	for _, seed := range []string{"lm=0.3 w=-1 # tuned\n", "lm 0.3\nw = 1\np= 2\n", "a=b=1e-3", "lm=0,3", "lm=1 lm=2", "= = =", "=1", "lm=NaN", "\uFEFFlm=1\r\n"} {
		f.Add(seed)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) {
		path := writeInto(t, dir, WeightsFile, text)
		weights, err := ReadWeights(path, "")
		if err != nil {
			if !strings.HasPrefix(err.Error(), path) {
				t.Errorf("%v does not name the file", err)
			}
			return
		}
		var written strings.Builder
		written.WriteString("# so that no name is taken for the start of a compressed file\n")
		if err := weights.Write(&written); err != nil {
			t.Fatal(err)
		}
		if again, err := ReadWeights(writeInto(t, dir, WeightsFile, written.String()), ""); err != nil || !slices.Equal(again, weights) {
			t.Errorf("%v reads back as %v, %v", weights, again, err)
		}
	})
}

// Settings are refused with the file's name, or can be saved and read again.
func FuzzReadSettings(f *testing.F) {
	const head = "format = 1\nbinarize = 'right'\n"
	for _, seed := range []string{
		head + "backoff = ['glue:always', 'keep']\n[[lm]]\nname = 'lm'\nfile = 'lm.bin'\n",
		head + "spans = -1", head + "lm = 3", head + "[lm]\nname = 1", head + "colour = 'red'", "format = 2\nnew = 1", "", "[[",
		head + "backoff = " + strings.Repeat("[", 1<<22),
	} {
		f.Add(seed)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) {
		path := writeInto(t, dir, settingsFile, text)
		settings, err := ReadSettings(dir)
		if err != nil {
			if !strings.Contains(err.Error(), dir) {
				t.Errorf("%v does not name %s", err, path)
			}
			return
		}
		if err := settings.Save(dir); err != nil {
			t.Fatal(err)
		}
		if _, err := ReadSettings(dir); err != nil {
			t.Error(err)
		}
	})
}
