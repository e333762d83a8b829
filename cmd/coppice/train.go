package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/base/progress"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/engine/train"
	"github.com/coppice-mt/coppice/internal/engine/tuning"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

func init() {
	o := train.Defaults()
	register(&cli.Command{
		Name:  "train",
		Usage: "make a model from a parallel treebank",
		Description: "Checks the corpus, aligns its words, estimates a language model, learns rules and, given a\n" +
			"development set, tunes the weights. Run again, an interrupted training goes on from its last\n" +
			"finished stage.\n\n" +
			example("coppice train --source en.conllu --target tr.conllu -m model",
				"coppice train --corpus po/ --languages en,fr -m model",
				"coppice train --source en.trees --target ja.txt --lowercase --dev-source dev.en.trees --dev-target dev.ja.txt -m model"),
		Flags: slices.Concat(corpusFlags(), memoryFlags(&o.Text), textFlags(&o.Text), trainFlags(&o), trainShardFlags(), alignerFlags("align-"), learnerFlags(&o), factorFlags(&o), emFlags(&o.Learn), gibbsFlags(&o.Learn), psdigFlags(&o.Learn.PSDIG)),
		Action: func(c *cli.Context) error {
			if err := requireCorpus(c); err != nil {
				return err
			}
			if err := readTrainFlags(c, &o); err != nil {
				return usageError{err}
			}
			return runTraining(c, o)
		},
	})
}

func trainFlags(o *train.Options) []cli.Flag {
	return []cli.Flag{
		modelFlag(), effortFlag(), encodingFlag(), threadsFlag(), helpAllFlag(),
		&cli.StringFlag{Name: "memory", Usage: "stay within about `SIZE`, such as 2G, by sorting on disk"},
		&cli.StringFlag{Name: "work", Destination: &o.Work, Usage: "keep finished stages in `DIRECTORY`, for other runs to use", DefaultText: "MODEL.work, until the run succeeds"},
		&cli.BoolFlag{Name: "keep-exact", Destination: &o.KeepExact, Usage: "do not quantise the rules and language models of a large model"},
		&cli.StringFlag{Name: "write-rules", Destination: &o.WriteRules, Usage: "also write the rules as text to `FILE`"},
		&cli.StringFlag{Name: "write-alignment", Destination: &o.WriteAlignment, Usage: "also write the word links to `FILE`"},

		stringOption("dev-source", &o.DevSource, "tune the weights on the trees of `FILE`"),
		stringOption("dev-target", &o.DevTarget, "and their translations in `FILE`"),
		choiceFlag("tune-method", "tune by `METHOD`", tuning.DefaultMethod, tuning.Methods...),
		&cli.Uint64Flag{Name: "seed", Value: o.Seed, Destination: &o.Seed, Usage: "start tuning's random choices from `N`"},

		&cli.BoolFlag{Name: "skip-bad", Destination: &o.SkipBad, Usage: "leave out pairs that cannot be read, instead of stopping"},
		intOption("max-length", &o.MaxLength, "leave out pairs with more than `N` words on a side; 0 leaves out none"),
		intOption("split-length", &o.SplitLength, "split pairs with more than `N` words on a side; 0 keeps them whole"),
		floatOption("max-ratio", &o.MaxRatio, "leave out pairs with one side over `R` times as long as the other"),
		&cli.BoolFlag{Name: "lowercase", Destination: &o.Lowercase, Usage: "work in lower case"},
		&cli.BoolFlag{Name: "truecase", Destination: &o.Truecase, Usage: "drop the capitals that only start a sentence"},

		intOption("order", &o.Order, "estimate a language model of order `N`, or none if 0"),
		&cli.StringSliceFlag{Name: "lm-text", Usage: "add the target-language text or trees of `FILE` to it"},
		&cli.StringSliceFlag{Name: "lm", Usage: "use the ready language model `FILE` instead, or beside it as NAME[:FACTOR]=FILE"},
		&cli.IntFlag{Name: "classes", Value: o.Classes, Destination: &o.Classes, Usage: "add a language model over `N` word classes, or none if 0",
			DefaultText: fmt.Sprint(o.Classes, " with ghkm, unless --lm or --order 0 is given")},
		intOption("class-order", &o.ClassOrder, "the order `N` of that model"),
		&cli.BoolFlag{Name: "context", Value: o.Context, Destination: &o.Context, Usage: "learn how the source sentence sways words and their order; --context=false does not",
			DefaultText: "with ghkm"},

		&cli.StringSliceFlag{Name: "alignment", Usage: "take the word links from `FILE`; several files count as several opinions"},
		listOption("align", &o.Methods, "align by these `METHODS`: "+alignMethods),
		stringOption("link-type", &o.LinkType, "take the links of this `TYPE` from a Treex file, such as int"),
		listOption("backoff", &o.Backoff, "the back-off `STEPS`, in order, of: "+strings.Join(backoff.Names(), ", ")),
	}
}

