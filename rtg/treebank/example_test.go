package treebank_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/coppice-mt/coppice/rtg/treebank"
)

func Example() {
	const file = `( (S (NP (NN rain)) (VP (VBD fell))) )
( (S (NP (NN snow)) (VP (VBD fell)) )
( (S (NP-SBJ (-NONE- *)) (VP (VB stop))) )
`
	reader, err := treebank.NewReader(strings.NewReader(file), "weather.mrg", "")
	if err != nil {
		log.Fatal(err)
	}
	writer, err := treebank.NewWriter(os.Stdout, "penn")
	if err != nil {
		log.Fatal(err)
	}
	for sentence, err := range reader.Sentences() {
		if err != nil {
			log.Fatal(err)
		}
		if sentence.Err != nil {
			fmt.Println(sentence.Err)
		} else if err := writer.Write(sentence); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// (ROOT (S (NP (NN rain)) (VP (VBD fell))))
	// weather.mrg:2: found the end of the tree, want 1 more ")"
	// (ROOT (S (VP (VB stop))))
}
