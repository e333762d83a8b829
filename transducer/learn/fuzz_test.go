package learn

import (
	"bytes"
	"context"
	"testing"

	"github.com/klauspost/compress/zstd"
)

// FuzzReadCounts changes what lies inside the checksum, which would otherwise
// stop every input at the door.
func FuzzReadCounts(f *testing.F) {
	const head = "coppice counts\n\x01"
	decoder, _ := zstd.NewReader(nil)
	defer decoder.Close()
	encoder, _ := zstd.NewWriter(nil)
	for _, name := range []string{"ghkm", "mbot", "stsg"} {
		counts := savedCounts(f, filledTable(f, Defaults(), corpusFrom(manyPairs(1)...), name))
		content, err := decoder.DecodeAll(counts[len(head):], nil)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		table := emptyTable(t, Defaults())
		if table.ReadCounts(bytes.NewReader(encoder.EncodeAll(content, []byte(head))), "fuzz") != nil {
			return
		}
		for rule, err := range table.Rules(context.Background()) {
			if err == nil && rule.Validate() != nil {
				t.Errorf("invalid rule %v", rule)
			}
		}
	})
}
