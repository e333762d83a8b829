package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/engine/tuning"
	"github.com/coppice-mt/coppice/rerank/search"
)

func init() {
	register(&cli.Command{
		Name:  "tune",
		Usage: "fit a model's weights to references, over stored forests",
		Description: "Rewrites the model's weights.txt whenever a round raises BLEU, and keeps the old\none as weights.old.txt. Likewise for the first-pass weights in weights.first.txt.\n\n" + example(
			"coppice tune -m model -f dev.forests --reference dev.tr",
			"coppice tune -m model -f dev.forests --reference dev.tr --search none",
			"coppice tune -m model -f dev.forests --reference dev.conllu --method forest --seed 2 --plot tuning.svg"),
		Flags: append(slices.Concat([]cli.Flag{modelFlag(), storeFlag()}, referenceFlags(), scorerFlags()),
			choiceFlag("method", "tune by `METHOD`", tuning.DefaultMethod, tuning.Methods...),
			choiceFlag("search", "tune for the search `METHOD`, or with none only the first-pass weights (default: the model's; for a scored store, no search)",
				"", append(search.Methods(), tuning.NoSearch)...),
			&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "start the random choices from `N`"},
			&cli.IntFlag{Name: "rounds", Value: tuning.DefaultRounds, Usage: "stop after at most `N` rounds", Action: atLeast("rounds", 1)},
			&cli.StringFlag{Name: "plot", Usage: "draw the progress as SVG in `FILE`"},
			&cli.StringFlag{Name: "zmert", Usage: "do not tune, but write the files with which Z-MERT can, into `DIRECTORY`"},
			threadsFlag(),
		),
		Action: runTune,
	})
}

func runTune(c *cli.Context) error {
	if err := require(c, "model", "forests"); err != nil {
		return err
	}
	if err := translate.CheckFormat(c.String("from")); err != nil {
		return usageError{err}
	}
	if err := require(c, "reference"); err != nil {
		return err
	}
	if c.IsSet("zmert") {
		return writeZMERT(c)
	}
	if c.String("plot") == "-" {
		return usagef("--plot must be a file, since it is redrawn after each round")
	}
	return withStore(c, func(store *coppice.Store) error { return tuneStore(c, store) })
}

func tuneStore(c *cli.Context, store *coppice.Store) error {
	var references []io.Reader
	for _, path := range c.StringSlice("reference") {
		text, err := textio.Open(path, c.String("encoding"))
		if err != nil {
			return err
		}
		defer func() { _ = text.Close() }() // It is only read.
		references = append(references, coppice.Input{Reader: text, Format: c.String("from")})
	}
	method := ""
	if c.IsSet("method") {
		method = c.String("method")
	}
	outcome, err := store.Tune(c.Context, references[0], coppice.TuneOptions{
		MoreReferences: references[1:], Method: method, Search: c.String("search"), Rounds: c.Int("rounds"),
		Seed: new(c.Uint64("seed")), Plot: c.String("plot"), Save: true,
	})
	if outcome == nil {
		return err
	}
	_, printErr := fmt.Println(outcome)
	return errors.Join(err, printErr)
}

func writeZMERT(c *cli.Context) error {
	if c.IsSet("method") || c.IsSet("search") || c.IsSet("plot") {
		return usagef("--zmert leaves the tuning to Z-MERT, so --method, --search and --plot do not apply")
	}
	if c.IsSet("scorer") {
		return usagef("the decoder that --zmert writes runs no --scorer")
	}
	if err := require(c, "zmert"); err != nil {
		return err
	}
	program, err := os.Executable()
	if err != nil {
		return err
	}
	err = withEngineFiles(c, func(opened *translate.Opened) error {
		data, err := tuning.ReadData(opened, c.StringSlice("reference"), c.String("from"))
		if err != nil {
			return err
		}
		return tuning.WriteZMERT(c.String("zmert"), program, data, tuning.Options{Rounds: c.Int("rounds"), Seed: c.Uint64("seed")})
	})
	if err != nil {
		return err
	}
	_, err = fmt.Printf("Run Z-MERT on %s from within %s; its weights will be in decoder.cfg.ZMERT.final.\n", tuning.ZMERTConfig, c.String("zmert"))
	return err
}
