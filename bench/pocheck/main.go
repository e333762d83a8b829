// Command pocheck compares filled PO files with those that translators made. It serves
// bench/translators.sh.
//
//	pocheck MEMORY REFERENCE FILLED OUT
//
// The first three are folders of PO files. It writes into the folder OUT a line for each
// translated entry of REFERENCE, in the files reference, filled and closest. The last
// holds the translation of the memory's closest source, by edit distance in words. The
// files new.* have only the entries that the memory lacks.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/edits"

	"github.com/coppice-mt/coppice/internal/text/carry"
	"github.com/coppice-mt/coppice/internal/text/gather"
	"github.com/coppice-mt/coppice/internal/text/memory"
	"github.com/coppice-mt/coppice/internal/text/po"
	"github.com/coppice-mt/coppice/rerank/metric"
)

func main() {
	if len(os.Args) != 5 {
		log.Fatal("usage: pocheck MEMORY REFERENCE FILLED OUT")
	}
	if err := run(os.Args[1], os.Args[2], os.Args[3], os.Args[4]); err != nil {
		log.Fatal(err)
	}
}

func run(memoryDir, referenceDir, filledDir, out string) error {
	known, err := gather.Read(context.Background(), []string{memoryDir}, gather.Options{})
	if err != nil {
		return err
	}
	names, err := os.ReadDir(referenceDir)
	if err != nil {
		return err
	}
	c := comparison{matcher: newMatcher(known.Units), lines: map[string][]string{}}
	for _, name := range names {
		reference, referenceErr := parse(filepath.Join(referenceDir, name.Name()))
		filled, filledErr := parse(filepath.Join(filledDir, name.Name()))
		if err := errors.Join(referenceErr, filledErr); err != nil {
			return err
		}
		for i := range filled.Entries {
			c.add(&reference.Entries[i], &filled.Entries[i])
		}
	}
	fmt.Printf("%d entries: %d not filled, %d with markup lost or added, %d more as the memory has them\n", c.entries, c.empty, c.broken, c.inherited)
	fmt.Printf("%d are in the memory, and %d of those came back changed\n", c.remembered, c.changed)
	for name, lines := range c.lines {
		err = errors.Join(err, os.WriteFile(filepath.Join(out, name), []byte(strings.Join(lines, "\n")+"\n"), 0o666))
	}
	return err
}

func parse(path string) (*po.File, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return po.Parse(data, path, "")
}

type comparison struct {
	*matcher
	lines map[string][]string

	entries, empty, broken, inherited, remembered, changed int
}

func (c *comparison) add(reference, filled *po.Entry) {
	source, translation := filled.ID, filled.Translations[0]
	known := c.translations[source]
	isKnown := slices.Contains(known, translation)
	isIntact := len(carry.Missing(source, translation))+len(carry.Surplus(source, translation)) == 0
	c.entries++
	count(&c.empty, translation == "" || !filled.Fuzzy())
	count(&c.broken, !isIntact && !isKnown)
	count(&c.inherited, !isIntact && isKnown)
	count(&c.remembered, known != nil)
	count(&c.changed, known != nil && !isKnown)
	if reference.Fuzzy() || reference.Untranslated() {
		return
	}
	for name, text := range map[string]string{"source": source, "reference": reference.Translations[0], "filled": translation, "closest": c.closest(source)} {
		line := strings.ReplaceAll(text, "\n", " ")
		c.lines[name] = append(c.lines[name], line)
		if known == nil {
			c.lines["new."+name] = append(c.lines["new."+name], line)
		}
	}
}

func count(counter *int, holds bool) {
	if holds {
		*counter++
	}
}

// matcher finds the closest source by comparing a text with every one.
type matcher struct {
	units        []memory.Unit
	sources      [][]int
	numbers      map[string]int
	translations map[string][]string
}

func newMatcher(units []memory.Unit) *matcher {
	m := &matcher{units: units, numbers: map[string]int{}, translations: map[string][]string{}}
	for _, u := range units {
		m.sources, m.translations[u.Source] = append(m.sources, m.words(u.Source)), append(m.translations[u.Source], u.Target)
	}
	return m
}

func (m *matcher) words(text string) (words []int) {
	for _, word := range metric.Tokenize13a(text) {
		if _, known := m.numbers[word]; !known {
			m.numbers[word] = len(m.numbers)
		}
		words = append(words, m.numbers[word])
	}
	return words
}

func (m *matcher) closest(text string) (translation string) {
	words, best := m.words(text), -1.0
	occurs := make([]bool, len(m.numbers))
	for _, word := range words {
		occurs[word] = true
	}
	for i, source := range m.sources {
		shared := 0
		longer := float64(max(len(words), len(source), 1))
		for _, word := range source {
			count(&shared, occurs[word])
		}
		if float64(min(shared, len(words)))/longer <= best { // No source matches more words than it shares.
			continue
		}
		if similarity := 1 - float64(edits.Distance(words, source))/longer; similarity > best {
			best, translation = similarity, m.units[i].Target
		}
	}
	return translation
}
