package network

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/transducer/internal/bitext"
)

// A word's embedding is the sum of one vector for each of its attributes. So a
// rare or unknown word is still known by its beginning, its ending and its tag.

// The templates of attributes. Spellings use the four numbers from theirs on.
const (
	sourceSpelling = 10
	targetSpelling = 20
	tagTemplate    = 30
	roleTemplate   = 31
	featsTemplate  = 32
)

// mostAttributes limits the size of a model. The rarest attributes get no vector.
const mostAttributes = 30_000

// ending returns the last two letters of a word, or "0" if it has a digit.
func ending(form string) string {
	if strings.ContainsFunc(form, unicode.IsDigit) {
		return "0"
	}
	letters := []rune(form)
	return string(letters[max(len(letters)-2, 0):])
}

// spelling returns the attributes of a form, the whole form first.
func spelling(template int, form string) []bitext.Hash {
	parts := []string{form, ending(form)}
	if letters := []rune(form); len(letters) > 3 {
		parts = append(parts, string(letters[:min(len(letters), 5)]), string(letters[len(letters)-4:]))
	}
	attributes := make([]bitext.Hash, len(parts))
	for i, part := range parts {
		attributes[i] = bitext.Combine(template+i, bitext.HashOf(part))
	}
	return attributes
}

// syntax returns the attributes that source word i has from its tree.
func syntax(s bitext.Sentence, i int32) []bitext.Hash {
	w := &s[i]
	var headSide bitext.Hash
	if w.Head > i {
		headSide = 1
	}
	return []bitext.Hash{bitext.Combine(tagTemplate, w.Tag), bitext.Combine(roleTemplate, w.Role, headSide), bitext.Combine(featsTemplate, w.Feats)}
}

// attributeList holds the attributes that have a vector, in ascending order. An
// attribute's place in it is its row in the table of embeddings.
type attributeList []bitext.Hash

func listAttributes(corpus *bitext.Corpus, l *lexicon) attributeList {
	counts := map[bitext.Hash]int{}
	add := func(attributes []bitext.Hash, times uint32) {
		for _, a := range attributes {
			counts[a] += int(times)
		}
	}
	for source, form := range corpus.Sources.List() {
		add(spelling(sourceSpelling, form), l.sourceCounts[source])
	}
	add(spelling(sourceSpelling, ""), l.targetCounts[boundary])
	for target, form := range corpus.Targets.List() {
		add(spelling(targetSpelling, form), l.targetCounts[target])
	}
	for _, p := range corpus.Pairs {
		for i := range int32(len(p.Sentence)) {
			add(syntax(p.Sentence, i), 1)
		}
	}
	// Words that are seen once or twice then teach what to do with unknown ones.
	maps.DeleteFunc(counts, func(_ bitext.Hash, n int) bool { return n < 3 })
	list := bitext.Commonest(counts, mostAttributes)
	slices.Sort(list)
	return list
}

// rows returns the rows of those attributes that have one.
func (list attributeList) rows(attributes []bitext.Hash) []int32 {
	rows := make([]int32, 0, len(attributes))
	for _, a := range attributes {
		if row, found := slices.BinarySearch(list, a); found {
			rows = append(rows, int32(row))
		}
	}
	return rows
}
