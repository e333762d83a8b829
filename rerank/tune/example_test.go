package tune_test

import (
	"context"
	"fmt"

	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/rerank/tune"
)

// The start weights favour a short translation. Tuning learns to reward length.
func Example() {
	const fluency, length = 0, 1
	reference := metric.NewReference([]int32{1, 2, 3, 4, 5, 6})
	pool := tune.NewPool(1)
	pool.Add(0, []tune.Feature{{ID: fluency, Value: -4}, {ID: length, Value: 4}}, reference.Stats([]int32{1, 2, 3, 4}))
	pool.Add(0, []tune.Feature{{ID: fluency, Value: -5}, {ID: length, Value: 6}}, reference.Stats([]int32{1, 2, 3, 4, 5, 6}))
	pool.Add(0, []tune.Feature{{ID: fluency, Value: -9}, {ID: length, Value: 7}}, reference.Stats([]int32{1, 2, 3, 3, 4, 5, 6}))

	start := []float64{fluency: 1, length: 0}
	tuned, err := tune.MERT{}.Optimize(context.Background(), pool, start)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("BLEU %.1f, then %.1f\n", pool.BLEU(start), pool.BLEU(tuned))
	// Output: BLEU 60.7, then 100.0
}
