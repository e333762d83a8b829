package align_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/coppice-mt/coppice/transducer/align"
)

func words(sentence string) (out []align.Word) {
	for form := range strings.FieldsSeq(sentence) {
		out = append(out, align.Word{Form: form})
	}
	return out
}

func Example() {
	var corpus align.Corpus
	for _, pair := range [][2]string{
		{"Anna has found Paul", "Anna hat Paul gefunden"},
		{"Paul has sung", "Paul hat gesungen"},
		{"Anna sings", "Anna singt"},
	} {
		if err := corpus.Add(words(pair[0]), words(pair[1])); err != nil {
			log.Fatal(err)
		}
	}
	ctx := context.Background()
	aligner, err := align.Train(ctx, &corpus, align.Options{})
	if err != nil {
		log.Fatal(err)
	}
	err = aligner.Align(ctx, []align.Method{{}}, func(links [][]align.Link) error {
		fmt.Printf("%s\n", align.AppendLinks(nil, links[0]))
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// 0-0 1-1 2-3 3-2
	// 0-0 1-1 2-2
	// 0-0 1-1
}
