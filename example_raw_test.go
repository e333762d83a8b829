package coppice_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/coppice-mt/coppice"
)

// A model that is trained on raw text reads and writes such text. It carries a URL
// or a placeholder through unchanged, and writes numbers as the corpus does.
func ExampleTrain_raw() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	english := "Open %s.\nClose %s.\nWait 2.5 seconds.\nWait 0.5 seconds.\nWait 1.5 seconds.\n"
	french := "Ouvrez %s.\nFermez %s.\nAttendez 2,5 secondes.\nAttendez 0,5 secondes.\nAttendez 1,5 secondes.\n"
	ctx := context.Background()
	model, err := coppice.Train(ctx, filepath.Join(dir, "model"), strings.NewReader(english), strings.NewReader(french), coppice.TrainOptions{Raw: true})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = model.Close() }()

	best, err := model.Translate(ctx, "Open https://example.org. Wait 12.5 seconds.")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Text)
	// Output: Ouvrez https://example.org. Attendez 12,5 secondes.
}
