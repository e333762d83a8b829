package main

import (
	"cmp"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/cmd/coppice/internal/viewer"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/rtg"
)

// pageTranslations is long enough a list for the page's sliders to reorder.
const pageTranslations = 10

func init() {
	register(&cli.Command{
		Name:  "show",
		Usage: "explain translations rule by rule, or describe a model",
		Description: example(
			"coppice show -m model -f test.forests --sentence 3 --reference test.ref",
			"coppice show -m model -f test.forests --sentence 3 --dot | dot -Tsvg > forest.svg",
			"coppice show -m model -f test.forests --sentence 3 --rtg | coppice kbest --rtg - -k 10",
			"coppice show -m model -f test.forests --reference test.ref --html test.html",
			"coppice show -m model --rules"),
		Flags: engineFlags([]cli.Flag{
			storeFlag(),
			&cli.StringFlag{Name: "sentence", Usage: "show the sentences `N,FIRST-LAST,...`, counted from 0", DefaultText: "all"},
			&cli.IntFlag{Name: "k", Usage: "show the `N` best distinct translations", DefaultText: "1, or 10 with --html", Action: withinList("-k")},
			&cli.StringFlag{Name: "reference", Usage: "also force a reference for each sentence, read as text or trees from `FILE`"},
			checkedFlag("from", "read the references as `FORMAT`", "detected", translate.CheckFormat),
			&cli.StringFlag{Name: "html", Usage: "write a self-contained web page to `FILE`"},
			&cli.BoolFlag{Name: "dot", Usage: "draw the forest of one sentence as Graphviz text"},
			&cli.BoolFlag{Name: "rtg", Usage: "write the forest of one sentence as a weighted regular tree grammar, in Tiburon's form"},
			&cli.BoolFlag{Name: "rules", Usage: "print the model's rules, in the format that compile reads"},
			outputFlag(),
		}, scoringFlags(), glossaryFlags(), scorerFlags(), showSearchFlags()),
		Action: show,
	})
}

// showSearchFlags leaves out the flags that rank by anything but the score of
// one derivation, which is what show explains.
func showSearchFlags() []cli.Flag {
	return slices.DeleteFunc(searchFlags(), func(f cli.Flag) bool { return !slices.Contains(showSearchNames, f.Names()[0]) })
}

var showSearchNames = []string{"search", "beam", "budget", "pool", "seed"}

func show(c *cli.Context) error {
	if err := require(c, "model"); err != nil {
		return err
	}
	if c.String("forests") == "" {
		return showModel(c)
	}
	if c.Bool("rules") {
		return usagef("--rules prints a model, and takes no --forests")
	}
	return showForests(c)
}

// firstSet returns the first of the named flags that was given, as it is written.
func firstSet(c *cli.Context, names ...string) string {
	for _, name := range names {
		if c.IsSet(name) {
			return strings.Repeat("-", min(len(name), 2)) + name
		}
	}
	return ""
}

func showModel(c *cli.Context) error {
	if flag := cmp.Or(firstSet(c, "sentence", "k", "reference", "from", "dot", "rtg", "html", "weights", "lm", "scorer"), firstSet(c, showSearchNames...)); flag != "" {
		return usagef("%s needs --forests, a store that decode writes", flag)
	}
	m, err := model.Open(c.String("model"))
	if err != nil {
		return err
	}
	err = textio.WriteFile(c.String("output"), func(w io.Writer) error {
		if c.Bool("rules") {
			return viewer.Rules(c.Context, w, m.Rules)
		}
		return viewer.Describe(c.Context, w, m, func(warning string) { messages.Warn(warning) })
	})
	return errors.Join(err, m.Close())
}

