package treebank

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// Link aligns a word of a Treex tree with one on the same layer of another zone
// of its bundle. A sentence has its links whichever side stores them.
type Link struct {
	Word        int      // position in this sentence, from 0
	Counterpart int      // position in the other
	Zone        string   // the other's zone, such as "en"
	Types       []string // the alignments that hold the link, such as "int" and "gdfa"
}

// treexNode is a node of an analytical or tectogrammatical tree.
type treexNode struct {
	*element
	parent *element
	ord    float64
}

// findZone returns the zone of the given name or, failing that, the only zone
// whose name starts so: "en" finds "en_src", and "" a bundle's only zone.
func findZone(bundle *element, name string) *element {
	var partial []*element
	for _, z := range bundle.child("zones").members() {
		if z.zone == name {
			return z
		}
		if name == "" || strings.HasPrefix(z.zone, name+"_") {
			partial = append(partial, z)
		}
	}
	if len(partial) != 1 {
		return nil
	}
	return partial[0]
}

func parseBundle(bundle *element, f *format, s *Sentence) (*tree.Forest, error) {
	s.ID = bundle.id
	layer, newWord := "a_tree", analyticalWord
	if f.deep {
		layer, newWord = "t_tree", deepWord
	}
	zone := findZone(bundle, f.zone)
	if zone.child("trees").child(layer) == nil {
		return nil, fmt.Errorf("found no %s in zone %q of bundle %q, want one", layer, f.zone, excerpt(bundle.id))
	}
	nodes, err := treexNodes(zone, layer, bundle.line)
	if err != nil {
		return nil, err
	}
	numbers := make(map[*element]int, len(nodes)) // from 1, so the technical root gets 0
	for i, n := range nodes {
		numbers[n.element] = i + 1
	}
	words := make(tree.Dependencies, len(nodes))
	for i, n := range nodes {
		word := newWord(n.element)
		if word.Label == "" {
			return nil, errorAt(n.line-bundle.line, "found node %q without a form or t_lemma, want a word", excerpt(n.id))
		}
		words[i] = newDependency(word, numbers[n.parent]-1)
	}
	for _, other := range bundle.child("zones").members() {
		// A fault in another zone is reported when that zone is read.
		if others, err := treexNodes(other, layer, bundle.line); other != zone && err == nil {
			s.Links = append(s.Links, links(nodes, others, other.zone)...)
		}
	}
	return words.Forest()
}

// treexNodes returns the nodes below a tree's technical root, in word order.
func treexNodes(zone *element, layer string, firstLine int) ([]treexNode, error) {
	var nodes []treexNode
	addChildren := func(parent *element) {
		for _, c := range parent.child("children").members() {
			nodes = append(nodes, treexNode{element: c, parent: parent})
		}
	}
	addChildren(zone.child("trees").child(layer))
	for i := 0; i < len(nodes); i++ {
		if i == maxWords {
			return nil, errTooLong
		}
		n := &nodes[i]
		var err error
		if n.ord, err = strconv.ParseFloat(n.value("ord"), 64); err != nil {
			return nil, errorAt(n.line-firstLine, "found ord %q on node %q, want a number", excerpt(n.value("ord")), excerpt(n.id))
		}
		addChildren(n.element)
	}
	slices.SortStableFunc(nodes, func(a, b treexNode) int { return cmp.Compare(a.ord, b.ord) })
	return nodes, nil
}

func analyticalWord(n *element) tree.Symbol {
	const positionalTag = 15 // letters in a Prague tag, of which the first is the part of speech
	fine := n.value("tag")
	coarse := fine
	if len(fine) == positionalTag {
		coarse = strings.ToValidUTF8(fine[:1], "")
	}
	misc := ""
	if n.value("no_space_after") == "1" {
		misc = "SpaceAfter=No"
	}
	relation := cmp.Or(n.value("afun"), n.value("deprel"), n.child("conll").value("deprel"))
	return wordOf(n.value("form"), n.value("lemma"), coarse, fine, features(n.child("iset")), relation, "", misc)
}

func deepWord(n *element) tree.Symbol {
	lemma, formeme := n.value("t_lemma"), n.value("formeme")
	coarse, _, _ := strings.Cut(formeme, ":")
	return wordOf(lemma, lemma, coarse, formeme, features(n.child("gram")), n.value("functor"))
}

// wordOf makes a word of its form and its other factors in order.
func wordOf(form string, factors ...string) tree.Symbol {
	word := tree.Symbol{Label: textio.Token(form), Word: true}
	for i, value := range factors {
		factors[i] = textio.Token(value)
		if value != "" {
			word.Factors = factors[: i+1 : i+1]
		}
	}
	return word
}

// features writes a structure as CoNLL-U does its FEATS.
func features(e *element) string {
	if e == nil {
		return ""
	}
	var pairs []string
	for _, c := range e.children {
		if c.text != "" {
			pairs = append(pairs, c.name+"="+c.text)
		}
	}
	slices.Sort(pairs)
	return strings.Join(pairs, "|")
}

// links returns the links between two trees, each pair once, in order.
func links(ours, theirs []treexNode, zone string) []Link {
	var all []Link
	eachLink(ours, theirs, func(i, j int, types []string) { all = append(all, Link{i, j, zone, types}) })
	eachLink(theirs, ours, func(j, i int, types []string) { all = append(all, Link{i, j, zone, types}) })
	slices.SortStableFunc(all, func(a, b Link) int { return cmp.Or(a.Word-b.Word, a.Counterpart-b.Counterpart) })
	merged := all[:0]
	for _, link := range all {
		if last := len(merged) - 1; last >= 0 && merged[last].Word == link.Word && merged[last].Counterpart == link.Counterpart {
			merged[last].Types = append(merged[last].Types, link.Types...)
		} else {
			merged = append(merged, link)
		}
	}
	return merged
}

// eachLink visits the links that are stored on the nodes of from and lead into to.
func eachLink(from, to []treexNode, visit func(from, to int, types []string)) {
	positions := make(map[string]int, len(to))
	for j, n := range to {
		positions[n.id] = j
	}
	delete(positions, "")
	for i, n := range from {
		for _, link := range n.child("alignment").members() {
			if j, ok := positions[link.value("counterpart.rf")]; ok {
				visit(i, j, strings.Split(link.value("type"), "."))
			}
		}
	}
}
