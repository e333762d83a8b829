package coppice_test

import (
	"context"
	"errors"
	"io"
	"math"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
)

func openModel(t *testing.T, o coppice.Options) *coppice.Model {
	t.Helper()
	model, err := coppice.OpenWith(modelDir, o)
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, model.Close()) })
	return model
}

func openStore(t *testing.T, model *coppice.Model) *coppice.Store {
	t.Helper()
	store, err := model.OpenStore(storePath)
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, store.Close()) })
	return store
}

func printed(t *testing.T, lists *coppice.Lists, format string) string {
	t.Helper()
	var text strings.Builder
	if err := lists.Print(&text, format); err != nil {
		t.Error(err)
	}
	return text.String()
}

const oneSentence = "(S (NP (D the) (N cat)) (VP (V sleeps)))"

// storeErrors asks a store every question.
func storeErrors(ctx context.Context, store *coppice.Store) map[string]error {
	references := func() io.Reader { return strings.NewReader("a\nb\n") }
	_, tuneErr := store.Tune(ctx, references(), coppice.TuneOptions{})
	return map[string]error{
		"KBest":  store.KBest(ctx, coppice.ListOptions{}).Print(io.Discard, ""),
		"Rerank": store.WithWeights(store.Weights()).Rerank(ctx, coppice.ListOptions{}).Print(io.Discard, ""),
		"Force":  store.Force(ctx, references(), coppice.ListOptions{}).Print(io.Discard, ""),
		"Oracle": store.Oracle(ctx, references(), coppice.ListOptions{}).Print(io.Discard, ""),
		"Tune":   tuneErr,
	}
}

func TestUseAfterCloseIsAnError(t *testing.T) {
	ctx := t.Context()
	model := openModel(t, coppice.Options{})
	store := openStore(t, model)
	best, err := model.Translate(ctx, oneSentence)
	must.Succeed(t, err)
	target, err := best.Tree()
	must.Succeed(t, err)
	must.Succeed(t, model.Close())

	failures := storeErrors(ctx, store)
	_, failures["Translate"] = model.Translate(ctx, oneSentence)
	_, failures["OpenStore"] = model.OpenStore(storePath)
	_, failures["Tree"] = best.Tree()
	_, failures["Rules"] = best.Rules()
	failures["Decode"] = model.Decode(ctx, strings.NewReader(oneSentence), filepath.Join(t.TempDir(), "store"))
	_, failures["zero model"] = new(coppice.Model).WithWeights(coppice.Weights{}).Translate(ctx, oneSentence)
	for name, err := range storeErrors(ctx, new(coppice.Store)) {
		failures["zero store's "+name] = err
	}
	for name, err := range failures {
		if !errors.Is(err, coppice.ErrClosed) {
			t.Errorf("%s gives %v, want ErrClosed", name, err)
		}
	}

	if words := target.Leaves(); best.Text != "la chatte dort" || words[len(words)-1].Label != "dort" {
		t.Errorf("after Close the results are %q and %v", best.Text, words)
	}
}

func TestClosingWithinALoopEndsIt(t *testing.T) {
	model := openModel(t, coppice.Options{Threads: 2})
	many := strings.NewReader(strings.Repeat(newSentences, 500))
	var last error
	for _, last = range model.TranslateAll(t.Context(), many, coppice.ListOptions{}).All() {
		must.Succeed(t, model.Close())
	}
	if !errors.Is(last, coppice.ErrClosed) {
		t.Errorf("the loop ends with %v, want ErrClosed", last)
	}
}

func TestAStoreOfAnotherModelIsRefused(t *testing.T) {
	other, err := coppice.Train(t.Context(), filepath.Join(t.TempDir(), "model"),
		strings.NewReader(oneSentence), strings.NewReader("die Katze schläft"), coppice.TrainOptions{})
	must.Succeed(t, err)
	defer func() { must.Succeed(t, other.Close()) }()
	if _, err := other.OpenStore(storePath); !errors.Is(err, coppice.ErrOtherModel) {
		t.Errorf("got %v, want ErrOtherModel", err)
	}
}

