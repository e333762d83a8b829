package learn

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
)

// bruteForce applies the definitions to one source tree at a time: it lists
// every fragment, and keeps those whose root and frontiers fit the alignment.
type bruteForce struct {
	options Options
	rank    int
	pair    *Pair
	source  *tree.Tree
	counts  map[string]float64
}

// fragment is a target component: a subtree, or the words [from, to).
type fragment struct {
	node     *tree.Tree
	from, to int
}

// weighted is one tree of a forest.
type weighted struct {
	tree   *tree.Tree
	weight float64
}

func treesOf(f *tree.Forest, n tree.NodeID) (all []weighted) {
	if f.Node(n).Word {
		return []weighted{{&tree.Tree{Symbol: f.Node(n).Symbol}, 1}}
	}
	for e, end := f.Graph().Edges(n); e < end; e++ {
		partial := []weighted{{&tree.Tree{Symbol: f.Node(n).Symbol}, math.Exp(f.Score(e))}}
		for _, tail := range f.Graph().Tails(e) {
			var longer []weighted
			for _, p := range partial {
				for _, child := range treesOf(f, tail) {
					t := &tree.Tree{Symbol: p.tree.Symbol, Children: append(slices.Clone(p.tree.Children), child.tree)}
					longer = append(longer, weighted{t, p.weight * child.weight})
				}
			}
			partial = longer
		}
		all = append(all, partial...)
	}
	return all
}

func bruteCounts(o Options, rank int, p *Pair) map[string]float64 {
	b := bruteForce{options: o, rank: rank, pair: p, counts: map[string]float64{}}
	forest := tree.Binarize(p.Source, o.Binarize)
	trees := treesOf(forest, forest.Root())
	var total float64
	for _, t := range trees {
		total += t.weight
	}
	for _, t := range trees {
		if b.source = t.tree; t.tree.Label == "" {
			b.source = t.tree.Children[0]
		}
		for _, n := range innerNodes(b.source) {
			for _, frontiers := range fragmentsAt(n) {
				b.consider(n, frontiers, t.weight/total)
			}
		}
	}
	return b.counts
}

func innerNodes(t *tree.Tree) (nodes []*tree.Tree) {
	if t.Word {
		return nil
	}
	nodes = append(nodes, t)
	for _, c := range t.Children {
		nodes = append(nodes, innerNodes(c)...)
	}
	return nodes
}

// fragmentsAt returns the frontiers of each fragment with the given root.
func fragmentsAt(t *tree.Tree) [][]*tree.Tree {
	all := [][]*tree.Tree{nil}
	for _, c := range t.Children {
		if c.Word {
			continue
		}
		var longer [][]*tree.Tree
		for _, choice := range append(fragmentsAt(c), []*tree.Tree{c}) {
			for _, left := range all {
				longer = append(longer, slices.Concat(left, choice))
			}
		}
		all = longer
	}
	return all
}

func spanIn(whole, part *tree.Tree) (from, to int) {
	leaves := part.Leaves()
	from = slices.Index(whole.Leaves(), leaves[0])
	return from, from + len(leaves)
}

// owners marks each target word: '.' has no link, 'i' has links only inside
// n, 'o' only outside, and 'b' both.
func (b *bruteForce) owners(n *tree.Tree) string {
	from, to := spanIn(b.source, n)
	marks := make([]byte, len(b.pair.Words)+len(b.pair.Target.Leaves()))
	for _, l := range b.pair.Alignments[0].Links {
		if from <= int(l.Source) && int(l.Source) < to {
			marks[l.Target] |= 1
		} else {
			marks[l.Target] |= 2
		}
	}
	for j, m := range marks {
		marks[j] = ".iob"[m]
	}
	return string(marks)
}

