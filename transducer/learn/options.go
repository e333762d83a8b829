package learn

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
	"github.com/coppice-mt/coppice/transducer/learn/internal/extract"
)

// Options says which rules are learned and how they are scored. Start from
// [Defaults]. Wherever a number is a limit, 0 lifts it.
type Options struct {
	// Binarize is applied to the source. Decoding must use the same.
	Binarize tree.Binarization `toml:"binarize"`

	// Compose is the most minimal rules that ghkm and mbot join into one.
	Compose int `toml:"compose"`
	// MaxFrontiers limits the source frontiers of their rules.
	MaxFrontiers int `toml:"max_frontiers"`
	// MaxWords limits the words on either side of their rules.
	MaxWords int `toml:"max_words"`
	// Whole makes each subtree of up to so many words a rule, whatever Compose
	// says. Here 0 means none.
	Whole int `toml:"whole"`
	// WholeAtEnd narrows Whole, as Travatar does, to the subtrees whose excess
	// over Compose lies below just the last frontier found in each minimal rule.
	WholeAtEnd bool `toml:"whole_at_end"`
	// MaxRank is the most target components of an mbot rule, from 1 to
	// [transducer.MaxRank].
	MaxRank int `toml:"max_rank"`

	// Attach says which rule takes a word of target text that has no link: "top",
	// the highest; "previous" or "next", that of a neighbour; or "all".
	Attach string `toml:"attach"`
	// AttachWords limits how many such words join a rule at either end.
	AttachWords int `toml:"attach_words"`

	// MinPosterior drops the less likely fragments of a forest, except those of
	// its best tree.
	MinPosterior float64 `toml:"min_posterior"`
	// ParseScale multiplies the parser's scores: at 0 all parses count alike.
	ParseScale float64 `toml:"parse_scale"`
	// Agreement favours the binarisations that agree with the alignment. It is
	// taken from a tree's log weight for each added node that roots no rule.
	Agreement float64 `toml:"agreement"`

	// TreeletNodes and TreeletFrontiers limit either side of a treelet pair.
	TreeletNodes     int `toml:"treelet_nodes"`
	TreeletFrontiers int `toml:"treelet_frontiers"`
	// States names the states of rules with target trees: by the "label" or the
	// "role" of the target roots, or "none".
	States string `toml:"states"`

	// EM and Gibbs are for the learners of those names.
	EM    EMOptions    `toml:"em"`
	Gibbs GibbsOptions `toml:"gibbs"`
	// PSDIG is for the learners of elementary trees.
	PSDIG PSDIGOptions `toml:"psdig"`

	// Spans is the width of the [tree.Spans] that phrase learns for, from 1 to
	// [tree.MaxSpan]. MaxWords and AttachWords hold for its rules too.
	Spans int `toml:"spans"`
	// Factors is for the back-off steps that look at factors.
	Factors FactorOptions `toml:"factors"`

	// SplitFactors names the factors of target words that tell rules apart,
	// besides the form. KeepFactors names those that a rule also carries, with
	// their commonest values.
	SplitFactors []string `toml:"split_factors"`
	KeepFactors  []string `toml:"keep_factors"`

	// Features names the features that rules get, among [Features].
	Features []string `toml:"features"`
	// Smoothing discounts small counts: "kneser-ney", "good-turing" or "none".
	Smoothing string `toml:"smoothing"`
	// Lexical says what explains a word in the lexical weights: the words it has
	// "links" to, or "all" on the other side of the rule.
	Lexical string `toml:"lexical"`
	// MaxTargets limits the rules of one source treelet to the commonest.
	MaxTargets int `toml:"max_targets"`
	// MinCount drops the rules seen less often. A source whose counts add up to 1
	// or more keeps its commonest rule all the same.
	MinCount float64 `toml:"min_count"`
	// Significance drops the ordinary rules that chance would explain: those whose
	// p-value is above N to the power of minus this, with N rule instances in all.
	// At 1, a rule that was seen once stays only if neither side was seen elsewhere.
	Significance float64 `toml:"significance"`

	// The rest never changes the result.

	// Threads is the number of threads; 0 is one for each core.
	Threads int `toml:"-"`
	// Memory is about how many bytes the counts may take; the rest go to a file
	// in TempDir, or in the system's directory if that is "".
	Memory  int    `toml:"-"`
	TempDir string `toml:"-"`
}

// Defaults returns the options that training starts from.
func Defaults() Options {
	return Options{
		Binarize: tree.Right,
		Compose:  4, MaxFrontiers: 3, MaxWords: 10, Whole: 10, MaxRank: 2,
		Attach: "top", AttachWords: 1,
		MinPosterior: 0.01, ParseScale: 1,
		TreeletNodes: 5, TreeletFrontiers: 7, States: "label",
		EM: emDefaults, Gibbs: gibbsDefaults, PSDIG: psdigDefaults,
		Spans: 20, Factors: factorDefaults(),
		KeepFactors: []string{"lemma", "tag", "xpos", "feats", "relation"},
		Features:    []string{"egfp", "fgep", "egfl", "fgel", "rootp", "statep", "lfreq", "p", "w", "gaps", "once", "inserted", "deleted"},
		Smoothing:   "kneser-ney", Lexical: "links", MaxTargets: 20,
		Memory: 1 << 30,
	}
}

