package train

import (
	"iter"
	"slices"

	"github.com/coppice-mt/coppice/internal/text/raw"
	"github.com/coppice-mt/coppice/internal/text/token"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
)

// In the corpus of raw text, each class has a number that it shares with its
// counterpart: see [raw.Example]. The aligner sees those numbers. All later stages
// see the classes alone, with their links set right.

// unnumbered returns a change that first takes the numbers off the classes.
func (change caseChange) unnumbered() caseChange {
	return func(words []string) []string {
		for i, word := range words {
			words[i], _ = raw.Unnumbered(word)
		}
		return change(words)
	}
}

// linkClasses links each class to its counterpart and to nothing else. No rule can
// then have one without the other.
func linkClasses(links []align.Link, source, target []align.Word) []align.Link {
	isClass := func(w align.Word) bool {
		_, is := raw.Unnumbered(w.Form)
		return is
	}
	links = slices.DeleteFunc(links, func(l align.Link) bool { return isClass(source[l.Source]) || isClass(target[l.Target]) })
	for i, w := range source {
		if !isClass(w) {
			continue
		}
		if j := slices.IndexFunc(target, func(other align.Word) bool { return other.Form == w.Form }); j >= 0 {
			at := slices.IndexFunc(links, func(l align.Link) bool { return int(l.Source) > i })
			if at < 0 {
				at = len(links)
			}
			links = slices.Insert(links, at, align.Link{Source: int32(i), Target: int32(j)})
		}
	}
	return links
}

// withBoundaries joins every few sentences to the next by a [raw.Boundary]. A
// language model learns from those that a sentence ends and begins there, as it
// must for a line of several.
func withBoundaries(sentences iter.Seq2[[]string, error]) iter.Seq2[[]string, error] {
	const oneIn = 4
	return func(yield func([]string, error) bool) {
		var first []string
		n := 0
		for words, err := range sentences {
			n++
			if err == nil && n%oneIn == 0 {
				first = append(slices.Clone(words), raw.Boundary)
				continue
			}
			if !yield(append(first, words...), err) {
				return
			}
			first = nil
		}
		if first != nil {
			yield(first[:len(first)-1], nil)
		}
	}
}

// unambiguous leaves out the rules that read one class twice. A rule has no links
// inside it, so "{0} of {1}" and "{1} of {0}" would be the same to it. Smaller rules
// cover the same words, and tell the two apart by their frontiers.
func (r *run) unambiguous(rules iter.Seq2[*transducer.Rule, error]) iter.Seq2[*transducer.Rule, error] {
	if !r.Text.Raw {
		return rules
	}
	return func(yield func(*transducer.Rule, error) bool) {
		for rule, err := range rules {
			if (err != nil || !repeatsAClass(rule.Source)) && !yield(rule, err) {
				return
			}
		}
	}
}

func repeatsAClass(treelet []transducer.Item) bool {
	for i, item := range treelet {
		isSame := func(other transducer.Item) bool { return other.Kind == transducer.Word && other.Label == item.Label }
		if item.Kind == transducer.Word && token.IsClass(item.Label) && slices.ContainsFunc(treelet[:i], isSame) {
			return true
		}
	}
	return false
}
