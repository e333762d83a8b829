package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/engine/pipeline"
	"github.com/coppice-mt/coppice/internal/engine/tuning"
)

func init() {
	register(&cli.Command{
		Name:  "tune",
		Usage: "fit a model's weights to references, over stored forests",
		Description: "Rewrites the model's weights.txt whenever a round raises BLEU, and keeps the old\none as weights.old.txt.\n\n" + example(
			"coppice tune -m model -f dev.forests --reference dev.tr",
			"coppice tune -m model -f dev.forests --reference dev.conllu --method forest --seed 2 --plot tuning.svg"),
		Flags: append(append([]cli.Flag{modelFlag(), storeFlag()}, referenceFlags()...),
			choiceFlag("method", "tune by `METHOD`", tuning.DefaultMethod, tuning.Methods...),
			&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "start the random choices from `N`"},
			&cli.IntFlag{Name: "rounds", Value: tuning.DefaultRounds, Usage: "stop after at most `N` rounds", Action: atLeast("rounds", 1)},
			&cli.StringFlag{Name: "plot", Usage: "draw the progress as SVG in `FILE`"},
			&cli.StringFlag{Name: "zmert", Usage: "do not tune, but write the files with which Z-MERT can, into `DIRECTORY`"},
			threadsFlag(),
		),
		Action: func(c *cli.Context) error { return distrusting(c.String("model"), func() error { return runTune(c) }) },
	})
}

func runTune(c *cli.Context) error {
	if err := require(c, "model", "forests"); err != nil {
		return err
	}
	reading, err := referenceOptions(c)
	if err != nil {
		return err
	}
	o := tuning.Options{
		Model: c.String("model"), Store: c.String("forests"), References: c.StringSlice("reference"),
		Format: reading.Format, Encoding: reading.Encoding, Method: c.String("method"), Seed: c.Uint64("seed"),
		Rounds: c.Int("rounds"), Plot: c.String("plot"), Threads: c.Int("threads"), Log: os.Stderr,
	}
	if c.IsSet("zmert") {
		return writeZMERT(c, o)
	}
	if o.Plot == "-" {
		return usagef("--plot must be a file, since it is redrawn after each round")
	}
	result, err := tuning.Run(c.Context, o)
	if result == nil {
		return err
	}
	if err == nil && result.Bad > 0 {
		err = &pipeline.BadSentencesError{Bad: result.Bad, Total: result.Sentences}
	}
	_, printErr := fmt.Println(result)
	return errors.Join(err, printErr)
}

func writeZMERT(c *cli.Context, o tuning.Options) error {
	if c.IsSet("method") || c.IsSet("plot") {
		return usagef("--zmert leaves the tuning to Z-MERT, so --method and --plot do not apply")
	}
	if err := require(c, "zmert"); err != nil {
		return err
	}
	program, err := os.Executable()
	if err != nil {
		return err
	}
	if err := tuning.WriteZMERT(c.String("zmert"), program, o); err != nil {
		return err
	}
	_, err = fmt.Printf("Run Z-MERT on %s from within %s; its weights will be in decoder.cfg.ZMERT.final.\n", tuning.ZMERTConfig, c.String("zmert"))
	return err
}