func showForests(c *cli.Context) error {
	ranges, err := sentenceRanges(c)
	if err != nil {
		return err
	}
	if c.Bool("rtg") {
		return showGrammar(c, ranges)
	}
	if flag := firstSet(c, "html", "k", "reference"); c.Bool("dot") && flag != "" {
		return usagef("--dot draws the whole forest, and takes no %s", flag)
	}
	if c.Bool("dot") && len(ranges) > 0 && (len(ranges) > 1 || ranges[0].First != ranges[0].Last) {
		return usagef("--dot draws one sentence, but --sentence names several")
	}
	if c.IsSet("html") {
		if err := checkPagePath(c); err != nil {
			return err
		}
	}
	how, err := searchOptions(c)
	if err != nil {
		return err
	}
	return withEngineFiles(c, func(opened *translate.Opened) error {
		if flag := firstSet(c, showSearchNames...); flag != "" && opened.Store.IsScored() {
			return usagef("%s is scored, and is shown with no search, so %s does not apply", c.String("forests"), flag)
		}
		e, err := opened.Engine(opened.Store.ScoredOr(translate.AllFeatures))
		if err != nil {
			return err
		}
		o := viewer.Options{Sentences: ranges, K: c.Int("k"), Search: how}
		if c.IsSet("reference") {
			if o.References, err = opened.References(c.String("reference"), c.String("from")); err != nil {
				return err
			}
		}
		if c.IsSet("html") {
			o.K = cmp.Or(o.K, pageTranslations)
			title := filepath.Base(c.String("forests")) + " · " + filepath.Base(c.String("model"))
			return writeShown(c.String("html"), func(w io.Writer) error { return viewer.HTML(c.Context, w, e, title, o) })
		}
		return writeShown(c.String("output"), func(w io.Writer) error {
			if c.Bool("dot") {
				return viewer.Dot(w, e, append(ranges, viewer.Range{})[0].First, o)
			}
			return viewer.Text(c.Context, w, e, o)
		})
	})
}

// showGrammar writes the forest of one sentence, with the scores that kbest gives it.
func showGrammar(c *cli.Context, ranges []viewer.Range) error {
	if flag := cmp.Or(firstSet(c, "html", "dot", "k", "reference", "from"), firstSet(c, showSearchNames...)); flag != "" {
		return usagef("--rtg writes the whole forest, and takes no %s", flag)
	}
	if len(ranges) > 1 || len(ranges) == 1 && ranges[0].First != ranges[0].Last {
		return usagef("--rtg writes one sentence, but --sentence names several")
	}
	return withStore(c, func(store *coppice.Store) error {
		if err := checkUnsearched(c, store); err != nil {
			return err
		}
		if ranges == nil && store.Len() > 1 {
			return usagef("--rtg writes one sentence: choose it with --sentence")
		}
		grammar, err := store.Grammar(append(ranges, viewer.Range{})[0].First)
		if err != nil {
			return err
		}
		return textio.WriteFile(c.String("output"), func(w io.Writer) error { return grammar.Write(w, rtg.Probabilities) })
	})
}

func checkPagePath(c *cli.Context) error {
	if c.IsSet("output") {
		return usagef("--html names the output file itself, and takes no --output")
	}
	return require(c, "html")
}

// writeShown writes a file that is kept even if some of its sentences were bad.
func writeShown(path string, write func(io.Writer) error) error {
	var bad error
	err := textio.WriteFile(path, func(w io.Writer) error {
		err := write(w)
		if errors.Is(err, translate.ErrBadSentences) {
			bad, err = err, nil
		}
		return err
	})
	return errors.Join(err, bad)
}

func sentenceRanges(c *cli.Context) (ranges []viewer.Range, err error) {
	if !c.IsSet("sentence") {
		return nil, nil
	}
	for item := range strings.SplitSeq(c.String("sentence"), ",") {
		from, to, isRange := strings.Cut(item, "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.Atoi(from)
		last, lastErr := strconv.Atoi(to)
		if firstErr != nil || lastErr != nil || last < first {
			return nil, usagef("found --sentence %q, want numbers from 0 or rising ranges, such as 3 or 0-9,20", item)
		}
		ranges = append(ranges, viewer.Range{First: first, Last: last})
	}
	return ranges, nil
}
