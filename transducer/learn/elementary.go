package learn

import (
	"slices"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/internal/heads"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

// treeWriter turns the pairs of elementary trees of one aligned sentence pair into
// rules. A pair gives up to four: with slots or without, and with its root word
// or a variable.
type treeWriter struct {
	options *PSDIGOptions
	out     *count.Sink
	source  *heads.Sentence
	target  *targetSide
	linked  linkIndex
	weight  float64
	// counted holds the words of the pairs so far: each counts once in a sentence.
	counted map[string]bool

	// The current pair.
	sourceWords, targetWords []int
	order                    []int // sourceWords in the order of the key
	targetRoot               int
	variable                 int   // the target word that the variable root stands for, or -1
	anchors                  []int // per slot, the target word that it surrounds
	key, items               []transducer.Item
	links                    []align.Link
	name                     []byte
}

// add counts the rules of a pair, given by the sorted positions of its words.
func (w *treeWriter) add(source, target []int) {
	w.sourceWords, w.targetWords = source, target
	w.key, w.order = w.key[:0], w.order[:0]
	w.appendKey(rootOf(w.source, source), tables.Any)
	if w.repeated() {
		return
	}
	w.targetRoot = -1
	if w.target.tree != nil {
		w.targetRoot = rootOf(w.target.tree, target)
	}
	w.variable = -1
	w.addVariants()
	root := w.order[0]
	if len(source) == 1 || len(source) > w.options.Unlexicalized || len(w.linked.targets[root]) != 1 {
		return
	}
	if j := w.linked.targets[root][0]; len(w.linked.sources[j]) == 1 && (j == w.targetRoot || w.targetRoot < 0 && slices.Contains(target, j)) {
		w.variable = j
		tables.AppendVariableRoot(w.key[:0], w.source.Words[root].Tag.Label, w.key[0].Arity-1)
		w.addVariants()
	}
}

func rootOf(s *heads.Sentence, words []int) int {
	return words[slices.IndexFunc(words, func(i int) bool { return !slices.Contains(words, s.Words[i].Head) })]
}

func (w *treeWriter) appendKey(i int, label string) {
	at := len(w.key)
	w.key = tables.AppendHead(w.key, label, w.source.Words[i].Form.Label, 0)
	w.order = append(w.order, i)
	for side, dependents := range w.source.Words[i].Dependents {
		for _, d := range dependents {
			if slices.Contains(w.sourceWords, d) {
				w.key[at].Arity++
				w.appendKey(d, tables.SideLabels[side])
			}
		}
	}
}

func (w *treeWriter) repeated() bool {
	w.name = w.name[:0]
	for _, it := range w.key {
		w.name = append(append(w.name, it.Label...), 0, byte(it.Arity))
	}
	for _, j := range w.targetWords {
		w.name = append(append(w.name, w.target.words[j]...), 0)
	}
	seen := w.counted[string(w.name)]
	if !seen {
		w.counted[string(w.name)] = true
	}
	return seen
}

func (w *treeWriter) addVariants() {
	w.links = w.links[:0]
	skip := 0 // a variable is no word
	if w.variable >= 0 {
		skip = 1
	}
	for k, i := range w.order[skip:] {
		for _, j := range w.linked.targets[i] {
			if place := slices.Index(w.targetWords, j); place >= 0 {
				if j > w.variable {
					place -= skip
				}
				w.links = append(w.links, align.Link{Source: int32(k), Target: int32(place)})
			}
		}
	}
	w.anchors = w.anchors[:0]
	w.write(w.key)
	if len(w.order) > 1 && len(w.order) <= w.options.Open {
		for _, i := range w.order[1:] {
			w.anchors = append(w.anchors, w.anchor(i))
		}
		w.write(tables.Opened(w.key))
	}
}

// anchor returns the target word around which the further dependents of a source
// word land: the first it is linked to, or else that of its head. Those that get
// as far as the root land around the whole, which is -1.
func (w *treeWriter) anchor(i int) int {
	for ; i != w.order[0]; i = w.source.Words[i].Head {
		for _, j := range w.linked.targets[i] {
			if slices.Contains(w.targetWords, j) {
				return j
			}
		}
	}
	return -1
}

func (w *treeWriter) write(key []transducer.Item) {
	w.items = w.items[:0]
	if w.target.tree != nil {
		w.appendSubtree(w.targetRoot, "")
	} else {
		w.appendSlots(-1, heads.Left)
		for _, j := range w.targetWords {
			w.appendSlots(j, heads.Left)
			w.appendWord(j, "")
			w.appendSlots(j, heads.Right)
		}
		w.appendSlots(-1, heads.Right)
	}
	w.out.AddTranslation(&transducer.Rule{Table: tables.Tree, Source: key, Target: [][]transducer.Item{w.items}}, w.weight, w.links)
}

// appendSubtree appends target word j with its slots and its dependents in the pair.
func (w *treeWriter) appendSubtree(j int, role string) {
	word := &w.target.tree.Words[j]
	at := len(w.items)
	w.items = append(w.items, transducer.Item{Label: word.Tag.Label + "P", Role: role})
	children := 1
	if j == w.targetRoot {
		children += w.appendSlots(-1, heads.Left)
	}
	children += w.appendSlots(j, heads.Left)
	for _, d := range w.targetWords {
		if dependent := &w.target.tree.Words[d]; d == j {
			w.appendWord(j, tree.HeadRole)
		} else if dependent.Head == j {
			children++
			w.appendSubtree(d, dependent.Phrase.Role)
		}
	}
	children += w.appendSlots(j, heads.Right)
	if j == w.targetRoot {
		children += w.appendSlots(-1, heads.Right)
	}
	w.items[at].Arity = children
	if children == 1 {
		w.items = slices.Delete(w.items, at, at+1)
		w.items[at].Role = role
	} else if word.Phrase.Role == "" && word.Phrase != word.Tag {
		w.items[at].Label = word.Phrase.Label
	}
}

func (w *treeWriter) appendWord(j int, role string) {
	if j == w.variable {
		w.items = append(w.items, transducer.Item{Kind: transducer.Frontier, Role: role})
	} else {
		w.items = w.target.appendWord(w.items, j, role)
	}
}

// appendSlots appends one half of each slot at an anchor, and returns how many.
func (w *treeWriter) appendSlots(anchor int, side heads.Side) (count int) {
	for slot, j := range w.anchors {
		if j == anchor {
			if w.variable >= 0 {
				slot++
			}
			w.items = append(w.items, transducer.Item{Kind: transducer.Frontier, Var: slot, Part: int(side)})
			count++
		}
	}
	return count
}
