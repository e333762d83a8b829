package ngram_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/coppice-mt/coppice/rerank/ngram"
)

func ExampleModel_Score() {
	m, err := ngram.ReadARPA(strings.NewReader(`\data\
ngram 1=5
ngram 2=2

\1-grams:
-3 <unk>
0 <s> -0.5
-1 </s>
-1 oaks -0.25
-1.5 grow

\2-grams:
-0.5 <s> oaks
-0.75 oaks grow

\end\`), "example")
	if err != nil {
		log.Fatal(err)
	}
	state := m.Begin()
	for _, word := range []string{"oaks", "oaks", "grow", "slowly"} {
		var logProb float32
		logProb, state = m.Score(state, m.Index(word))
		fmt.Printf("%s %v, keeping %d\n", word, logProb, m.Len(state))
	}
	// Output:
	// oaks -0.5, keeping 1
	// oaks -1.25, keeping 1
	// grow -0.75, keeping 0
	// slowly -3, keeping 0
}

func ExampleEstimate() {
	sentences := func(yield func([]string, error) bool) {
		for line := range strings.Lines("the oak grows\nthe ash grows\nthe oak falls\n") {
			if !yield(strings.Fields(line), nil) {
				return
			}
		}
	}
	m, err := ngram.Estimate(context.Background(), sentences, ngram.Options{Order: 3})
	if err != nil {
		log.Fatal(err)
	}
	for _, line := range []string{"the ash falls", "falls ash the"} {
		logProb, _ := m.ScoreSentence(strings.Fields(line))
		fmt.Printf("%.2f %s\n", logProb, line)
	}
	// Output:
	// -2.43 the ash falls
	// -4.53 falls ash the
}
