package backoff_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/coppice-mt/coppice/rtg/tree"
)

// This file spells out the definition of docs/insertion.md by brute force: it
// tries every set of words as an elementary tree and every order of the rest.

const (
	window     = 2
	maxSkipped = 3
)

var moves = []string{"stay", "stay+jump", "cross", "cross+jump", "between", "between+jump"}

// vertex is a word of a random dependency tree.
type vertex struct {
	form, role string
	sides      [2][]*vertex // nearest first
}

func randomTree(r *rand.Rand, size int) *vertex {
	var all []*vertex
	for range size {
		v := &vertex{form: []string{"a", "b"}[r.IntN(2)], role: []string{"p", "q"}[r.IntN(2)]}
		if len(all) > 0 {
			head, side := all[r.IntN(2)*r.IntN(len(all))], r.IntN(2)
			head.sides[side] = append(head.sides[side], v)
		}
		all = append(all, v)
	}
	return all[0]
}

func (v *vertex) tree() *tree.Tree {
	t := tree.NewNode("T", tree.NewWord(v.form))
	if len(v.sides[0])+len(v.sides[1]) > 0 {
		t.Role = tree.HeadRole
		t = tree.NewNode("TP", t)
	}
	for _, d := range v.sides[0] {
		t.Children = slices.Insert(t.Children, 0, d.tree())
	}
	for _, d := range v.sides[1] {
		t.Children = append(t.Children, d.tree())
	}
	t.Role = v.role
	return t
}

// treelets lists the connected sets of words that have v at the top, each in preorder.
func (v *vertex) treelets() [][]*vertex {
	sets := [][]*vertex{{v}}
	for _, d := range slices.Concat(v.sides[0], v.sides[1]) {
		for _, set := range sets {
			for _, below := range d.treelets() {
				sets = append(sets, slices.Concat(set, below))
			}
		}
	}
	return sets
}

// key writes the source side of a treelet, numbering its frontiers from *next.
func (v *vertex) key(set []*vertex, label string, variable, slots bool, next *int) string {
	key := fmt.Sprintf("(%s %q", label, v.form)
	if label == "*" && variable {
		key, *next = "(* x0:T", 1
	} else if label != "*" && slots {
		key, *next = fmt.Sprintf("%s x%d:*", key, *next), *next+1
	}
	for side, dependents := range v.sides {
		for _, d := range dependents {
			if slices.Contains(set, d) {
				key += " " + d.key(set, "<>"[side:side+1], variable, slots, next)
			}
		}
	}
	return key + ")"
}

// left returns the dependents of v outside a set, and how many of them stand
// nearer than one inside.
func (v *vertex) left(set []*vertex) (rest [2][]*vertex, skipped int) {
	for side, dependents := range v.sides {
		passed := 0
		for _, d := range dependents {
			if slices.Contains(set, d) {
				passed = len(rest[side])
			} else {
				rest[side] = append(rest[side], d)
			}
		}
		skipped += passed
	}
	return rest, skipped
}

type grammar struct {
	inOrder bool                // the definition of drop, not of insert
	trees   map[string][]string // target sides by key
	moves   map[string]int      // scores by context and move; nil allows all
}

func contextOf(role string, side int, opposed bool) string {
	return fmt.Sprintf("(%s %q %q x0:* x1:*)", "<>"[side:side+1], role, map[bool]string{false: "alone", true: "opposed"}[opposed])
}

// randomGrammar takes some of its elementary trees from the input, and always has
// one for each word.
func randomGrammar(r *rand.Rand, root *vertex) *grammar {
	g := &grammar{trees: map[string][]string{`(* "a")`: {`"A"`}, `(* "b")`: {`"B"`}}}
	all := root.treelets()
	for _, v := range all[len(all)-1] {
		for _, set := range v.treelets()[1:] {
			if r.IntN(3) > 0 {
				continue
			}
			variable, frontiers := r.IntN(3) == 0, 0
			items := []string{fmt.Sprintf(`"t%d"`, len(g.trees))}
			if variable {
				items = append(items, "x0")
			}
			g.add(r, v.key(set, "*", variable, false, new(int)), items)
			key := v.key(set, "*", variable, true, &frontiers)
			for slot := frontiers - len(set) + 1; slot < frontiers; slot++ {
				items = append(items, fmt.Sprintf("x%d.0", slot), fmt.Sprintf("x%d.1", slot))
			}
			if r.IntN(4) > 0 {
				g.add(r, key, items)
			}
		}
	}
	if r.IntN(2) == 0 {
		return g
	}
	g.moves = map[string]int{}
	for i := range 8 {
		for _, move := range moves {
			if move == "stay" || r.IntN(4) > 0 {
				g.moves[contextOf([]string{"p", "q"}[i&1], i>>1&1, i>>2 == 1)+move] = -1 - r.IntN(1000)
			}
		}
	}
	return g
}

