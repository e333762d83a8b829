package metric_test

import (
	"fmt"

	"github.com/coppice-mt/coppice/rerank/metric"
)

func Example() {
	hypotheses := []string{"Last night the rain fell on the roof."}
	references := [][]string{{"The rain fell on the roof last night."}}
	fmt.Printf("BLEU %.1f\n", metric.BLEU(hypotheses, references, metric.Tokenize13a).Score())
	fmt.Printf("chrF %.1f\n", metric.ChrF(hypotheses, references).Score())
	fmt.Printf("TER %.1f\n", metric.TER(hypotheses, references).Score())
	// Output:
	// BLEU 48.5
	// chrF 80.1
	// TER 50.0
}

func ExampleReference() {
	reference := metric.NewReference([]int32{1, 2, 3, 4, 5})
	stats := reference.Stats([]int32{1, 2, 3, 4, 9})
	fmt.Printf("%v of %v: %.1f\n", stats.Match, stats.Total, stats.Score())
	// Output: [4 3 2 1] of [5 4 3 2]: 66.9
}
