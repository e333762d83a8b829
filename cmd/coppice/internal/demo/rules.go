package demo

import (
	"bufio"
	"fmt"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/transducer"
)

// explained is the sentence whose derivation is shown.
const explained = 2

// explain prints the rules behind a translation.
func explain(out *bufio.Writer, shown coppice.Translation) error {
	rules, err := shown.Rules()
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "\n3. See the rules behind %q\n\n", shown.Text)
	printRules(out, rules)
	fmt.Fprint(out, "\n   Each rule rewrites a part of the English tree; those indented below it fill x0, x1, ...\n"+
		"   The rule marked * is discontiguous: one English word becomes two German words, parted by |,\n"+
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
