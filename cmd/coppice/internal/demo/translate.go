package demo

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/engine/reference"
	"github.com/coppice-mt/coppice/transducer"
)

// explained is the sentence whose derivation is shown.
const explained = 2

func translate(ctx context.Context, out *bufio.Writer, dir string) (err error) {
	input := filepath.Join(dir, "test.en.trees")
	sources, err := reference.Read(input, reference.Options{})
	if err != nil {
		return err
	}
	model, err := coppice.Open(filepath.Join(dir, "model"))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, model.Close()) }()
	trees, err := os.Open(input)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, trees.Close()) }()

	fmt.Fprint(out, "\n2. Translate sentences that are not in the treebank.\n\n   $ coppice translate -m model -i test.en.trees\n")
	var shown coppice.Translation
	for list, err := range model.TranslateAll(ctx, trees, coppice.ListOptions{}).All() {
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "   %-34s -> %s\n", strings.Join(sources[list.ID], " "), list.Best())
		if list.ID == explained {
			shown = list.Best()
		}
	}
	rules, err := shown.Rules()
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "\n3. See the rules behind %q\n\n", shown.Text)
	printRules(out, rules)
	fmt.Fprint(out, "\n   Each rule rewrites a piece of the English tree; those indented below it fill x0, x1, ...\n"+
		"   The rule marked * is discontiguous: one English word becomes two German pieces, parted by |,\n"+
		"   and the rule above it places them apart.\n")
	return nil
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
