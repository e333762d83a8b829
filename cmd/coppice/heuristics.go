package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/engine/train"
	"github.com/coppice-mt/coppice/transducer/learn"
)

func init() {
	o := train.Plain()
	o.Progress = showProgress
	register(&cli.Command{
		Name:  "heuristics",
		Usage: "fit the heuristics of the psdig learner to manual word links",
		Description: "Aligns the corpus as train does, fits the model that tells psdig where trees may be cut,\n" +
			"and prints it as flags for train.\n\n" +
			example("coppice heuristics --source da.conllu --target en.conllu --gold da-en.align --lowercase"),
		Flags: append(corpusFlags(),
			&cli.StringFlag{Name: "gold", Usage: "read the manual links of the first pairs from `FILE`"},
			&cli.BoolFlag{Name: "lowercase", Destination: &o.Lowercase, Usage: "work in lower case"},
			outputFlag(), encodingFlag(), threadsFlag()),
		Action: func(c *cli.Context) error {
			if err := require(c, "source", "target", "gold"); err != nil {
				return err
			}
			o.Source, o.Target = corpusInputs(c)
			o.Encoding, o.Threads = c.String("encoding"), c.Int("threads")
			o.Report, o.Warn = os.Stderr, func(warning string) { fmt.Fprintln(os.Stderr, "coppice: warning:", warning) }
			return train.FitHeuristics(c.Context, o, c.String("gold"), c.String("output"))
		},
	})
}

// psdigFlags are the flags of train for the learners of elementary trees.
func psdigFlags(o *learn.PSDIGOptions) []cli.Flag {
	coefficients := &o.Heuristics.Coefficients
	return []cli.Flag{
		intOption("psdig-size", &o.Size, "allow `N` words on either side of an elementary tree"),
		floatOption("psdig-ratio", &o.Ratio, "allow one side to be `R` times as large as the other"),
		intOption("psdig-count", &o.Count, "let psdig root `N` pairs of trees at one pair of words"),
		intOption("psdig-open", &o.Open, "let trees of up to `N` words take insertions below their root; 0 lets none"),
		intOption("psdig-unlexicalized", &o.Unlexicalized, "also learn trees of up to `N` words with a variable root; 0 learns none"),
		&cli.BoolFlag{Name: "model1", Destination: &o.Model1, Usage: "also rerank whole sentences by IBM model 1, in both directions"},
		floatOption("psdig-threshold", &o.Heuristics.Threshold, "let psdig cut at pairs of words more likely than `P`"),
		&cli.StringFlag{
			Name: "psdig-coefficients", Usage: "rate them with these `NUMBERS`, as heuristics prints them", DefaultText: "fitted on Danish and English",
			Action: checked(func(list string) (err error) {
				fields := strings.Split(list, ",")
				for i := 0; i < min(len(fields), len(coefficients)) && err == nil; i++ {
					coefficients[i], err = strconv.ParseFloat(fields[i], 64)
				}
				if err != nil || len(fields) != len(coefficients) {
					return fmt.Errorf("found --psdig-coefficients %q, want %d numbers with commas between", list, len(coefficients))
				}
				return nil
			}),
		},
	}
}
