package tree_test

import (
	"fmt"
	"log"

	"github.com/coppice-mt/coppice/rtg/tree"
)

// In "what did you say", with "did" as the root, the arc from "say" to "what"
// crosses the root. It is lifted to make a tree, and can be lowered again.
func ExampleDependencies() {
	t, err := tree.Dependencies{
		{Word: tree.Symbol{Label: "what"}, Tag: "PRON", Head: 3, Relation: "obj"},
		{Word: tree.Symbol{Label: "did"}, Tag: "AUX", Head: -1, Relation: "root"},
		{Word: tree.Symbol{Label: "you"}, Tag: "PRON", Head: 1, Relation: "subj"},
		{Word: tree.Symbol{Label: "say"}, Tag: "VERB", Head: 1, Relation: "comp"},
	}.Tree()
	if err != nil {
		log.Fatal(err)
	}
	lifted := t.Dependencies()
	lowered := lifted.Lowered()
	fmt.Println(t.Children[0].Label)
	fmt.Println(lifted[0].Head, lifted[0].Relation)
	fmt.Println(lowered[0].Head, lowered[0].Relation)
	// Output:
	// AUXP
	// 1 obj↑comp
	// 3 obj
}
