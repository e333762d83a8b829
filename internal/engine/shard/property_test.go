package shard

import (
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

// randomBytes may be longer than a block, and need not be UTF-8.
func randomBytes(dice *rand.Rand) []byte {
	data := make([]byte, 1+dice.IntN([]int{4, 300, 2 * blockSize}[dice.IntN(3)]))
	for i := range data {
		data[i] = byte(dice.Uint32())
	}
	return data
}

func TestRandomShardsSurviveWriting(t *testing.T) {
	dice, path := rand.New(rand.NewPCG(1, 2)), filepath.Join(t.TempDir(), "shard")
	for range 20 {
		count := 1 + dice.IntN(MaxCount)
		header := Header{Run: Run{Kind: Decode, Input: string(randomBytes(dice))}, Part: Part{1 + dice.IntN(count), count}, Preamble: randomBytes(dice)}
		w := must.Get(Create(path, header))
		items := make([]*Item, dice.IntN(6))
		for i := range items {
			items[i] = &Item{Data: randomBytes(dice), Problem: string(randomBytes(dice)), Notes: []string{"", string(randomBytes(dice))}, Edges: dice.Int()}
			must.Succeed(t, w.Add(*items[i]))
		}
		must.Succeed(t, w.Commit())

		r := must.Get(Open(path))
		if !reflect.DeepEqual(r.Header, header) {
			t.Fatal("the header differs")
		}
		for i, want := range append(items, nil) {
			if !reflect.DeepEqual(must.Get(r.Next()), want) {
				t.Fatalf("item %d of %d differs", i, len(items))
			}
		}
		r.Close()
	}
}
