package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/engine/train"
)

// factorFlags are the flags of train for phrases, factors and tree language models.
func factorFlags(o *train.Options) []cli.Flag {
	steps := &o.Learn.Factors
	match := listOption("match", &steps.Match, "also match whole rules by these `SETS` of source factors, such as lemma+feats,lemma")
	match.(*cli.StringFlag).DefaultText = "no such rules, or lemma if --backoff names match"
	return []cli.Flag{
		intOption("spans", &o.Learn.Spans, "let the phrases and inverted joins of the learner phrase cover `N` words"),
		&cli.BoolFlag{Name: "factored", Usage: "also put target words together from factors, by the steps of --map and --generate"},
		listOption("map", &steps.Map, "map source factors to target factors by these `STEPS`, each FROM:TO; implies --factored"),
		listOption("generate", &steps.Generate, "then generate target factors from others by these `STEPS`; none if only --map is given"),
		match,
		&cli.StringFlag{Name: "generate-tag", Destination: &o.Factors.Tag, DefaultText: "for phrases the finest tag, else none",
			Usage: "give each target form of a rule its likeliest values of `FACTOR`"},
		listOption("factor-lm", &o.Factors.LMs, "add language `MODELS`, each FACTOR[:ORDER], or none; a generated tag gets one of order 7"),
		listOption("binode", &o.Factors.Binodes, "add binode tree models over these `SETS` of factors, such as form,lemma+tag"),
	}
}

// readFactorFlags settles what one of those flags implies for the others.
func readFactorFlags(c *cli.Context, o *train.Options) {
	if c.IsSet("match") {
		o.Factors.Steps = append(o.Factors.Steps, "match")
	}
	if c.Bool("factored") || slices.ContainsFunc([]string{"map", "generate"}, c.IsSet) {
		o.Factors.Steps = append(o.Factors.Steps, "factors")
	}
	if c.IsSet("map") && !c.IsSet("generate") {
		o.Learn.Factors.Generate = nil
	}
}