// readTrainFlags completes the options with the flags that are not bound to one.
func readTrainFlags(c *cli.Context, o *train.Options) (err error) {
	o.Source, o.Target = corpusInputs(c)
	o.Model, o.Encoding, o.Threads = c.String("model"), c.String("encoding"), c.Int("threads")
	o.Alignments, o.LMText = c.StringSlice("alignment"), c.StringSlice("lm-text")
	o.TuneMethod = c.String("tune-method")
	o.Network = c.String("effort") == highEffort
	o.Progress = showProgress
	o.Aligner = alignerOptions(c, "align-")
	o.Report, o.Warn = os.Stderr, func(warning string) { fmt.Fprintln(os.Stderr, "coppice: warning:", warning) }
	if o.LMs, err = model.ParseLanguageModels(c.StringSlice("lm")); err != nil {
		return err
	}
	if c.IsSet("memory") {
		if o.Memory, err = train.ParseMemory(c.String("memory")); err != nil {
			return err
		}
	}
	readTreeletFlags(c, &o.Learn)
	readFactorFlags(c, o)
	narrowDefaults(c, o)
	return o.Validate()
}

// narrowDefaults replaces the defaults of the default learner by those of the
// chosen ones. A user who has chosen the language models gets no class model.
func narrowDefaults(c *cli.Context, o *train.Options) {
	suited := train.DefaultsFor(o.Learners...)
	plain := train.Plain()
	if o.Order == 0 || c.IsSet("lm") {
		suited.Classes = plain.Classes
	}
	unlessSet(c, "context", &o.Context, suited.Context)
	o.LargeTextTargets = suited.LargeTextTargets
	if c.IsSet("max-targets") {
		o.LargeTextTargets = 0
	}
	unlessSet(c, "classes", &o.Classes, suited.Classes)
	unlessSet(c, "binarize", &o.Learn.Binarize, suited.Learn.Binarize)
	// The limits on rules go with the binarisation.
	if o.Learn.Binarize != suited.Learn.Binarize {
		suited = plain
	}
	unlessSet(c, "compose", &o.Learn.Compose, suited.Learn.Compose)
	unlessSet(c, "max-frontiers", &o.Learn.MaxFrontiers, suited.Learn.MaxFrontiers)
	unlessSet(c, "min-posterior", &o.Learn.MinPosterior, suited.Learn.MinPosterior)
}

// showProgress draws a bar for an activity of training, if there is a terminal.
func showProgress(activity string, total int) train.Meter { return progress.Start(activity, total) }

func unlessSet[T any](c *cli.Context, flag string, option *T, value T) {
	if !c.IsSet(flag) {
		*option = value
	}
}

// The flags below are bound to an option, whose present value is their default.

func intOption(name string, to *int, usage string) cli.Flag {
	return &cli.IntFlag{Name: name, Value: *to, Destination: to, Usage: usage}
}

func floatOption(name string, to *float64, usage string) cli.Flag {
	return &cli.Float64Flag{Name: name, Value: *to, Destination: to, Usage: usage}
}

func stringOption(name string, to *string, usage string) cli.Flag {
	return &cli.StringFlag{Name: name, Value: *to, Destination: to, Usage: usage}
}

// listOption takes names separated by commas.
func listOption(name string, to *[]string, usage string) cli.Flag {
	return &cli.StringFlag{Name: name, Value: strings.Join(*to, ","), Usage: usage, Action: func(_ *cli.Context, value string) error {
		*to = strings.FieldsFunc(value, func(r rune) bool { return r == ',' || r == ' ' })
		return nil
	}}
}