// fragments returns the components of n, or none if it is no cut.
func (b *bruteForce) fragments(n *tree.Tree) (fragments []fragment) {
	marks := b.owners(n)
	switch {
	case n == b.source:
		return []fragment{{b.pair.Target, 0, len(marks)}}
	case strings.Contains(marks, "b"):
		return nil
	case b.pair.Target != nil:
		fragments = b.subtrees(b.pair.Target, marks, n.Children[0].Word)
	default:
		start := 0
		for part := range strings.SplitSeq(marks, "o") {
			if first := strings.Index(part, "i"); first >= 0 {
				fragments = append(fragments, fragment{nil, start + first, start + strings.LastIndex(part, "i") + 1})
			}
			start += len(part) + 1
		}
	}
	if len(fragments) > b.rank {
		return nil
	}
	return fragments
}

func (b *bruteForce) subtrees(t *tree.Tree, marks string, lowest bool) (fragments []fragment) {
	over := func(t *tree.Tree) string { from, to := spanIn(b.pair.Target, t); return marks[from:to] }
	if !strings.Contains(over(t), "i") {
		return nil
	}
	if strings.Contains(over(t), "o") {
		for _, c := range t.Children {
			fragments = append(fragments, b.subtrees(c, marks, lowest)...)
		}
		return fragments
	}
	covering := slices.DeleteFunc(innerNodes(t), func(c *tree.Tree) bool { return strings.Count(over(c), "i") < strings.Count(over(t), "i") })
	best := covering[len(covering)-1]
	for i := len(covering) - 2; !lowest && i >= 0 && covering[i] != b.pair.Target && len(covering[i].Children) == 1; i-- {
		best = covering[i]
	}
	from, to := spanIn(b.pair.Target, best)
	return []fragment{{best, from, to}}
}

// widenings returns the ways in which the fragments of a node take unlinked words.
func (b *bruteForce) widenings(fragments []fragment) [][]fragment {
	marks, o := b.owners(b.source), b.options
	all := [][]fragment{nil}
	for _, p := range fragments {
		before := min(o.AttachWords, p.from-len(strings.TrimRight(marks[:p.from], ".")))
		after := min(o.AttachWords, len(marks)-p.to-len(strings.TrimLeft(marks[p.to:], ".")))
		var longer [][]fragment
		for l := 0; l <= before; l++ {
			for r := 0; r <= after; r++ {
				if map[string]bool{"all": true, "top": l+r == 0, "previous": l == 0 && r == after, "next": l == before && r == 0}[o.Attach] {
					for _, left := range all {
						longer = append(longer, append(slices.Clone(left), fragment{p.node, p.from - l, p.to + r}))
					}
				}
			}
		}
		all = longer
	}
	return all
}

func (b *bruteForce) consider(root *tree.Tree, frontiers []*tree.Tree, weight float64) {
	choices := [][][]fragment{nil} // each holds the fragments of every frontier, then of the root
	for _, n := range append(slices.Clone(frontiers), root) {
		fragments := b.fragments(n)
		if fragments == nil {
			return
		}
		var longer [][][]fragment
		for _, wider := range b.widenings(fragments) {
			for _, left := range choices {
				longer = append(longer, append(slices.Clone(left), wider))
			}
		}
		choices = longer
	}
	var rules []transducer.Rule
	for _, fragments := range choices {
		if rule := b.rule(root, frontiers, fragments); rule.Validate() == nil {
			rules = append(rules, rule)
		}
	}
	minimal := b.cutsBelow(root)
	for _, f := range frontiers {
		minimal -= b.cutsBelow(f)
	}
	o := b.options
	within := func(n, limit int) bool { return limit == 0 || n <= limit }
	for _, rule := range rules {
		source, target := countWords(rule.Source), countWords(slices.Concat(rule.Target...))
		whole := len(frontiers) == 0 && source <= o.Whole
		if (within(minimal, o.Compose) || whole) && within(len(frontiers), o.MaxFrontiers) && within(max(source, target), o.MaxWords) {
			b.counts[rule.String()] += weight / float64(len(rules))
		}
	}
}

func (b *bruteForce) cutsBelow(t *tree.Tree) int {
	return len(slices.DeleteFunc(innerNodes(t), func(n *tree.Tree) bool { return b.fragments(n) == nil }))
}

