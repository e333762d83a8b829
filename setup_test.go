package coppice_test

import (
	"context"
	"errors"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice"
)

// modelDir holds the model of the examples, and storePath its forests of newSentences.
var modelDir, storePath string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "coppice-test-")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	modelDir, storePath = filepath.Join(dir, "model"), filepath.Join(dir, "new.forests")

	ctx := context.Background()
	model, err := coppice.Train(ctx, modelDir, strings.NewReader(english), strings.NewReader(french), coppice.TrainOptions{})
	if err != nil {
		log.Fatal(err)
	}
	if err := errors.Join(model.Decode(ctx, strings.NewReader(newSentences), storePath), model.Close()); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

// openExampleStore opens the store that ExampleStore_WithWeights shows how to make.
func openExampleStore() (store *coppice.Store, closeAll func()) {
	model, err := coppice.Open(modelDir)
	if err != nil {
		log.Fatal(err)
	}
	if store, err = model.OpenStore(storePath); err != nil {
		log.Fatal(err)
	}
	return store, func() {
		if err := errors.Join(store.Close(), model.Close()); err != nil {
			log.Fatal(err)
		}
	}
}
