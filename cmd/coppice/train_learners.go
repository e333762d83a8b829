package main

import (
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/engine/train"
	"github.com/coppice-mt/coppice/transducer/learn"
)

// learnerFlags are the flags of train that say which rules are learned.
func learnerFlags(options *train.Options) []cli.Flag {
	o := &options.Learn
	return []cli.Flag{
		listOption("learner", &options.Learners, "learn rules by these `NAMES`: "+strings.Join(learn.Names(), ", ")),
		stringOption("binarize", (*string)(&o.Binarize), "`HOW` to binarise the source: none, left, right, head, all. Unless ghkm alone learns from all, the defaults are those of --binarize right --compose 4 --max-frontiers 3 --min-posterior 0.01"),

		intOption("compose", &o.Compose, "join up to `N` minimal rules into one; here and below, 0 lifts a limit"),
		intOption("max-frontiers", &o.MaxFrontiers, "allow `N` frontiers in a rule"),
		intOption("max-words", &o.MaxWords, "allow `N` words on either side of a rule"),
		intOption("whole", &o.Whole, "make a rule of each subtree of up to `N` words; 0 makes none"),
		&cli.BoolFlag{Name: "whole-at-end", Value: o.WholeAtEnd, Destination: &o.WholeAtEnd, Usage: "keep only those of these rules that Travatar extracts"},
		intOption("max-rank", &o.MaxRank, "allow `N` target components in an mbot rule"),
		stringOption("attach", &o.Attach, "`WHERE` unlinked target words go: top, previous, next, all"),
		intOption("attach-words", &o.AttachWords, "attach up to `N` of them to either end of a rule"),

		floatOption("min-posterior", &o.MinPosterior, "skip the parts of a parse forest less likely than `P`"),
		floatOption("parse-scale", &o.ParseScale, "multiply the parser's scores by `X`"),
		floatOption("agreement", &o.Agreement, "favour by `X` the binarisations that fit the links"),

		intOption("treelet-nodes", &o.TreeletNodes, "allow `N` inner nodes on either side of an stsg rule"),
		intOption("treelet-frontiers", &o.TreeletFrontiers, "allow `N` frontiers in an stsg rule"),
		stringOption("states", &o.States, "name target states by `WHAT`: label, role, none"),
		listOption("split-factors", &o.SplitFactors, "tell rules apart by these `FACTORS` of target words"),
		listOption("keep-factors", &o.KeepFactors, "keep the commonest values of these `FACTORS`"),

		listOption("features", &o.Features, "give rules these `FEATURES`, of: "+strings.Join(learn.Features(), ", ")),
		stringOption("smoothing", &o.Smoothing, "discount small counts by `METHOD`: kneser-ney, good-turing, none"),
		stringOption("lexical", &o.Lexical, "`WHAT` explains a word in the lexical weights: links, all"),
		intOption("max-targets", &o.MaxTargets, "keep the `N` commonest rules of a source treelet; by default ghkm keeps 8 from over two million words of plain text"),
		floatOption("significance", &o.Significance, "drop rules whose p-value is above N^-`X`, among N rule instances"),
		floatOption("min-count", &o.MinCount, "drop rules seen under `C` times, but for the commonest of a source"),
	}
}
