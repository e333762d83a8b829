package parser_test

import (
	"fmt"
	"log"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/text/parser"
)

// This parser learned from a toy treebank, in which "atte" stands for "at the".
func Example() {
	p, err := parser.Open("testdata/version1.parser")
	if err != nil {
		log.Fatal(err)
	}
	text := "The cat didn't wink atte dogs."
	sentences := p.Split(text)
	parses, err := p.KBest(1, parser.Forms(sentences)...)
	if err != nil {
		log.Fatal(err)
	}
	for i, w := range parses[0].Words {
		token := sentences[0][i].Span
		fmt.Println(i+1, text[token.From:token.To], w.Word.Factor(tree.Lemma), w.Tag, w.Head+1, w.Relation)
	}
	// Output:
	// 1 The the DET 2 det
	// 2 cat cat NOUN 5 nsubj
	// 3 did do AUX 5 aux
	// 4 n't not PART 5 advmod
	// 5 wink wink VERB 0 root
	// 6 atte at ADP 8 case
	// 7 atte the DET 8 det
	// 8 dogs dog NOUN 5 obl
	// 9 . . PUNCT 5 punct
}
