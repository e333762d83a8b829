package demo

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/reference"
)

// tour decodes the test sentences once, and then puts all its questions to that store.
type tour struct {
	out     *bufio.Writer
	dir     string
	sources [][]string
	store   *coppice.Store
}

func (t *tour) path(name string) string { return filepath.Join(t.dir, name) }

// reading runs a job on one of the demo's files.
func (t *tour) reading(name string, job func(io.Reader) error) error {
	file, err := os.Open(t.path(name))
	if err != nil {
		return err
	}
	return errors.Join(job(file), file.Close())
}

func takeTour(ctx context.Context, out *bufio.Writer, dir string) (err error) {
	t := &tour{out: out, dir: dir}
	if t.sources, err = reference.Read(t.path("test.en.trees"), reference.Options{}); err != nil {
		return err
	}
	model, err := coppice.Open(t.path("model"))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, model.Close()) }()
	err = t.reading("test.en.trees", func(trees io.Reader) error { return model.Decode(ctx, trees, t.path("test.forests")) })
	if err != nil {
		return err
	}
	if t.store, err = model.OpenStore(t.path("test.forests")); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, t.store.Close()) }()
	for _, stop := range []func(context.Context) error{t.translate, t.changeWeight, t.force, t.tune} {
		if err := stop(ctx); err != nil {
			return err
		}
	}
	return nil
}

// printBest prints each sentence with its best translation, and returns those.
func (t *tour) printBest(ctx context.Context) (best []coppice.Translation, err error) {
	for list, err := range t.store.Rerank(ctx, coppice.ListOptions{}).All() {
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(t.out, "   %-34s -> %s\n", strings.Join(t.sources[list.ID], " "), list.Best())
		best = append(best, list.Best())
	}
	return best, nil
}

func (t *tour) translate(ctx context.Context) error {
	fmt.Fprint(t.out, "\n2. Decode new sentences, once. The store holds all their translations, under any weights.\n\n"+
		"   $ coppice decode -m model -i test.en.trees -f test.forests\n"+
		"   $ coppice rerank -m model -f test.forests\n")
	best, err := t.printBest(ctx)
	if err != nil {
		return err
	}
	return explain(t.out, best[explained])
}

// changeWeight turns the language model round, and goes on under those weights.
func (t *tour) changeWeight(ctx context.Context) error {
	weights := t.store.Weights()
	weights = weights.With("lm", -weights.Get("lm"))
	err := textio.WriteFile(t.path(changedWeights), func(w io.Writer) error {
		_, err := io.WriteString(w, weights.String())
		return err
	})
	if err != nil {
		return err
	}
	fmt.Fprintf(t.out, "\n4. Change a weight, and ask the same store. With lm=%v, unlikely German wins.\n\n"+
		"   $ coppice rerank -m model -f test.forests --weights %s\n", weights.Get("lm"), changedWeights)
	t.store = t.store.WithWeights(weights)
	_, err = t.printBest(ctx)
	return err
}

func (t *tour) force(ctx context.Context) error {
	fmt.Fprint(t.out, "\n5. Force the references. The store still holds them, and counts their derivations.\n\n"+
		"   $ coppice force -m model -f test.forests --reference test.de.trees --format nbest\n")
	return t.reading("test.de.trees", func(references io.Reader) error {
		for list, err := range t.store.Force(ctx, references, coppice.ListOptions{}).All() {
			if err != nil {
				return err
			}
			fmt.Fprintf(t.out, "   %-38s derivations= %v\n", list.Best(), list.Forcing.Derivations)
		}
		return nil
	})
}

func (t *tour) tune(ctx context.Context) error {
	fmt.Fprintf(t.out, "\n6. Tune on the same store, to mend the weights of step 4.\n\n"+
		"   $ cp %s model/weights.txt\n"+
		"   $ coppice tune -m model -f test.forests --reference test.de.trees\n", changedWeights)
	return t.reading("test.de.trees", func(references io.Reader) error {
		tuned, err := t.store.Tune(ctx, references, coppice.TuneOptions{})
		if err == nil {
			fmt.Fprintf(t.out, "   %v\n", tuned)
		}
		return err
	})
}