func (g *grammar) add(r *rand.Rand, key string, items []string) {
	r.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	g.trees[key] = append(g.trees[key], strings.Join(items, " "))
}

func (g *grammar) String() string {
	var b strings.Builder
	for key, targets := range g.trees {
		for _, target := range targets {
			fmt.Fprintf(&b, "[tree] %s -> %s\n", key, target)
		}
	}
	for name, score := range g.moves {
		context, move, _ := strings.Cut(name, ")")
		target := "x0 x1"
		if strings.HasPrefix(context, "(<") == strings.HasPrefix(move, "stay") {
			target = "x1 x0"
		}
		fmt.Fprintf(&b, "[landing] %s) -> %s @%s ; landing=%d\n", context, target, move, score)
	}
	return b.String()
}

// partial is a derivation: its words, in two halves if it fills a slot.
type partial struct {
	words          [2]string
	score, skipped int
}

// derivations lists those of v with all its dependents.
func (g *grammar) derivations(v *vertex) (all []partial) {
	for _, set := range v.treelets() {
		rest, skipped := v.left(set)
		slots := false
		for _, host := range set[1:] {
			below, passed := host.left(set)
			slots, skipped = slots || len(below[0])+len(below[1]) > 0, skipped+passed
		}
		for _, variable := range []bool{false, true} {
			targets := g.trees[v.key(set, "*", variable, slots, new(int))]
			if skipped > maxSkipped || len(targets) == 0 {
				continue
			}
			for _, core := range g.fill(targets, set, variable, slots) {
				for _, around := range g.landings(v, rest) {
					words := around.words[0] + " " + core.words[0] + " " + around.words[1]
					all = append(all, partial{[2]string{words}, core.score + around.score, core.skipped + around.skipped + skipped})
				}
			}
		}
	}
	return all
}

// fill puts all derivations into the frontiers of the targets of a treelet.
func (g *grammar) fill(targets []string, set []*vertex, variable, slots bool) (cores []partial) {
	for _, target := range targets {
		cores = append(cores, partial{words: [2]string{strings.ReplaceAll(target, `"`, "")}})
	}
	var fillings [][]partial
	if variable {
		fillings = append(fillings, g.derivations(&vertex{form: set[0].form}))
	}
	for i := 1; slots && i < len(set); i++ {
		rest, _ := set[i].left(set)
		fillings = append(fillings, g.landings(set[i], rest))
	}
	for x, choices := range fillings {
		var filled []partial
		for _, core := range cores {
			for _, c := range choices {
				name := fmt.Sprint("x", x)
				words := strings.NewReplacer(name+".0", c.words[0], name+".1", c.words[1], name, c.words[0]).Replace(core.words[0])
				filled = append(filled, partial{[2]string{words}, core.score + c.score, core.skipped + c.skipped})
			}
		}
		cores = filled
	}
	return cores
}

// landings lists the derivations of what stands left and right of a head.
func (g *grammar) landings(head *vertex, rest [2][]*vertex) (all []partial) {
	source := slices.Clone(rest[0])
	slices.Reverse(source)
	source = append(source, rest[1]...)
	for _, order := range permutations(append(slices.Clone(source), head)) {
		at := slices.Index(order, head)
		score, allowed := g.judge(head, rest, order)
		if !allowed || g.inOrder && !slices.Equal(slices.Concat(order[:at], order[at+1:]), source) {
			continue
		}
		sofar := []partial{{score: score}}
		for i, d := range order {
			if d == head {
				continue
			}
			var longer []partial
			for _, below := range g.derivations(d) {
				for _, p := range sofar {
					p.words[min(max(i-at, 0), 1)] += " " + below.words[0]
					longer = append(longer, partial{p.words, p.score + below.score, p.skipped + below.skipped})
				}
			}
			sofar = longer
		}
		all = append(all, sofar...)
	}
	return all
}

