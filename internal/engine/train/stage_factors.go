package train

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// planFactors needs no stage of its own. It checks that the corpus has the factors
// without which the steps match and factors would learn nothing of use.
func planFactors(ctx context.Context, r *run) error {
	if r.anyLearner(matchesSpans) {
		r.settings.Spans = r.Learn.Spans
	}
	source := r.corpus.source
	target := r.corpus.target
	o := &r.Learn.Factors
	var err error
	if slices.Contains(backoff.Learners(r.chain()), "match") {
		for _, text := range o.Match {
			view, _ := tree.ParseView(text) // Validate has seen it, as it has the steps
			err = cmp.Or(err, source.need(ctx, "--match", view...))
		}
	}
	if slices.Contains(backoff.Learners(r.chain()), "factors") && len(o.Map) > 0 {
		from, to, _ := strings.Cut(o.Map[0], ":")
		in, _ := tree.ParseView(from)
		out, _ := tree.ParseView(to)
		purpose := "the mapping step " + o.Map[0]
		err = cmp.Or(err, source.need(ctx, purpose, in[0]), target.need(ctx, purpose, out[0]))
	}
	return err
}

// defaultChain returns the back-off steps that suit the learners and the factors.
func (o *Options) defaultChain() []string {
	chain := backoff.Default(o.Learners...)
	if o.anyLearner(matchesSpans) {
		chain = []string{"join:always", "word:always", "lemma", "keep"}
	}
	// These go before the first step that fires only where all else has failed.
	at := slices.IndexFunc(chain, func(step string) bool { return !strings.HasSuffix(step, ":always") })
	for _, step := range slices.Backward(o.Factors.Steps) {
		chain = slices.Insert(chain, max(at, 0), step+":always")
	}
	return chain
}

// planFactorModels plans the language models over factors. By default, a tag that
// is generated gets one. Of the texts, each model takes those that have its factor.
func (r *run) planFactorModels(ctx context.Context, texts []*side, digests string) error {
	models, err := parseFactorModels(r.Factors.LMs)
	if err != nil {
		return err
	}
	if tag, err := r.tagFactor(ctx); err != nil {
		return err
	} else if tag != tree.Form && len(r.Factors.LMs) == 0 && r.Order > 0 {
		models = []factorModel{{tag, factorOrder}}
	}
	for _, m := range models {
		name := m.factor.String() + "lm"
		if slices.ContainsFunc(r.LMs, func(given model.LanguageModel) bool { return given.Name == name }) {
			continue
		}
		if err := r.needInRules(ctx, "--factor-lm", m.factor); err != nil {
			return err
		}
		file := r.addLanguageModel(model.LanguageModel{Name: name, Factor: m.factor.String()})
		r.plan(stage{name: name, after: r.afterCasing(), settings: fmt.Sprint(m, digests),
			inTask: true, counts: countsNGrams,
			make: func(ctx context.Context, dir string) (result, error) {
				return r.estimateFactor(ctx, texts, m, filepath.Join(modelFiles(dir), file))
			}})
	}
	return nil
}

// needInRules fails unless the words of the rules will have the factors.
func (r *run) needInRules(ctx context.Context, purpose string, factors ...tree.Factor) error {
	tag, err := r.tagFactor(ctx)
	kept := slices.Concat(r.Learn.KeepFactors, r.Learn.SplitFactors, []string{tree.Form.String(), tag.String()})
	for _, f := range factors {
		if !slices.Contains(kept, f.String()) {
			return fmt.Errorf("found %s over %s, but rules do not keep that factor: see --keep-factors and --generate-tag", purpose, f)
		}
	}
	return cmp.Or(err, r.corpus.target.need(ctx, purpose, factors...))
}

func (r *run) estimateFactor(ctx context.Context, texts []*side, m factorModel, path string) (result, error) {
	change, err := r.changeOfCase(targetCasingFile)
	if err != nil {
		return result{}, err
	}
	return r.writeLanguageModel(ctx, factorSentences(ctx, texts, change, m.factor), ngram.Options{Order: m.order}, path)
}

func factorSentences(ctx context.Context, texts []*side, change caseChange, f tree.Factor) iter.Seq2[[]string, error] {
	if f == tree.Form {
		return sentencesOf(ctx, texts, change)
	}
	return func(yield func([]string, error) bool) {
		for _, text := range texts {
			if ok, err := text.has(ctx, f); err == nil && !ok {
				continue
			}
			for t, err := range text.trees(ctx, nil) {
				var values []string
				for _, w := range t.Leaves() {
					values = append(values, cmp.Or(w.Factor(f), tree.Unset))
				}
				if !yield(values, err) || err != nil {
					return
				}
			}
		}
	}
}
