package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/cmd/coppice/internal/treelets"
	"github.com/coppice-mt/coppice/internal/engine/train"
	"github.com/coppice-mt/coppice/transducer/learn"
)

func init() {
	register(&cli.Command{
		Name:  "treelets",
		Usage: "show what the em and gibbs learners find in dependency trees",
		Description: "Each subcommand runs its learner as train does, with the same flags, and makes no model.\n\n" +
			example("coppice treelets dictionary --source en.conllu --target cs.conllu"),
		Subcommands: []*cli.Command{
			treeletReport("links", "align trees by em, and write a line of i-j links for each pair", emFlags),
			treeletReport("pairs", "align trees by em, and write a line for each treelet pair", emFlags),
			treeletReport("grammar", "list the treelet pairs of em with their probabilities", emFlags),
			treeletReport("likelihood", "give the log likelihood after each round of em", emFlags),
			treeletReport(treelets.OneSided, "train and list the tree substitution grammar of one treebank", emFlags),
			treeletReport("dictionary", "list the bi-treelets that gibbs collects", gibbsFlags),
			treeletReport("rounds", "give the changes and treelet sizes in each round of gibbs", gibbsFlags),
		},
	})
}

func treeletReport(name, usage string, ownFlags func(*learn.Options) []cli.Flag) *cli.Command {
	o := train.Plain()
	o.Progress = showProgress
	o.MaxLength, o.SplitLength = o.SplitLength, 0 // The reports are about whole pairs.
	files := "--source en.conllu --target cs.conllu"
	required := []string{"source", "target"}
	validate := o.Validate
	flags := slices.Concat(corpusFlags(), []cli.Flag{
		&cli.StringFlag{Name: "alignment", Usage: "take the word links from `FILE`", DefaultText: "those of a Treex file, or the aligner's"},
		stringOption("link-type", &o.LinkType, "take the links of this `TYPE` from a Treex file, such as int"),
		intOption("max-length", &o.MaxLength, "leave out pairs with more than `N` words on a side"),
		floatOption("max-ratio", &o.MaxRatio, "leave out pairs with one side over `R` times as long as the other"),
		&cli.BoolFlag{Name: "lowercase", Destination: &o.Lowercase, Usage: "work in lower case"},
		outputFlag(), encodingFlag(), threadsFlag(),
	}, ownFlags(&o.Learn))
	if name == treelets.OneSided {
		files = "--source en.conllu"
		required = required[:1]
		validate = o.Learn.Validate
		twoSided := []string{"target", "target-from", "alignment", "link-type", "max-length", "max-ratio", "em-slack", "em-beam"}
		flags = slices.DeleteFunc(flags, func(f cli.Flag) bool { return slices.Contains(twoSided, f.Names()[0]) })
	}
	return &cli.Command{
		Name: name, Usage: usage, Flags: flags,
		Description: example("coppice treelets " + name + " " + files),
		Action: func(c *cli.Context) error {
			if err := require(c, required...); err != nil {
				return err
			}
			o.Source, o.Target = corpusInputs(c)
			o.Encoding, o.Threads = c.String("encoding"), c.Int("threads")
			o.Report, o.Warn = os.Stderr, func(warning string) { fmt.Fprintln(os.Stderr, "coppice: warning:", warning) }
			if c.IsSet("alignment") {
				o.Alignments = []string{c.String("alignment")}
			}
			readTreeletFlags(c, &o.Learn)
			if err := validate(); err != nil {
				return usageError{err}
			}
			return treelets.Write(c.Context, o, name, c.String("output"))
		},
	}
}

func emFlags(options *learn.Options) []cli.Flag {
	o := &options.EM
	return []cli.Flag{
		intOption("em-rounds", &o.Rounds, "run em for `N` rounds"),
		intOption("em-nodes", &o.Nodes, "allow `N` internal nodes in a treelet of em"),
		intOption("em-slack", &o.Slack, "let em overrule `N` word links"),
		intOption("em-beam", &o.Beam, "let em try `N` partners, treelet pairs and matchings at each place"),
	}
}

func gibbsFlags(options *learn.Options) []cli.Flag {
	o := &options.Gibbs
	return []cli.Flag{
		intOption("gibbs-rounds", &o.Rounds, "run gibbs for `N` rounds"),
		intOption("gibbs-burn-in", &o.BurnIn, "collect nothing in the first `N` of them"),
		floatOption("gibbs-alpha", &o.Alpha, "the strength `X` of the prior"),
		floatOption("gibbs-continuation", &o.Continuation, "the prior probability `P` that a treelet has one more node"),
		floatOption("gibbs-next", &o.Next, "the probability `P` that the corpus has one more bi-treelet"),
		floatOption("gibbs-temperature", &o.Temperature, "sample at temperature `T`"),
		&cli.Int64Flag{Name: "gibbs-seed", Value: o.Seed, Destination: &o.Seed, Usage: "seed the sampler with `N`"},
		&cli.BoolFlag{Name: "gibbs-interleave", Destination: &o.Interleave, Usage: "split each word into formeme and lemma", DefaultText: "if both sides are t-layers"},
	}
}

// readTreeletFlags settles the default that depends on other flags.
func readTreeletFlags(c *cli.Context, o *learn.Options) {
	deep := func(flag string) bool {
		return strings.HasPrefix(c.String(flag), "treex:") && strings.HasSuffix(c.String(flag), ":t")
	}
	if !c.IsSet("gibbs-interleave") {
		o.Gibbs.Interleave = deep("from") && deep("target-from")
	}
}
