package demo

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/engine/pipeline"
	"github.com/coppice-mt/coppice/internal/engine/reference"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
)

// pool is long enough to hold every derivation that matters here.
const pool = 500

// explained is the sentence whose derivation is shown.
const explained = 2

// answer is the best translation of a sentence, and its rules in preorder.
type answer struct {
	text  string
	rules []*transducer.Rule
}

func translate(ctx context.Context, out *bufio.Writer, dir string) (err error) {
	input := filepath.Join(dir, "test.en.trees")
	sources, err := reference.Read(input, reference.Options{})
	if err != nil {
		return err
	}
	engine, err := pipeline.Open(pipeline.Options{Model: filepath.Join(dir, "model"), Input: input})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, engine.Close()) }()

	fmt.Fprint(out, "\n2. Translate sentences that are not in the treebank.\n\n   $ coppice translate -m model -i test.en.trees\n")
	var shown answer
	best := func(s *pipeline.Sentence) (answer, error) { return bestAnswer(engine, s) }
	err = pipeline.Map(ctx, engine, "translating", best, func(s *pipeline.Sentence, a answer) error {
		fmt.Fprintf(out, "   %-34s -> %s\n", strings.Join(sources[s.ID], " "), a.text)
		if s.ID == explained {
			shown = a
		}
		return nil
	})
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "\n3. See the rules behind %q\n\n", shown.text)
	printRules(out, shown.rules)
	fmt.Fprint(out, "\n   Each rule rewrites a piece of the English tree; those indented below it fill x0, x1, ...\n"+
		"   The rule marked * is discontiguous: one English word becomes two German pieces, parted by |,\n"+
		"   and the rule above it places them apart.\n")
	return nil
}

func bestAnswer(engine *pipeline.Engine, s *pipeline.Sentence) (answer, error) {
	chart, err := engine.Chart(s)
	if err != nil {
		return answer{}, err
	}
	list, _ := rerank.KBest(chart, pool, rerank.Keep, engine.Features...)
	if len(list) == 0 {
		return answer{}, errors.New("the rules give no translation")
	}
	a := answer{text: list[0].String()}
	for _, step := range list[0].Derivation {
		a.rules = append(a.rules, chart.Rule(step))
	}
	return a, nil
}

// printRules prints a derivation as an outline, without states and features.
func printRules(out *bufio.Writer, rules []*transducer.Rule) {
	depths := []int{0} // of the rules still to come, the next one last
	for _, r := range rules {
		depth := depths[len(depths)-1]
		depths = depths[:len(depths)-1]
		plain := transducer.Rule{Source: slices.Clone(r.Source), Target: r.Target}
		for i := range plain.Source {
			if item := &plain.Source[i]; item.Kind == transducer.Frontier {
				item.State.Name = ""
				depths = append(depths, depth+1)
			}
		}
		mark := " "
		if len(r.Target) > 1 {
			mark = "*"
		}
		source, target, _ := strings.Cut(plain.String(), " -> ")
		fmt.Fprintf(out, " %s %-34s -> %s\n", mark, strings.Repeat("  ", depth)+source, target)
	}
}
