package raw

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/text/token"
	"github.com/coppice-mt/coppice/internal/text/typeset"
)

// Pair is a text and its translation, as they were written. Each may hold several
// sentences, and line ends.
type Pair struct{ Source, Target string }

// Model is what a corpus says about how its two languages are written. It is safe
// for concurrent use.
type Model struct {
	Source, Target token.Tokenizer
	Style          typeset.Style
}

// mostBytes bounds the text that a model is learned from. More would add little.
const mostBytes = 16 << 20

// Learn returns the model of a corpus.
func Learn(corpus []Pair) *Model {
	corpus = sample(corpus)
	var sources, targets []string
	for _, p := range corpus {
		sources, targets = append(sources, p.Source), append(targets, p.Target)
	}
	m := &Model{Source: *token.Learn(sources), Target: *token.Learn(targets)}
	m.Source.Names = keepsNames(corpus)
	m.Target.Names = m.Source.Names

	var sentences []typeset.Sentence
	classes := map[string]int{}
	for _, p := range corpus {
		for _, s := range m.align(p, nil) {
			sentences = append(sentences, s)
			for _, origin := range s.Origins {
				if origin >= 0 {
					classes[s.Source[origin].Word]++
				}
			}
		}
	}
	m.Style = typeset.Learn(sentences)
	m.Source.Aliases = aliases(classes)
	m.Target.Aliases = m.Source.Aliases
	return m
}

// sample returns evenly spaced pairs of about mostBytes in all.
func sample(corpus []Pair) []Pair {
	size := 0
	for _, p := range corpus {
		size += len(p.Source) + len(p.Target)
	}
	var chosen []Pair
	for i := 0; i < len(corpus); i += size/mostBytes + 1 {
		chosen = append(chosen, corpus[i])
	}
	return chosen
}

var emphasisedWord = lazy.Compile(`(?:^|\s)(\*\w+\*)`)

// keepsNames reports whether translators mostly leave a single word between
// asterisks alone. Manuals write the names of parameters so.
func keepsNames(corpus []Pair) bool {
	const fewestNames = 10
	kept, translated := 0, 0
	for _, p := range corpus {
		if !strings.Contains(p.Source, "*") {
			continue
		}
		for _, match := range emphasisedWord.FindAllStringSubmatch(p.Source, -1) {
			if strings.Contains(p.Target, match[1]) {
				kept++
			} else {
				translated++
			}
		}
	}
	return kept >= fewestNames && kept > 2*translated
}

// aliases replaces each rare class by the commonest of its family, so that the
// first URL that a model meets is placed as its placeholders are.
func aliases(counts map[string]int) map[string]string {
	const fewestOfAClass = 50
	result := map[string]string{}
	for _, family := range [][]string{
		{token.Code, token.Placeholder, token.Name, token.URL, token.Path, token.Address},
		{token.Number, token.Year, token.One},
	} {
		commonest := family[0]
		for _, class := range family {
			if counts[class] > counts[commonest] {
				commonest = class
			}
		}
		for _, class := range family {
			if counts[class] < fewestOfAClass && class != commonest {
				result[class] = commonest
			}
		}
	}
	return result
}

var format = blob.Format{Magic: "CoppText", Version: 1, Name: "model of raw text"}

// Write writes the model's file.
func (m *Model) Write(w io.Writer) error {
	data, err := json.Marshal(m) // It sorts the keys of maps, so one model has one file.
	if err != nil {
		return err
	}
	return format.Write(w, data)
}

// Open reads a file that [Model.Write] wrote.
func Open(path string) (m *Model, err error) {
	file, err := format.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	m = new(Model)
	if len(file.Arrays) != 1 || json.Unmarshal(file.Arrays[0], m) != nil {
		return nil, fmt.Errorf("%s: %w", path, format.Damaged("its content cannot be read"))
	}
	return m, nil
}
