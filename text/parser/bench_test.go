package parser_test

import (
	"iter"
	"os"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/text/parser"
)

func english(b *testing.B, part string) iter.Seq2[treebank.Sentence, error] {
	file := must.Get(os.Open(corpora.Path(b, "corpora", "ud-en-ewt", part+".conllu.gz")))
	b.Cleanup(func() { must.Succeed(b, file.Close()) })
	return must.Get(treebank.NewReader(file, part, "conllu")).Sentences()
}

// BenchmarkTrain trains on UD English EWT with the defaults, which takes minutes.
func BenchmarkTrain(b *testing.B) {
	for b.Loop() {
		must.Get(parser.Train(b.Context(), english(b, "train"), parser.TrainOptions{}))
	}
}

// BenchmarkRawTextToTrees runs on one goroutine. Speed does not depend on how long
// the parser has been trained, so one epoch serves.
func BenchmarkRawTextToTrees(b *testing.B) {
	p := must.Get(parser.Train(b.Context(), english(b, "train"), parser.TrainOptions{Epochs: 1}))
	var lines []string
	for s, err := range english(b, "test") {
		must.Succeed(b, err)
		lines = append(lines, s.Text())
	}
	words := 0
	for b.Loop() {
		for _, line := range lines {
			forest := must.Get(p.Parse(parser.Forms(p.Split(line))...))
			words += int(forest.Node(forest.Root()).To)
		}
	}
	b.ReportMetric(float64(words)/b.Elapsed().Seconds(), "words/s")
}
