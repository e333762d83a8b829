package main

import (
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/engine/pipeline"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// The flags of the commands that run a model, in groups that they combine.

// checkedFlag is a string flag whose value, if check refuses it, is bad usage.
func checkedFlag(name, usage, defaultText string, check func(string) error) cli.Flag {
	return &cli.StringFlag{Name: name, Usage: usage, DefaultText: defaultText, Action: func(_ *cli.Context, value string) error {
		if err := check(value); err != nil {
			return usagef("--%s: %w", name, err)
		}
		return nil
	}}
}

func backoffFlag(defaultText string) cli.Flag {
	return checkedFlag("backoff", "back off through `STEP,...`, each perhaps with :always: none, "+strings.Join(backoff.Names(), ", "), defaultText,
		func(list string) error {
			_, err := backoff.Chain(strings.Split(list, ",")...)
			return err
		})
}

func binarizeFlag(defaultText string) cli.Flag {
	return checkedFlag("binarize", "binarise the input, `HOW`: none, left, right, head, all", defaultText, func(how string) error {
		_, err := tree.ParseBinarization(how)
		return err
	})
}

func decodingFlags() []cli.Flag {
	return []cli.Flag{
		inputFlag("trees"),
		checkedFlag("from", "read the input as `FORMAT`: penn, conllu, egret, rtg, text, factored, treex", "detected", treebank.CheckFormat),
		backoffFlag("the model's"), binarizeFlag("the model's"),
	}
}

func weightsFlag(defaultText string) cli.Flag {
	return &cli.StringFlag{Name: "weights", Usage: "read the weights from `FILE`", DefaultText: defaultText}
}

func languageModelFlag(usage string) cli.Flag {
	return &cli.StringSliceFlag{Name: "lm", Usage: usage + " `ARPA` or binary file, or NAME[:FACTOR]=FILE; may be repeated"}
}

// scoringFlags are the flags that put other weights and features on a model.
func scoringFlags() []cli.Flag {
	return []cli.Flag{weightsFlag("the model's"), languageModelFlag("in place of the model's language model, use this")}
}

// withinList is the action of a flag that gives the length of a list.
func withinList(name string) func(*cli.Context, int) error {
	return func(_ *cli.Context, got int) error {
		if got < 1 || got > pipeline.MaxK {
			return usagef("found %s %d, want 1 to the limit of %d", name, got, pipeline.MaxK)
		}
		return nil
	}
}

func checkOutputFormat(format string) error {
	if strings.HasPrefix(format, "factored:") {
		return treebank.CheckFormat(format)
	}
	if !slices.Contains(pipeline.Formats, format) {
		return fmt.Errorf("found %q, want one of %s", format, strings.Join(pipeline.Formats, ", "))
	}
	return nil
}

func printingFlags() []cli.Flag {
	return []cli.Flag{
		&cli.IntFlag{Name: "k", Value: 1, Usage: "print the `N` best results of each sentence", Action: withinList("-k")},
		checkedFlag("format", "print in `FORMAT`: "+strings.Join(pipeline.Formats, ", ")+", or factored:FACTOR,...", "text if k is 1, else nbest", checkOutputFormat),
		&cli.BoolFlag{Name: "recase", Usage: "restore the case of the output"},
		&cli.BoolFlag{Name: "detokenize", Usage: "join the output words into running text"},
		outputFlag(),
	}
}

func uniqueFlag() cli.Flag {
	return &cli.BoolFlag{Name: "unique", Usage: "list distinct strings, not derivations"}
}

// engineFlags joins groups of flags with those that every such command has.
func engineFlags(groups ...[]cli.Flag) []cli.Flag {
	return slices.Concat([]cli.Flag{modelFlag()}, slices.Concat(groups...), []cli.Flag{encodingFlag(), threadsFlag()})
}

// engineOptions reads whichever of the above flags a command has.
func engineOptions(c *cli.Context) (pipeline.Options, error) {
	o := pipeline.Options{
		Model: c.String("model"), Store: c.String("forests"), Input: c.String("input"), From: c.String("from"),
		Encoding: c.String("encoding"), Binarize: c.String("binarize"), Weights: c.String("weights"), Threads: c.Int("threads"),
	}
	if c.IsSet("backoff") {
		o.Backoff = []string{c.String("backoff")}
	}
	var err error
	if o.LanguageModels, err = model.ParseLanguageModels(c.StringSlice("lm")); err != nil {
		return o, usagef("--lm: %w", err)
	}
	if o.Store == "-" {
		return o, usagef("a store must be a file, since it is read in any order; translate needs no store")
	}
	return o, require(c, "model")
}

func printing(c *cli.Context) pipeline.Output {
	return pipeline.Output{
		Path: c.String("output"), Format: c.String("format"), K: c.Int("k"), Unique: c.Bool("unique") || c.String("format") == "zmert",
		Recase: c.Bool("recase"), Detokenize: c.Bool("detokenize"),
	}
}

// withEngine opens the engine that the flags describe, after adjust has seen
// its options, and runs a job on it.
func withEngine(c *cli.Context, adjust func(*pipeline.Options), job func(*pipeline.Engine) error) error {
	o, err := engineOptions(c)
	if err != nil {
		return err
	}
	if adjust != nil {
		adjust(&o)
	}
	return distrusting(o.Model, func() error {
		e, err := pipeline.Open(o)
		if err != nil {
			return err
		}
		return errors.Join(job(e), e.Close())
	})
}

// distrusting runs a job on a model. Its files are mapped, and checking every
// index in them would take longer than most jobs. So a file that is wrong in
// spite of its checksum shows only as a panic, which becomes an error here.
func distrusting(dir string, job func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true)) // a file may be cut short while mapped
	defer func() {
		if fault := recover(); fault != nil {
			cause, _, _ := strings.Cut(fmt.Sprint(fault), "\n")
			err = fmt.Errorf("%s: the model or the store is inconsistent: %s; make them again, and if that does not help, report a bug", dir, cause)
		}
	}()
	return job()
}
