package learn

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer/align"
)

// reportColumn returns one column of a report that has a heading.
func reportColumn(t *testing.T, corpus Corpus, o Options, name string, column int) (values []float64) {
	t.Helper()
	var out bytes.Buffer
	if err := Report(t.Context(), &out, corpus, o, name); err != nil {
		t.Fatal(err)
	}
	for _, line := range slices.Collect(strings.Lines(out.String()))[1:] {
		value, err := strconv.ParseFloat(strings.Fields(line)[column], 64)
		if err != nil {
			t.Fatal(err)
		}
		values = append(values, value)
	}
	return values
}

func TestLikelihoodRisesOnAtis(t *testing.T) {
	o := Defaults()
	o.EM.Rounds = 8
	likelihoods := reportColumn(t, corpusFrom(treebankAtis(t)[:1000]...), o, "likelihood", 1)
	if !slices.IsSorted(likelihoods) || likelihoods[0] == likelihoods[8] {
		t.Errorf("found %v, want a rise", likelihoods)
	}
}

// deepCzEng returns the t-layers of a part of CzEng, with the paper's links.
func deepCzEng(t *testing.T) Corpus {
	const path = "corpora/czeng-treex/f00001.treex.gz"
	read := func(format string) (sentences []treebank.Sentence) {
		r, err := treebank.NewReader(openData(t, path), path, format)
		if err != nil {
			t.Fatal(err)
		}
		for s, err := range r.Sentences() {
			if err != nil || s.Err != nil {
				t.Fatal(err, s.Err)
			}
			sentences = append(sentences, s)
		}
		return sentences
	}
	var pairs []*Pair
	czech := read("treex:cs:t")
	for i, english := range read("treex:en:t") {
		var links []align.Link
		for _, l := range english.Links {
			if slices.Contains(l.Types, "int") {
				links = append(links, align.Link{Source: int32(l.Word), Target: int32(l.Counterpart)})
			}
		}
		pairs = append(pairs, &Pair{Source: english.Forest, Target: czech[i].Forest.Best(), Alignments: []Alignment{{Links: links}}})
	}
	return corpusFrom(pairs...)
}

func TestGibbsSettlesOnCzEngUnlessHeated(t *testing.T) {
	corpus, o := deepCzEng(t), Defaults()
	o.Gibbs.Interleave = true
	var last []float64
	for _, o.Gibbs.Temperature = range []float64{1, 2, 3} {
		last = append(last, reportColumn(t, corpus, o, "rounds", 2)[9])
	}
	if last[0] >= 2 || !slices.IsSorted(last) || last[2] < 3*last[0] {
		t.Errorf("found %v%% changes in round 10, want under 2%% and then more with each temperature", last)
	}
}

func BenchmarkEMAndGibbs(b *testing.B) {
	for _, name := range []string{"em", "gibbs"} {
		b.Run(name, func(b *testing.B) { benchmarkTable(b, Defaults(), treebankAtis(b), name) })
	}
}
