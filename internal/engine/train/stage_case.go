package train

import (
	"context"
	"fmt"
	"iter"
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// The casing models' files. That of the target is learned even when case is
// kept, since it also knows where spaces go.
const sourceCasingFile, targetCasingFile = "source.case", "target.case"

func planCasing(_ context.Context, r *run) error {
	r.settings.Lowercase = r.Lowercase
	r.settings.Casing = targetCasingFile
	if r.Truecase {
		r.settings.Truecaser = sourceCasingFile
	}
	r.plan(stage{name: "case", inTask: true, settings: r.caseName(), make: func(ctx context.Context, dir string) (result, error) {
		err := r.learnCasing(ctx, r.corpus.target, filepath.Join(modelFiles(dir), targetCasingFile))
		if err == nil && r.Truecase {
			err = r.learnCasing(ctx, r.corpus.source, filepath.Join(modelFiles(dir), sourceCasingFile))
		}
		return result{Account: fmt.Sprint(r.caseName(), "; learned the target's capitals and spacing")}, err
	}})
	return nil
}

func (o *Options) caseName() string {
	switch {
	case o.Lowercase:
		return "lower-cased"
	case o.Truecase:
		return "truecased"
	}
	return "kept as written"
}

// afterCasing returns the stages that one must follow to use changeOfCase. Its
// settings must hold caseName.
func (o *Options) afterCasing(others ...string) []string {
	if o.Truecase {
		return append(others, "case")
	}
	return others
}

// spacingWords is about the most words that a casing model learns from if case is
// kept. It then only has to know where spaces go, which common words decide.
const spacingWords = 1_000_000

func (r *run) learnCasing(ctx context.Context, s *side, path string) error {
	stride := 1
	if !r.Lowercase && !r.Truecase {
		words := 0
		for _, sentence := range s.sentences {
			words += int(sentence.words)
		}
		stride += words / spacingWords
	}
	m, err := casing.Learn(s.casingSentences(ctx, stride))
	if err != nil {
		return err
	}
	return textio.WriteFile(path, m.Write)
}

// casingSentences yields every so-manyth sentence.
func (s *side) casingSentences(ctx context.Context, stride int) iter.Seq2[casing.Sentence, error] {
	return func(yield func(casing.Sentence, error) bool) {
		n := -1
		for c, err := range s.cursors(ctx) {
			n++
			if err == nil && n%stride != 0 {
				continue
			}
			var sentence casing.Sentence
			if err == nil {
				sentence, err = s.casingSentence(c)
			}
			if !yield(sentence, err) || err != nil {
				return
			}
		}
	}
}

func (s *side) casingSentence(c cursor) (casing.Sentence, error) {
	words := c.forms()
	if s.format == "text" || len(words) == 0 {
		return casing.Sentence{Words: words}, nil
	}
	f, err := c.forest()
	if err != nil {
		return casing.Sentence{}, err
	}
	return casing.FromTree(f.Best()), nil
}

// caseChange gives the words of a sentence the case that the model works in. It
// may overwrite them. The nil change keeps them as they are.
type caseChange func(words []string) []string

// changeOfCase returns the change for the side whose casing model has the given file.
func (r *run) changeOfCase(file string) (caseChange, error) {
	change, err := r.changeOfCapitals(file)
	if r.Text.Raw && err == nil {
		change = change.unnumbered()
	}
	return change, err
}

func (r *run) changeOfCapitals(file string) (caseChange, error) {
	switch {
	case r.Lowercase:
		alphabet := r.corpus.target.alphabet
		if file == sourceCasingFile {
			alphabet = r.corpus.source.alphabet
		}
		return func(words []string) []string {
			for i, word := range words {
				words[i] = alphabet.Lower(word)
			}
			return words
		}, nil
	case r.Truecase:
		m, err := casing.Open(filepath.Join(modelFiles(r.stage("case").dir), file))
		if err != nil {
			return nil, err
		}
		return m.Truecase, nil
	}
	return nil, nil
}

// words reads the words of a record.
func (change caseChange) words(c *cursor) []string {
	words := c.forms()
	if change == nil {
		return words
	}
	return change(words)
}

// forest reads the forest of a record.
func (change caseChange) forest(c *cursor) (*tree.Forest, error) {
	return change.forestAfter(change.words(c), c)
}

// forestAfter reads the forest of a record whose words have been read.
func (change caseChange) forestAfter(words []string, c *cursor) (*tree.Forest, error) {
	f, err := c.forest()
	if err != nil || change == nil {
		return f, err
	}
	return f.MapWords(func(word *tree.Symbol, position int) {
		if position < len(words) && casing.Lower(word.Label) == casing.Lower(words[position]) {
			word.Label = words[position]
		} else { // a rival of the best tree's word
			word.Label = change([]string{word.Label})[0]
		}
	}), nil
}
