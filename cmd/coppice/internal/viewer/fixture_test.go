package viewer

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/coppice-mt/coppice/internal/engine/compile"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// smallRules translate "saw" either as one word or as two that enclose the object.
const smallRules = `
(ROOT x0:S) -> x0
(S x0:NP (VP x1:V x2:NP)) -> x0 x1.0 x2 x1.1 ; tm=-0.1
(S x0:NP (VP (V "saw") x1:NP)) -> x0 "sah" x1 ; tm=-1 simple=1
(V "saw") -> "hat" | "gesehen" ; tm=-0.2
(NP "she") -> "sie"
(NP "it") -> "es" ; tm=-0.1
(NP "it") -> "ihn"{lemma=er misc="}"} ; tm=-3
`

const (
	smallWeights = "tm=1\nsimple=0.5\nunk=-10\n"
	sheSawIt     = "(ROOT (S (NP she) (VP (V saw) (NP it))))\n"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func exceptBadSentences(err error) error {
	if errors.As(err, new(*translate.BadSentencesError)) {
		return nil
	}
	return err
}

func writeTemp(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// openEngine compiles a model, decodes a file with it, and opens the store.
func openEngine(t *testing.T, rules, weights, input string, backoff ...string) *translate.Engine {
	t.Helper()
	dir := t.TempDir()
	o := translate.Files{Model: filepath.Join(dir, "model"), Store: filepath.Join(dir, "store"), Input: input}
	check(t, compile.Run(t.Context(), compile.Options{
		Rules: rules, Weights: weights, Model: o.Model, Log: io.Discard,
		Settings: model.Settings{Binarize: "right", Backoff: append([]string{"none"}, backoff...)},
	}))
	check(t, exceptBadSentences(o.Decode(t.Context(), nil)))
	opened, err := o.Open(nil)
	check(t, err)
	t.Cleanup(func() { check(t, opened.Close()) })
	e, err := opened.Engine(translate.AllFeatures)
	check(t, err)
	return e
}

func smallEngine(t *testing.T, trees string, backoff ...string) *translate.Engine {
	t.Helper()
	return openEngine(t, writeTemp(t, smallRules), writeTemp(t, smallWeights), writeTemp(t, trees), backoff...)
}