// Features lists the features that [Options] can ask for.
func Features() []string { return count.FeatureNames() }

var (
	attachments = map[string]extract.Attach{"top": extract.Top, "previous": extract.Previous, "next": extract.Next, "all": extract.Anywhere}
	stateNames  = map[string]extract.States{"none": extract.NoStates, "label": extract.LabelStates, "role": extract.RoleStates}
	smoothings  = map[string]count.Smoothing{"none": count.Unsmoothed, "kneser-ney": count.KneserNey, "good-turing": count.GoodTuring}
	// wordFactors leaves out those that describe a word's sentence, not the word.
	wordFactors = []string{"lemma", "tag", "xpos", "feats", "relation"}
)

// Validate reports the first option that is out of range.
func (o *Options) Validate() error {
	if _, err := tree.ParseBinarization(string(o.Binarize)); err != nil {
		return err
	}
	if o.MaxRank < 1 || o.MaxRank > transducer.MaxRank {
		return fmt.Errorf("found max_rank %d, want 1 to %d", o.MaxRank, transducer.MaxRank)
	}
	if o.Spans < 1 || o.Spans > tree.MaxSpan {
		return fmt.Errorf("found spans %d, want 1 to %d", o.Spans, tree.MaxSpan)
	}
	for _, n := range []struct {
		name  string
		value float64
	}{
		{"compose", float64(o.Compose)}, {"max_frontiers", float64(o.MaxFrontiers)}, {"max_words", float64(o.MaxWords)},
		{"whole", float64(o.Whole)}, {"attach_words", float64(o.AttachWords)}, {"min_posterior", o.MinPosterior},
		{"parse_scale", o.ParseScale}, {"agreement", o.Agreement}, {"treelet_nodes", float64(o.TreeletNodes)},
		{"treelet_frontiers", float64(o.TreeletFrontiers)}, {"max_targets", float64(o.MaxTargets)},
		{"min_count", o.MinCount}, {"significance", o.Significance}, {"memory", float64(o.Memory)},
	} {
		if !(n.value >= 0) || math.IsInf(n.value, 0) {
			return fmt.Errorf("found %s %v, want a finite number, 0 or more", n.name, n.value)
		}
	}
	for _, c := range []struct {
		name           string
		given, allowed []string
	}{
		{"attach", []string{o.Attach}, slices.Sorted(maps.Keys(attachments))},
		{"states", []string{o.States}, slices.Sorted(maps.Keys(stateNames))},
		{"smoothing", []string{o.Smoothing}, slices.Sorted(maps.Keys(smoothings))},
		{"lexical", []string{o.Lexical}, []string{"all", "links"}},
		{"factor", slices.Concat(o.SplitFactors, o.KeepFactors), wordFactors},
		{"feature", o.Features, Features()},
	} {
		if err := checkNames(c.name, c.given, c.allowed); err != nil {
			return err
		}
	}
	return cmp.Or(o.Factors.validate(), o.EM.validate(), o.Gibbs.validate(), o.PSDIG.validate())
}

func checkNames(what string, given, allowed []string) error {
	for _, name := range given {
		if !slices.Contains(allowed, name) {
			return fmt.Errorf("found %s %q, want one of %s", what, name, strings.Join(allowed, ", "))
		}
	}
	return nil
}

// extraction returns the settings of a learner of tree-to-string rules of rank 1.
func (o *Options) extraction() extract.Config {
	return extract.Config{
		Rank: 1, States: stateNames[o.States],
		Compose: o.Compose, Frontiers: o.MaxFrontiers, Words: o.MaxWords, Whole: o.Whole, WholeAtEnd: o.WholeAtEnd,
		Attach: attachments[o.Attach], AttachWords: o.AttachWords,
		MinPosterior: o.MinPosterior, ParseScale: o.ParseScale, Agreement: o.Agreement,
	}
}

func (o *Options) counting() count.Config {
	config := count.Config{
		Split: factorSet(o.SplitFactors), Keep: factorSet(o.KeepFactors),
		Features: slices.Clone(o.Features), Smoothing: smoothings[o.Smoothing], AllWords: o.Lexical == "all",
		MaxTargets: o.MaxTargets, MinCount: o.MinCount, Significance: o.Significance,
		Threads: parallel.Threads(o.Threads), Memory: o.Memory, TempDir: o.TempDir,
	}
	if o.Memory == 0 {
		config.Memory = math.MaxInt
	}
	return config
}

func factorSet(names []string) (set count.FactorSet) {
	for _, name := range names {
		if f, err := tree.ParseFactor(name); err == nil {
			set = set.With(f)
		}
	}
	return set
}
