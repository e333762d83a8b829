package tuning

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/rerank/metric"
)

// untuned are the weights that Travatar's training script writes.
const untuned = "egfp=0.05 egfl=0.05 fgep=0.05 fgel=0.05 lm=0.3 w=0.3 p=-0.15 unk=0 lmunk=0\n"

func readLines(tb testing.TB, path string) (lines []string) {
	tb.Helper()
	r, err := textio.Open(path, "")
	check(tb, err)
	for r.Next() {
		lines = append(lines, r.Text())
	}
	check(tb, r.Err())
	check(tb, r.Close())
	return lines
}

// split returns the lines of one fold, and those of all others.
func split(lines []string, fold, folds int) (held, rest []string) {
	for i, line := range lines {
		if i%folds == fold {
			held = append(held, line)
		} else {
			rest = append(rest, line)
		}
	}
	return held, rest
}

// BenchmarkCrossValidation tunes on two thirds of a dev set and translates the
// other third, three times over, and reports BLEU on all held-out sentences.
func BenchmarkCrossValidation(b *testing.B) {
	const folds = 3
	for _, corpus := range []string{"atis", "enja"} {
		b.Run(corpus, func(b *testing.B) {
			path := func(name string) string { return corpora.Path(b, "reference", corpus, name) }
			trees, references := readLines(b, path("dev.trees.gz")), readLines(b, path("dev.ref.gz"))
			dir := compileRules(b, path("rules.gz"), path("lm.arpa.gz"), untuned)
			for _, method := range append([]string{"untuned"}, Methods...) {
				b.Run(method, func(b *testing.B) {
					var hypotheses []string
					var answers [][]string
					for fold := range folds {
						heldTrees, restTrees := split(trees, fold, folds)
						held, rest := split(references, fold, folds)
						check(b, os.WriteFile(filepath.Join(dir, "weights.txt"), []byte(untuned), 0o666))
						if method != "untuned" {
							_, err := task{
								Model: dir, Store: decode(b, dir, restTrees), References: []string{write(b, strings.Join(rest, "\n"))},
								Options: Options{Method: method, Seed: 1}, Log: io.Discard,
							}.run(b.Context())
							check(b, err)
						}
						hypotheses, answers = append(hypotheses, reranked(b, dir, decode(b, dir, heldTrees))...), append(answers, single(held)...)
					}
					b.ReportMetric(metric.BLEU(hypotheses, answers, metric.TokenizeNone).Score(), "BLEU")
				})
			}
		})
	}
}
