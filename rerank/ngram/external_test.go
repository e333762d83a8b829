package ngram_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/spread"
	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rerank/ngram"
)

func TestDiskAndMachinesChangeNoByte(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 80 {
		text := make([][]string, 1+r.IntN(1+trial*trial/20))
		zipf := rand.NewZipf(r, 1.2, 2, uint64(1+trial))
		for i := range text {
			for range r.IntN(9) {
				text[i] = append(text[i], fmt.Sprint(zipf.Uint64()))
			}
		}
		sentences := func(yield func([]string, error) bool) {
			for i := 0; i < len(text) && yield(text[i], nil); {
				i++
			}
		}
		o := ngram.Options{Order: 1 + r.IntN(5), Classes: 12 * r.IntN(2), Threads: 1, Memory: 1 + 20*len(text), TempDir: t.TempDir()}
		m := must.Get(ngram.Estimate(t.Context(), sentences, o))
		if trial%4 == 3 {
			m, o.QuantizeFrom = m.Quantize(), 1
		}
		var want bytes.Buffer
		must.Get(0, m.WriteBinary(&want))

		var shares []io.Reader
		for index := range 3 {
			var share bytes.Buffer
			ctx := spread.AsShare(t.Context(), spread.Share{Index: index, Count: 3}, &share)
			if _, err := ngram.EstimateTo(ctx, io.Discard, sentences, o); !errors.Is(err, spread.ErrShareDone) {
				t.Fatalf("a share ends with %v", err)
			}
			shares = append(shares, &share)
		}
		for name, ctx := range map[string]context.Context{"disk": t.Context(), "machines": spread.WithResults(t.Context(), shares)} {
			var got bytes.Buffer
			summary := must.Get(ngram.EstimateTo(ctx, &got, sentences, o))
			if !bytes.Equal(got.Bytes(), want.Bytes()) || summary.Grams != m.NumGrams()-1 || !slices.Equal(summary.Warnings, m.Warnings()) {
				t.Fatalf("trial %d on %s, with %+v: the model differs", trial, name, o)
			}
		}
		if left := must.Get(os.ReadDir(o.TempDir)); len(left) > 0 {
			t.Fatalf("left %v", left)
		}
	}
}