func countWords(items []transducer.Item) int {
	return len(slices.DeleteFunc(slices.Clone(items), func(it transducer.Item) bool { return it.Kind != transducer.Word }))
}

// itemsOf writes t in preorder, asking replace about each node first.
func itemsOf(t *tree.Tree, roles bool, replace func(*tree.Tree) (transducer.Item, bool)) []transducer.Item {
	it, replaced := replace(t)
	if t.Word {
		it = transducer.Item{Kind: transducer.Word, Label: t.Label}
	} else if !replaced {
		it = transducer.Item{Label: t.Label, Arity: len(t.Children)}
	}
	if roles {
		it.Role = t.Role
	}
	items := []transducer.Item{it}
	for i := 0; i < len(t.Children) && !replaced; i++ {
		items = append(items, itemsOf(t.Children[i], roles, replace)...)
	}
	return items
}

func stateOf(fragments []fragment) transducer.State {
	var labels []string
	for _, p := range fragments {
		if p.node != nil {
			labels = append(labels, p.node.Label)
		}
	}
	return transducer.State{Name: strings.Join(labels, "+"), Rank: len(fragments)}
}

// rule builds a rule, which is invalid if the fragments overlap or stick out.
func (b *bruteForce) rule(root *tree.Tree, frontiers []*tree.Tree, fragments [][]fragment) transducer.Rule {
	own := fragments[len(frontiers)]
	rule := transducer.Rule{State: stateOf(own).Name}
	rule.Source = itemsOf(root, false, func(t *tree.Tree) (transducer.Item, bool) {
		v := slices.Index(frontiers, t)
		return transducer.Item{Kind: transducer.Frontier, Label: t.Label, State: stateOf(fragments[max(v, 0)])}, v >= 0
	})
	find := func(fits func(fragment) bool) (transducer.Item, bool) {
		for v := range frontiers {
			if part := slices.IndexFunc(fragments[v], fits); part >= 0 {
				return transducer.Item{Kind: transducer.Frontier, Var: v, Part: part}, true
			}
		}
		return transducer.Item{}, false
	}
	for _, c := range own {
		var items []transducer.Item
		if c.node != nil {
			items = itemsOf(c.node, true, func(t *tree.Tree) (transducer.Item, bool) {
				return find(func(p fragment) bool { return p.node == t })
			})
			items[0].Role = ""
		}
		for j := c.from; c.node == nil && j < c.to; j++ {
			it, found := find(func(p fragment) bool { return p.from == j && p.to <= c.to })
			if found {
				j = fragments[it.Var][it.Part].to - 1
			} else {
				it = transducer.Item{Kind: transducer.Word, Label: b.pair.Words[j]}
			}
			items = append(items, it)
		}
		rule.Target = append(rule.Target, items)
	}
	return rule
}

func (d dice) limits() Options {
	o := unlimited()
	o.Compose, o.MaxFrontiers, o.MaxWords, o.MaxRank = d.IntN(5), d.IntN(4), []int{0, 2, 4}[d.IntN(3)], 1+d.IntN(3)
	o.Binarize = tree.Binarization(d.pick("none", "left", "right", "head", "all"))
	if o.Binarize != tree.All {
		o.Whole = d.IntN(5)
	}
	return o
}

func TestTextRulesMatchBruteForce(t *testing.T) {
	for seed := range 300 {
		d := newDice(seed)
		p, o := asText(d.pair(5, dice.phrases)), d.limits()
		o.Attach, o.AttachWords = d.pick("top", "previous", "next", "all"), 1+d.IntN(2)
		checkCounts(t, seed, o, p, "ghkm", bruteCounts(o, 1, p))
		checkCounts(t, seed, o, p, "mbot", bruteCounts(o, o.MaxRank, p))
	}
}

