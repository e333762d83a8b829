package train

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// The features of a generated tag, summed over the words of a rule.
const (
	tagFeature        = "gentag"         // log p(tag | form)
	tagInverseFeature = "gentag_inverse" // log p(form | tag)
)

// A rule becomes at most maxTaggings rules, none of them less likely than its
// best by more than taggingMargin, a natural logarithm.
const (
	maxTaggings   = 4
	taggingMargin = 3
)

// tagger is the generation step of Bojar and Hajič (2008), from each target form
// to its tags. The variants of a rule share its group, so no forest grows.
type tagger struct {
	factor tree.Factor
	tags   map[string][]tagging // by form, from the likeliest down
}

// tagging is tags for some words, with their two log probabilities.
type tagging struct {
	tags            []string
	direct, inverse float64
}

func byLikelihood(a, b tagging) int {
	return cmp.Or(cmp.Compare(b.direct, a.direct), slices.Compare(a.tags, b.tags))
}

func newTagger(trees iter.Seq2[*tree.Tree, error], factor tree.Factor) (*tagger, error) {
	pairs, forms, tags := map[[2]string]float64{}, map[string]float64{}, map[string]float64{}
	for t, err := range trees {
		if err != nil {
			return nil, err
		}
		for _, w := range t.Leaves() {
			form, tag := strings.Clone(w.Label), strings.Clone(w.Factor(factor)) // or each would pin its sentence
			pairs[[2]string{form, tag}]++
			forms[form]++
			tags[tag]++
		}
	}
	g := &tagger{factor, make(map[string][]tagging, len(forms))}
	for pair, n := range pairs {
		form, tag := pair[0], pair[1]
		g.tags[form] = append(g.tags[form], tagging{[]string{tag}, math.Log(n / forms[form]), math.Log(n / tags[tag])})
	}
	for form, options := range g.tags {
		g.tags[form] = likeliest(options)
	}
	return g, nil
}

func likeliest(all []tagging) []tagging {
	slices.SortFunc(all, byLikelihood)
	n := 1
	for n < min(len(all), maxTaggings) && all[n].direct >= all[0].direct-taggingMargin {
		n++
	}
	return all[:n]
}

// taggings returns the likeliest tags of words. The words are independent, so
// pruning after each loses none of those.
func (g *tagger) taggings(words []*transducer.Item) []tagging {
	best := []tagging{{}}
	for _, w := range words {
		options := g.tags[w.Label]
		if options == nil {
			options = []tagging{{tags: []string{w.Factors.Get(g.factor)}}}
		}
		var longer []tagging
		for _, b := range best {
			for _, o := range options {
				longer = append(longer, tagging{append(slices.Clip(b.tags), o.tags[0]), b.direct + o.direct, b.inverse + o.inverse})
			}
		}
		best = likeliest(longer)
	}
	return best
}

// expand yields each translating rule once for each of its taggings.
func (g *tagger) expand(rules iter.Seq2[*transducer.Rule, error]) iter.Seq2[*transducer.Rule, error] {
	return func(yield func(*transducer.Rule, error) bool) {
		for rule, err := range rules {
			if err != nil || !translates(rule.Table) {
				if !yield(rule, err) {
					return
				}
			} else if !g.yieldVariants(*rule, yield) {
				return
			}
		}
	}
}

// translates reports whether the target words of a table are words of the output.
func translates(table string) bool {
	kind, _, _ := strings.Cut(table, ":")
	return slices.Contains([]string{"", "word", "lemma", "match", "tree"}, kind)
}

func (g *tagger) yieldVariants(rule transducer.Rule, yield func(*transducer.Rule, error) bool) bool {
	var words []*transducer.Item
	for _, items := range rule.Target {
		for i := range items {
			if items[i].Kind == transducer.Word {
				words = append(words, &items[i])
			}
		}
	}
	own := slices.Clip(rule.Features)
	for _, t := range g.taggings(words) {
		for i, w := range words {
			w.Factors = w.Factors.With(g.factor, t.tags[i])
		}
		rule.Features = append(own, transducer.Feature{Name: tagFeature, Value: t.direct}, transducer.Feature{Name: tagInverseFeature, Value: t.inverse})
		if !yield(&rule, nil) {
			return false
		}
	}
	return true
}

// withTags applies the generation step, if there is one, to the rules.
func (r *run) withTags(ctx context.Context, rules iter.Seq2[*transducer.Rule, error]) (iter.Seq2[*transducer.Rule, error], error) {
	factor, err := r.tagFactor(ctx)
	if err != nil || factor == tree.Form {
		return rules, err
	}
	change, err := r.changeOfCase(targetCasingFile)
	if err != nil {
		return nil, err
	}
	g, err := newTagger(r.corpus.target.trees(ctx, change), factor)
	if err != nil {
		return nil, err
	}
	return g.expand(rules), nil
}

// planTags needs no stage of its own: tags are generated as the rules are scored.
func planTags(ctx context.Context, r *run) error {
	factor, err := r.tagFactor(ctx)
	if factor != tree.Form {
		r.weights[tagFeature], r.weights[tagInverseFeature] = 0.05, 0
	}
	return err
}
