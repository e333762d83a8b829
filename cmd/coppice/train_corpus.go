package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/engine/train"
)

// memoryFlags are those that train on the files of translators.
func memoryFlags(o *train.TextOptions) []cli.Flag {
	return []cli.Flag{
		&cli.StringSliceFlag{Name: "corpus", KeepSpace: true, Usage: "train on the PO, TMX, TSV or CSV files, folders or archives at each `PATH`, and keep them as a memory; implies --raw",
			Action: func(_ *cli.Context, paths []string) error {
				o.Corpus = paths
				return nil
			}},
		listOption("languages", &o.Languages, "the `CODES` of the source and the target language, such as en,fr"),
	}
}

// requireCorpus checks that the flags name a corpus, in one way or the other.
func requireCorpus(c *cli.Context) error {
	if c.IsSet("corpus") {
		return nil
	}
	return require(c, "source", "target")
}

// spreadCorpus repeats --corpus before each further path that follows it, as a shell's
// pattern gives them. Package cli would take the second for the end of the flags.
func spreadCorpus(args []string) []string {
	if len(args) < 2 || args[1] != "train" {
		return args
	}
	spread := slices.Clone(args[:2])
	inList := false
	for i := 2; i < len(args); i++ {
		name, _, hasValue := strings.Cut(args[i], "=")
		switch isFlag := strings.HasPrefix(name, "-") && name != "-"; {
		case isFlag:
			inList = name == "--corpus" || name == "-corpus"
			if inList && !hasValue && i+1 < len(args) {
				spread = append(spread, args[i])
				i++
			}
		case inList:
			spread = append(spread, "--corpus")
		}
		spread = append(spread, args[i])
	}
	return spread
}
