package tables

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// The learners of the tables below. A user chooses the factors of those tables,
// so their names spell the factors out, and a model describes itself.
const (
	Match   = "match"   // ordinary rules whose source words are some of their factors
	Factors = "factors" // mapping and generation steps
)

// MatchTable returns the name of the table of rules that match by a view.
func MatchTable(view tree.View) string { return Match + ":" + view.String() }

// ParseMatchTable is the inverse of [MatchTable].
func ParseMatchTable(table string) (tree.View, bool) {
	text, ok := strings.CutPrefix(table, Match+":")
	view, err := tree.ParseView(text)
	return view, ok && err == nil
}

// The kinds of [FactorStep].
const (
	Mapping    = "map" // from factors of the source word
	Generation = "gen" // from factors that the target word already has
)

// MaxSteps is the most steps of either kind.
const MaxSteps = 9

// FactorStep gives a target word some factors. The key of its table is the
// values of In, and the target of a rule has a word for each value of Out.
type FactorStep struct {
	Kind    string
	Number  int // among the steps of its kind, from 1
	In, Out tree.View
}

// ParseFactorStep reads a step such as "lemma+feats:form".
func ParseFactorStep(kind string, number int, text string) (FactorStep, error) {
	in, out, ok := strings.Cut(text, ":")
	if !ok {
		return FactorStep{}, fmt.Errorf("found step %q, want FROM:TO, such as lemma+feats:form", text)
	}
	s := FactorStep{Kind: kind, Number: number}
	var inErr, outErr error
	s.In, inErr = tree.ParseView(in)
	s.Out, outErr = tree.ParseView(out)
	return s, cmp.Or(inErr, outErr)
}

// Feature names the log probability of Out given In.
func (s FactorStep) Feature() string { return fmt.Sprint(s.Kind, s.Number) }

// Inverse names that of In given Out.
func (s FactorStep) Inverse() string { return s.Feature() + "_inverse" }

// First reports whether s makes the lexical choice, which may be no word at all.
func (s FactorStep) First() bool { return s.Kind == Mapping && s.Number == 1 }

// Table returns the name of the step's table.
func (s FactorStep) Table() string { return s.Feature() + ":" + s.In.String() + ":" + s.Out.String() }

// ParseFactorTable is the inverse of [FactorStep.Table].
func ParseFactorTable(table string) (FactorStep, bool) {
	name, text, _ := strings.Cut(table, ":")
	for _, kind := range []string{Mapping, Generation} {
		if digit, ok := strings.CutPrefix(name, kind); ok && len(digit) == 1 && "1" <= digit && digit <= "9" {
			s, err := ParseFactorStep(kind, int(digit[0]-'0'), text)
			return s, err == nil
		}
	}
	return FactorStep{}, false
}

// Levels returns s and the steps that it backs off to, each of which does without
// one more input factor, the last first. A generation writes anew the factors that
// it does without, so that the word stays one that was seen.
func (s FactorStep) Levels() []FactorStep {
	levels := []FactorStep{s}
	for last := len(s.In) - 1; last > 0; last-- {
		if s.Kind == Generation && !slices.Contains(s.Out, s.In[last]) {
			s.Out = append(slices.Clip(s.Out), s.In[last])
		}
		s.In = s.In[:last]
		levels = append(levels, s)
	}
	return levels
}

// Key returns the key of a word in the step's table.
func (s FactorStep) Key(w *tree.Symbol) []transducer.Item { return WordKey(s.In.Of(w)) }

// Target returns the target side that gives the Out factors of a word.
func (s FactorStep) Target(w *tree.Symbol) [][]transducer.Item {
	items := make([]transducer.Item, len(s.Out))
	for i, f := range s.Out {
		items[i] = word(cmp.Or(w.Factor(f), tree.Unset))
	}
	return [][]transducer.Item{items}
}

// Names lists the tables of a model, whose rules are sorted by them.
func Names(m *transducer.Model) (names []string) {
	for r := 0; r < m.NumRules(); {
		name := m.Rule(transducer.RuleID(r)).Table
		names = append(names, strings.Clone(name))
		r += sort.Search(m.NumRules()-r, func(i int) bool { return m.Rule(transducer.RuleID(r+i)).Table != name })
	}
	return names
}
