package binode_test

import (
	"fmt"
	"log"

	"github.com/coppice-mt/coppice/rerank/binode"
	"github.com/coppice-mt/coppice/rtg/tree"
)

func Example() {
	clause := func(subject, verb string) *tree.Tree {
		return tree.NewNode("S", tree.NewNode("NP", tree.NewWord(subject)), tree.NewNode("VP", tree.NewWord(verb)))
	}
	corpus := func(yield func(*tree.Tree, error) bool) {
		_ = yield(clause("dogs", "bark"), nil) && yield(clause("birds", "sing"), nil)
	}
	model, err := binode.Estimate(corpus, tree.View{tree.Form})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", model.ScoreTree(clause("dogs", "bark")))
	fmt.Printf("%.2f\n", model.ScoreTree(clause("dogs", "sing")))
	// Output:
	// [-0.67 -0.87 -2.09]
	// [-1.15 -1.32 -2.54]
}
