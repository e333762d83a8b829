package train

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/reference"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/rerank/search"
	"github.com/coppice-mt/coppice/transducer"
)

func succeed(t *testing.T, err error) {
	if t.Helper(); err != nil {
		t.Fatal(err)
	}
}

// treebankPart is some sentences of a treebank, as a file and as lower-cased words.
type treebankPart struct {
	path  string
	words [][]string
}

func pudPart(t *testing.T, language string, from, to int) treebankPart {
	in, err := textio.Open(corpora.Path(t, "corpora", "pud", language+".conllu.gz"), "")
	succeed(t, err)
	text, err := io.ReadAll(in)
	succeed(t, err)
	succeed(t, in.Close())
	part := treebankPart{path: filepath.Join(t.TempDir(), language)}
	succeed(t, os.WriteFile(part.path, []byte(strings.Join(strings.SplitAfter(string(text), "\n\n")[from:to], "")), 0o666))
	part.words, err = reference.Read(part.path, reference.Options{Lowercase: true})
	succeed(t, err)
	return part
}

// wordCounts describes the translations of a test set.
type wordCounts struct {
	edges  int
	copied int // source words left untranslated
	// novel counts the words that translate one source word, stand in the
	// reference, and shared no training pair with that source word.
	novel int
}

type pudSplit struct{ trainSource, trainTarget, testSource, testTarget treebankPart }

func (p *pudSplit) seenTogether(source, target string) bool {
	for i, words := range p.trainSource.words {
		if slices.Contains(words, source) && slices.Contains(p.trainTarget.words[i], target) {
			return true
		}
	}
	return false
}

func (p *pudSplit) count(s *translate.Sentence, best *transducer.Translation) wordCounts {
	counts, input := wordCounts{edges: s.Forest.Graph().NumEdges()}, s.Forest.Input()
	for _, f := range best.Features {
		if f.Feature == best.Chart.Scorer().Feature("keep") {
			counts.copied = int(f.Value)
		}
	}
	for i, step := range best.Origins() {
		node := input.Node(s.Forest.Node(s.Forest.Graph().Head(best.Derivation[step].Edge)).Input)
		source, form := p.testSource.words[s.ID][node.From], best.Chart.Text(best.Words[i])
		if node.To-node.From == 1 && form != source && slices.Contains(p.testTarget.words[s.ID], form) && !p.seenTogether(source, form) {
			counts.novel++
		}
	}
	return counts
}

func (p *pudSplit) translate(t *testing.T, model string, chain ...string) (sum wordCounts) {
	opened, err := translate.Files{Model: model, Input: p.testSource.path, Options: translate.Options{Backoff: chain}}.Open(nil)
	succeed(t, err)
	defer func() { succeed(t, opened.Close()) }()
	engine, err := opened.Engine(translate.AllFeatures)
	succeed(t, err)
	succeed(t, translate.Map(t.Context(), engine.Model, engine.Forests, "", func(s *translate.Sentence) (wordCounts, error) {
		chart, err := engine.Chart(s)
		if err != nil {
			return wordCounts{}, err
		}
		result, err := engine.Search(chart, search.Options{K: 1, Beam: 30})
		if err != nil {
			return wordCounts{}, err
		}
		return p.count(s, result.Translations[0]), nil
	}, func(_ *translate.Sentence, c wordCounts) error {
		sum = wordCounts{sum.edges + c.edges, sum.copied + c.copied, sum.novel + c.novel}
		return nil
	}))
	t.Logf("%-55s %d edges, %d words copied, %d right forms never seen with their source word", strings.Join(chain, ","), sum.edges, sum.copied, sum.novel)
	return sum
}

func TestFactorsInflectCzech(t *testing.T) {
	p := pudSplit{pudPart(t, "en", 0, 800), pudPart(t, "cs", 0, 800), pudPart(t, "en", 900, 1000), pudPart(t, "cs", 900, 1000)}
	o := Plain()
	o.Source.Path, o.Target.Path, o.Lowercase, o.Model = p.trainSource.path, p.trainTarget.path, true, filepath.Join(t.TempDir(), "model")
	o.Backoff, o.Factors.LMs = []string{"glue", "word", "match", "factors", "lemma", "keep"}, []string{"xpos"}
	trained(t, o)

	plain := p.translate(t, o.Model, "glue:always", "word:always", "keep")
	lemmas := p.translate(t, o.Model, "glue:always", "word:always", "lemma", "keep")
	factored := p.translate(t, o.Model, "glue:always", "word:always", "factors:always", "keep")
	all := p.translate(t, o.Model, "glue:always", "word:always", "match:always", "factors:always", "lemma", "keep")
	if factored.copied >= plain.copied {
		t.Error("factors leave no fewer words untranslated")
	}
	if factored.novel <= plain.novel || all.novel <= lemmas.novel {
		t.Error("factors make too few new forms")
	}
	if all.edges > 3*plain.edges {
		t.Error("factors more than triple the forests")
	}
}
