package viewer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// shownRivals is the number of rules that the page lists for a forest node,
// besides those that its translations use.
const shownRivals = 5

// mostNodes is the size of the largest source tree that the page draws.
const mostNodes = 2000

const tooLarge = "This sentence is too large to draw; coppice show prints it as text."

// sentenceData is one sentence of a page; page/derivation.js reads it.
type sentenceData struct {
	ID   int    `json:"id"`
	Text string `json:"text"`
	// Problem says why there is no translation.
	Problem string `json:"problem,omitempty"`
	// Memory is the translation that the model remembers.
	Memory string `json:"memory,omitempty"`
	// Nodes holds the source trees of all derivations, with equal subtrees shared.
	// A node is its input node, kind, label and role, and then its children.
	Nodes [][]int `json:"nodes,omitempty"`
	// Root is the best parse of a sentence that has no translation.
	Root         *int              `json:"root,omitempty"`
	Contests     []contestData     `json:"contests,omitempty"`
	Translations []*derivationData `json:"translations,omitempty"`
	Reference    *referenceData    `json:"reference,omitempty"`
	Forest       *forestData       `json:"forest,omitempty"`
}

// The kinds of node.
const (
	innerNode = iota
	wordNode
	addedNode
)

func kindOf(node *tree.Node) int {
	switch {
	case node.Word:
		return wordNode
	case node.Added:
		return addedNode
	}
	return innerNode
}

// contestData lists rules that compete at one node of the translation forest.
type contestData struct {
	Input tree.NodeID `json:"input"`
	// Total counts the rules that are not listed as well.
	Total  int       `json:"total"`
	Rules  []int     `json:"rules"`
	Scores []float64 `json:"scores"`

	steps []kbest.Step
}

type derivationData struct {
	Score    float64 `json:"score"`
	Standing string  `json:"standing,omitempty"`
	Features vector  `json:"features"`
	Root     int     `json:"root"`
	// Steps holds, for each step in preorder, a contest and an entry of it.
	Steps []int `json:"steps"`
	// Words holds strings, and Origins the step that wrote each.
	Words   []int `json:"words,omitempty"`
	Origins []int `json:"origins,omitempty"`
	// Text is set if the translation is written otherwise than as its words.
	Text   string      `json:"text,omitempty"`
	Review *reviewData `json:"review,omitempty"`
}

type referenceData struct {
	Words   []string `json:"words,omitempty"`
	Missing []string `json:"missing,omitempty"`
	// Count is in decimal, as it may be beyond any number of JavaScript's.
	Count string          `json:"count"`
	Best  *derivationData `json:"best,omitempty"`
}

// collector fills in the data of one sentence.
type collector struct {
	sentenceData
	shared     *tables
	contest    *contest
	nodeIDs    map[string]int
	contestIDs map[rtg.NodeID]int
}

func (t *tables) sentence(s *translate.Sentence, f *findings) *sentenceData {
	c := &collector{shared: t, nodeIDs: map[string]int{}, contestIDs: map[rtg.NodeID]int{}}
	c.ID, c.Text = s.ID, sourceText(s)
	if why := whyNone(s); why != "" {
		c.Problem = "No translation: " + why
	}
	if f == nil || s.Forest.Input().Empty() {
		return &c.sentenceData
	}
	c.Memory = remembered(t.model, s)
	root := s.Forest.Input().Root()
	parse := newSourceTree(s.Forest.Input(), nil)
	if parse.size(root) > mostNodes {
		c.Problem = cmp.Or(c.Problem, tooLarge)
		return &c.sentenceData
	}
	if len(f.Translations) == 0 {
		c.Root = new(c.node(parse, root))
	}
	c.contest = newContest(f.chart)
	for rank, translation := range f.Translations {
		d := c.derivation(translation)
		if text := spelled(t.model, s, translation); text != translation.String() {
			d.Text = text
		}
		d.Review = f.review(translation)
		d.Standing, c.Translations = f.standing(rank), append(c.Translations, d)
	}
	if f.decodable != nil && len(f.Translations) > 0 {
		c.Forest = t.forest(f.decodable, t.steps)
	}
	if f.forced != nil {
		c.Reference = &referenceData{Words: f.reference, Missing: f.forced.Missing, Count: f.forced.Count.String()}
		if len(f.forced.Best) > 0 {
			c.Reference.Best = c.derivation(f.forced.Best[0])
		}
	}
	return &c.sentenceData
}

func (c *collector) derivation(t *transducer.Translation) *derivationData {
	source := newDerivation(t).source
	d := &derivationData{Score: rounded(t.Score, rankedDigits), Features: vector{}, Root: c.node(source, source.input.Root()), Origins: t.Origins()}
	for _, f := range t.Features {
		d.Features = append(d.Features, float64(f.Feature), rounded(f.Value, rankedDigits))
	}
	for _, w := range t.Words {
		d.Words = append(d.Words, c.shared.intern(t.Chart.Text(w)))
	}
	for _, s := range t.Derivation {
		id := c.contestAt(t.Chart.Forest().Graph().Head(s.Edge))
		d.Steps = append(d.Steps, id, c.entry(&c.Contests[id], s))
	}
	return d
}

func (c *collector) node(source *sourceTree, n tree.NodeID) int {
	symbol := source.input.Node(n)
	record := []int{int(n), kindOf(symbol), c.shared.intern(symbol.Label), c.shared.intern(symbol.Role)}
	for _, child := range source.children(n) {
		record = append(record, c.node(source, child))
	}
	key := fmt.Sprint(record)
	id, ok := c.nodeIDs[key]
	if !ok {
		id = len(c.Nodes)
		c.Nodes = append(c.Nodes, record)
		c.nodeIDs[key] = id
	}
	return id
}

func (c *collector) contestAt(n rtg.NodeID) int {
	id, ok := c.contestIDs[n]
	if !ok {
		best, total := c.contest.rivals(n, shownRivals)
		data := contestData{Input: c.contest.chart.Forest().Node(n).Input, Total: total}
		for _, r := range best {
			c.entry(&data, r.Step)
		}
		id = len(c.Contests)
		c.Contests = append(c.Contests, data)
		c.contestIDs[n] = id
	}
	return id
}

// entry returns the place of a step in its contest, where it is added if need be.
func (c *collector) entry(data *contestData, s kbest.Step) int {
	if i := slices.Index(data.steps, s); i >= 0 {
		return i
	}
	data.steps = append(data.steps, s)
	data.Rules = append(data.Rules, c.shared.rule(c.contest.chart, s))
	data.Scores = append(data.Scores, rounded(c.contest.score(s), shownDigits+1))
	return len(data.steps) - 1
}