func TestTreeRulesMatchBruteForce(t *testing.T) {
	for seed := range 300 {
		d := newDice(seed)
		p, o := d.pair(5, []func(dice, int) *tree.Tree{dice.phrases, dice.dependencies}[seed%2]), d.limits()
		checkCounts(t, seed, o, p, "mbot", bruteCounts(o, o.MaxRank, p))
		checkCounts(t, seed, o, p, "ghkm", bruteCounts(o, 1, asText(p)))
	}
}

// parses returns a forest over n words with random scores and two root labels.
func (d dice) parses(t *testing.T, n int) *tree.Forest {
	var b tree.Builder
	chart := map[[2]int]tree.NodeID{}
	for i := range n {
		b.AddEdge(0, b.AddWord(tree.Symbol{Label: d.pick("a", "b")}, i))
		chart[[2]int{i, i + 1}] = b.AddNode(tree.Symbol{Label: "N"})
	}
	phrase := func(from, to int, label string) tree.NodeID {
		for at := from + 1; at < to; at++ {
			b.AddEdge(-3*d.Float64(), chart[[2]int{from, at}], chart[[2]int{at, to}])
		}
		return b.AddNode(tree.Symbol{Label: label})
	}
	for width := 2; width < n; width++ {
		for i := 0; i+width <= n; i++ {
			chart[[2]int{i, i + width}] = phrase(i, i+width, d.pick("P", "Q"))
		}
	}
	first, second := phrase(0, n, "S"), phrase(0, n, "T")
	b.AddEdge(-1, first)
	b.AddEdge(-2, second)
	b.AddNode(tree.Symbol{Added: true})
	forest, err := b.Forest()
	if err != nil {
		t.Fatal(err)
	}
	return forest
}

func TestForestCountsAreExpectations(t *testing.T) {
	for seed := range 40 {
		d := newDice(seed)
		n := 2 + d.IntN(3)
		p := &Pair{Source: d.parses(t, n), Words: []string{"u", "v", "w", "u"}, Alignments: []Alignment{{Links: d.links(n, 4)}}}
		o := d.limits()
		o.Whole = 0
		checkCounts(t, seed, o, p, "mbot", bruteCounts(o, o.MaxRank, p))
	}
}

func TestAlignmentsShareTheCount(t *testing.T) {
	d, o := newDice(3), unlimited()
	p := &Pair{Source: d.phrases(5).Forest(), Words: []string{"u", "v", "w", "x"}}
	first, second := d.links(5, 4), d.links(5, 4)
	want := map[string]float64{}
	for share, links := range map[float64][]align.Link{0.75: first, 0.25: second} {
		p.Alignments = []Alignment{{Links: links}}
		for rule, count := range bruteCounts(o, 1, p) {
			want[rule] += share * count
		}
	}
	p.Alignments = []Alignment{{first, 2}, {second, 1}, {slices.Concat(first, first), 1}, {nil, 0}}
	checkCounts(t, 3, o, p, "ghkm", want)
}

func TestAgreementFavoursBinarisationsThatFit(t *testing.T) {
	leaf := func(form string) *tree.Tree { return tree.NewNode(form, tree.NewWord(form)) }
	// In "b a c", a and b are neighbours but b and c are not.
	p := &Pair{
		Source: tree.NewNode("X", leaf("a"), leaf("b"), leaf("c")).Forest(), Words: []string{"b", "a", "c"},
		Alignments: []Alignment{{Links: []align.Link{{Source: 0, Target: 1}, {Source: 1, Target: 0}, {Source: 2, Target: 2}}}},
	}
	o := unlimited()
	o.Binarize, o.Agreement = tree.All, math.Log(3)
	var count float64
	forEachRule(t, filledTable(t, o, corpusFrom(p), "ghkm"), func(r *transducer.Rule) {
		if r.Source[0].Label == "X'" {
			count += math.Exp(valuesOf(r)["lfreq"])
		}
	})
	if math.Abs(count-0.75) > 1e-6 {
		t.Errorf("the binarisation that fits has count %v, want 0.75", count)
	}
}
