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

func ExampleModel_TranslatePO() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	corpus := filepath.Join(dir, "memory.tsv")
	pairs := "en\tfr\nCopy %s\tCopier %s\nDelete %s\tSupprimer %s\nDelete\tSupprimer\nnow\tmaintenant\nAll done!\tC’est fini !\n"
	if err := os.WriteFile(corpus, []byte(pairs), 0o666); err != nil {
		log.Fatal(err)
	}
	model, err := coppice.Train(ctx, filepath.Join(dir, "model"), nil, nil, coppice.TrainOptions{Corpus: []string{corpus}})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = model.Close() }()
	fmt.Println(model.Languages())

	for list, err := range model.TranslateSegments(ctx, []string{"All done!", "Delete now"}, coppice.ListOptions{}).All() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(list.Best(), list.Best().FromMemory)
	}

	catalogue := "#, c-format\nmsgid \"Delete %d now\"\nmsgstr \"\"\n"
	if err := model.TranslatePO(ctx, os.Stdout, strings.NewReader(catalogue), coppice.SearchOptions{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// en fr
	// C’est fini ! true
	// Supprimer maintenant false
	// #, fuzzy, c-format
	// msgid "Delete %d now"
	// msgstr "Supprimer %d maintenant"
}