// judge lands runs outwards, from the left queue whenever it can, to see whether
// they make the given order, and by which moves.
func (g *grammar) judge(head *vertex, queues [2][]*vertex, order []*vertex) (score int, allowed bool) {
	at := slices.Index(order, head)
	outwards := [2][]*vertex{slices.Clone(order[:at]), order[at+1:]}
	slices.Reverse(outwards[0])
runs:
	for len(queues[0])+len(queues[1]) > 0 {
		for i := range 4 {
			from, to := i/2, i%2
			if len(queues[from]) == 0 {
				continue
			}
			length := slices.Index(outwards[to], queues[from][0]) + 1
			run := slices.Clone(outwards[to][:length])
			slices.Reverse(run)
			if length == 0 || length > len(queues[from]) || !slices.Equal(run, queues[from][:length]) || length > window+1 && !g.inOrder {
				continue
			}
			move := "stay"
			if from != to {
				move = map[bool]string{false: "cross", true: "between"}[len(queues[1-from]) > 0]
			}
			for k, d := range run {
				s, known := g.moves[contextOf(d.role, from, len(head.sides[1-from]) > 0)+move+map[bool]string{true: "+jump"}[k > 0]]
				if score += s; !known && g.moves != nil {
					return 0, false
				}
			}
			queues[from], outwards[to] = queues[from][length:], outwards[to][length:]
			continue runs
		}
		return 0, false
	}
	return score, true
}

func permutations(vs []*vertex) [][]*vertex {
	if len(vs) <= 1 {
		return [][]*vertex{vs}
	}
	var all [][]*vertex
	for _, rest := range permutations(vs[1:]) {
		for i := range len(vs) {
			all = append(all, slices.Insert(slices.Clone(rest), i, vs[0]))
		}
	}
	return all
}

func TestForestHoldsTheDefinedDerivations(t *testing.T) {
	var slotted, variable, skipping, total int
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 1))
		root := randomTree(r, 2+r.IntN(5))
		g := randomGrammar(r, root)
		step := "insert"
		if g.inOrder = seed%3 == 0; g.inOrder {
			step = "drop"
		}
		want, got := map[string]int{}, map[string]int{}
		for _, d := range g.derivations(root) {
			want[fmt.Sprintln(strings.Join(strings.Fields(d.words[0]), " "), d.score, d.skipped)]++
		}
		s := newSystem(compileText(g.String()), step)
		how := []tree.Binarization{tree.None, tree.Left, tree.Head, tree.All}[r.IntN(4)]
		f := s.decode(tree.Binarize(root.tree().Forest(), how))
		var sawSlot, sawVariable, sawSkip int
		for d := range s.chart(f).KBest(false) {
			score := 0
			if g.moves != nil {
				score = int(value(d, "landing"))
			}
			got[fmt.Sprintln(d.String(), score, value(d, "skipped"))]++
			for _, step := range d.Derivation {
				if d.Chart.State(f.Graph().Head(step.Edge)).Rank == 2 {
					sawSlot = 1
				}
				if group := f.Edge(step.Edge).Group; sawVariable == 0 && group >= 0 && int(step.Choice) < s.model.NumRules() {
					sawVariable = strings.Count(s.model.Rule(step.Choice).String(), "(* x0:T")
				}
			}
			sawSkip = max(sawSkip, min(int(value(d, "skipped")), 1))
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatalf("seed %d, %s, binarised %s:\n%s\n-want +got:\n%s", seed, step, how, g, diff)
		}
		slotted, variable, skipping, total = slotted+sawSlot, variable+sawVariable, skipping+sawSkip, total+len(got)
	}
	if min(slotted, variable, skipping) < 20 || total < 10000 {
		t.Errorf("the cases are too plain: %d with slots, %d with variable roots, %d that skip, %d derivations", slotted, variable, skipping, total)
	}
}

// The dependents all look alike and no move is ruled out, which is the worst case
// for both matching and landing.
func TestManyDependentsGiveAPolynomialForest(t *testing.T) {
	table := `[tree] (* "a") -> "A"` + "\n"
	for left := range 4 {
		for right := range 4 {
			if left+right > 0 {
				table += `[tree] (* "a"` + strings.Repeat(` (< "a")`, left) + strings.Repeat(` (> "a")`, right) + `) -> "T"` + "\n"
			}
		}
	}
	model := compileText(table)
	for _, step := range []string{"insert", "drop"} {
		edges := func(dependents int) int {
			head := &vertex{form: "a"}
			for i := range dependents {
				head.sides[i%2] = append(head.sides[i%2], &vertex{form: "a", role: "p"})
			}
			f := newSystem(model, step).decode(head.tree().Forest())
			if f.Empty() {
				t.Fatalf("%s: no translation of %d dependents", step, dependents)
			}
			return f.Graph().NumEdges()
		}
		at30, at60 := edges(30), edges(60)
		t.Logf("%s: %d edges for 30 dependents, %d for 60", step, at30, at60)
		if at30 > 50*30*30 || at60 > 4*at30 {
			t.Errorf("%s: %d edges for 30 dependents and %d for 60, want at most quadratic growth", step, at30, at60)
		}
	}
}
