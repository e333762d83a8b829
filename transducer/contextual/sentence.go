package contextual

import (
	"github.com/cespare/xxhash/v2"

	"github.com/coppice-mt/coppice/rtg/tree"
)

// cue is the hash of something that holds of a sentence. The zero cue is what
// lies beyond its ends.
type cue uint32

func cueOf(text string) cue { return cue(xxhash.Sum64String(text)) }

// join returns the cue of several things that hold at once, in a numbered template.
func join(template int, parts ...cue) cue {
	h := uint64(template + 1)
	for _, part := range parts {
		h = (h ^ uint64(part)<<8) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	return cue(h * 0xbf58476d1ce4e5b9 >> 32)
}

// word is a source word in its dependency tree.
type word struct {
	form, tag, feats cue
	// role is its relation together with the label of the phrase that it heads,
	// which in a phrase tree is all that is known.
	role cue
	head int32 // -1 for a root
	span       // of that phrase
}

type span struct{ from, to int32 }

type sentence []word

// analyse takes the best tree of an input as a dependency tree, and returns its
// forms too.
func analyse(input *tree.Forest) (sentence, []string) {
	best := input.Best()
	dependencies := best.Dependencies()
	s, forms := make(sentence, len(dependencies)), make([]string, len(dependencies))
	for i := range dependencies {
		d := &dependencies[i]
		forms[i] = d.Word.Label
		s[i] = word{
			form: cueOf(d.Word.Label), tag: cueOf(d.Tag), feats: cueOf(d.Word.Factor(tree.Feats)), role: cueOf(d.Relation),
			head: int32(d.Head), span: span{int32(i), int32(i + 1)},
		}
	}
	for i := range int32(len(s)) {
		for up := s[i].head; up >= 0; up = s[up].head {
			s[up].from, s[up].to = min(s[up].from, i), max(s[up].to, i+1)
		}
	}
	labels := make(map[span]string, 2*len(s))
	noteLabels(labels, best.Children, 0)
	for i := range s {
		s[i].role = join(0, s[i].role, cueOf(labels[s[i].span]))
	}
	return s, forms
}

// noteLabels notes the label of the highest node over each span, for trees that
// start at the given position. It returns the position after them.
func noteLabels(labels map[span]string, trees []*tree.Tree, from int32) int32 {
	for _, t := range trees {
		to := from + 1
		if !t.Word {
			to = noteLabels(labels, t.Children, from)
		}
		if !t.Word && !t.Added {
			labels[span{from, to}] = t.Label
		}
		from = to
	}
	return from
}

var nowhere = word{head: -1}

// at returns word i, which may lie outside the sentence.
func (s sentence) at(i int32) *word {
	if i < 0 || int(i) >= len(s) {
		return &nowhere
	}
	return &s[i]
}

// nextDependent returns the first dependent of head from position i on, or -1.
func (s sentence) nextDependent(head, i int32) int32 {
	if head < 0 {
		return -1
	}
	for ; i < s[head].to; i++ {
		if s[i].head == head {
			return i
		}
	}
	return -1
}
