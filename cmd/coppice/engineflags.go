package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/engine/output"
	"github.com/coppice-mt/coppice/internal/engine/translate"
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
		checkedFlag("from", "read the input as `FORMAT`: penn, conllu, egret, rtg, tiburon, raw, po, text, factored, treex", "detected", checkInputFormat),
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
		if got < 1 || got > translate.MaxK {
			return usagef("found %s %d, want 1 to the limit of %d", name, got, translate.MaxK)
		}
		return nil
	}
}

func checkOutputFormat(format string) error {
	if strings.HasPrefix(format, "factored:") {
		return treebank.CheckFormat(format)
	}
	if !slices.Contains(output.Formats, format) {
		return fmt.Errorf("found %q, want one of %s", format, strings.Join(output.Formats, ", "))
	}
	return nil
}

func printingFlags() []cli.Flag {
	return []cli.Flag{
		&cli.IntFlag{Name: "k", Value: 1, Usage: "print the `N` best results of each sentence", Action: withinList("-k")},
		checkedFlag("format", "print in `FORMAT`: "+strings.Join(output.Formats, ", ")+", or factored:FACTOR,...", "text if k is 1, else nbest", checkOutputFormat),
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