func TestBadArgumentsAreNamed(t *testing.T) {
	ctx := t.Context()
	store := openStore(t, openModel(t, coppice.Options{}))
	twice := store.KBest(ctx, coppice.ListOptions{})
	printed(t, twice, "")
	for want, lists := range map[string]*coppice.Lists{
		`a weight for "wrods"`: store.WithWeights(store.Weights().With("wrods", 1)).KBest(ctx, coppice.ListOptions{}),
		"found NaN":            store.WithWeights(store.Weights().With("w", math.NaN())).KBest(ctx, coppice.ListOptions{}),
		"found K -1":           store.KBest(ctx, coppice.ListOptions{K: -1}),
		`found search "best"`:  store.Rerank(ctx, coppice.ListOptions{Search: coppice.SearchOptions{Method: "best"}}),
		"found no reader":      store.Force(ctx, nil, coppice.ListOptions{}),
		"gold: found 1 sent":   store.Force(ctx, coppice.Input{Reader: strings.NewReader("la\n"), Name: "gold"}, coppice.ListOptions{}),
		"read already":         twice,
	} {
		if err := lists.Print(io.Discard, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestABadSentenceKeepsItsPlace(t *testing.T) {
	input := strings.NewReader(oneSentence + "\n(S (NP it)))\n" + oneSentence + "\n")
	var got []string
	for list, err := range openModel(t, coppice.Options{}).TranslateAll(t.Context(), input, coppice.ListOptions{}).All() {
		failed, isSentence := errors.AsType[*coppice.SentenceError](err)
		if isSentence && failed.ID == list.ID && strings.HasPrefix(err.Error(), "input:2: ") {
			got = append(got, "failed")
			continue
		}
		must.Succeed(t, err)
		got = append(got, list.Best().Text)
	}
	if joined, want := strings.Join(got, ", "), "la chatte dort, failed, la chatte dort"; joined != want {
		t.Errorf("got %s, want %s", joined, want)
	}
}

// ownFeature is a program's own feature.
type ownFeature func(*transducer.Translation) float64

func (ownFeature) Names() []string { return []string{"own"} }

func (f ownFeature) Evaluate(t *transducer.Translation, values []float64) { values[0] = f(t) }

func TestAProgramsOwnFeatureDecides(t *testing.T) {
	dozes := ownFeature(func(t *transducer.Translation) float64 { return float64(strings.Count(t.String(), "sommeille")) })
	model := openModel(t, coppice.Options{Features: []rerank.Feature{dozes}})
	best, err := model.WithWeights(model.Weights().With("own", 100)).Translate(t.Context(), oneSentence)
	must.Succeed(t, err)
	if best.Features["own"] != 1 {
		t.Errorf("got %q with %v, want the feature's choice", best.Text, best.Features)
	}
}

func TestAPanicIsNotBlamedOnTheInput(t *testing.T) {
	broken := ownFeature(func(*transducer.Translation) float64 { panic("a bug") })
	model := openModel(t, coppice.Options{Features: []rerank.Feature{broken}})
	_, err := model.WithWeights(model.Weights().With("own", 1)).Translate(t.Context(), oneSentence)
	if !errors.Is(err, coppice.ErrInternal) {
		t.Errorf("got %v, want ErrInternal", err)
	}
}

func TestGoroutinesAskOneStoreDifferentQuestions(t *testing.T) {
	ask := func(store *coppice.Store, reward float64) string {
		weighed := store.WithWeights(store.Weights().With("w", reward))
		return printed(t, weighed.Rerank(t.Context(), coppice.ListOptions{K: 5}), "json")
	}
	rewards := []float64{-5, 0, 5, 0, -5, 5}
	shared := openStore(t, openModel(t, coppice.Options{}))
	got := make([]string, len(rewards))
	var askers sync.WaitGroup
	for i, reward := range rewards {
		askers.Go(func() { got[i] = ask(shared, reward) })
	}
	askers.Wait()
	for i, reward := range rewards {
		if want := ask(openStore(t, openModel(t, coppice.Options{Threads: 1})), reward); got[i] != want {
			t.Errorf("under w=%v got\n%swant\n%s", reward, got[i], want)
		}
	}
}
