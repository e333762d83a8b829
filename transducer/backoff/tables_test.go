package backoff_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn"
)

func pairOf(source, target, links string) *learn.Pair {
	sure, _, _ := align.ParseLinks([]byte(links))
	return &learn.Pair{Source: dependencies(source).Forest(), Target: dependencies(target), Alignments: []learn.Alignment{{Links: sure}}}
}

// rulesOf returns the features of each learned rule, by its text.
func rulesOf(pairs []*learn.Pair, o learn.Options, learners, chain string) map[string][]transducer.Feature {
	rules := map[string][]transducer.Feature{}
	learned(pairs, o, learners, chain, func(r *transducer.Rule) {
		text, _, _ := strings.Cut(r.String(), " ; ")
		rules[text] = slices.Clone(r.Features)
	})
	return rules
}

func TestLearnedTables(t *testing.T) {
	after := pairOf("red/A/mod/2 wine/N/root/0", "vin/n/root/0 rouge/a/epi/1", "0-1 1-0")
	before := pairOf("good/A/mod/2 wine/N/root/0", "bon/a/epi/2 vin/n/root/0", "0-0 1-1")
	verb := pairOf("drink/V/root/0 the/D/det/3 wine/N/obj/1", "vinet/n/obj/2 drik/v/root/0", "0-1 2-0")
	rules := rulesOf([]*learn.Pair{after, after, after, before, verb}, options(tree.None), "psdig-ngram", "insert,word")
	for text, want := range map[string]float64{
		`[order] (NP "real" "mod" x0:A "hd" x1:N) -> (NP x1/hd x0/mod)`:                                                       3.25 / 4.5,
		`[order] (NP "real" "mod" x0:* "hd" x1:*) -> (NP x0/mod x1/hd)`:                                                       1.25 / 4.5,
		`[landing] (< "mod" "alone" x0:N x1:A) -> x0/hd x1/mod @cross`:                                                        (3 + 0.5/6) / 4.5,
		`[landing] (> "obj" "alone" x0:* x1:*) -> x0/hd x1/obj @stay`:                                                         (0.5 / 6) / 1.5,
		`[label] (A "mod") -> (a/epi)`:                                                                                        1,
		`[word] (* "the") ->`:                                                                                                 0,
		`[tree] (* "wine" (< "the")) -> (n "vinet")`:                                                                          0,
		`[tree] (* x0:N (< "red")) -> (nP x0/hd (a/epi "rouge"))`:                                                             0,
		`[tree] (* "wine" (< "red" x0:*)) -> (nP (n/hd "vin") (aP/epi x0.0 (a/hd "rouge") x0.1))`:                             0,
		`[tree] (* "drink" (> "wine" x0:* (< "the" x1:*))) -> (vP (nP/obj x0.0 x1.0 (n/hd "vinet") x0.1 x1.1) (v/hd "drik"))`: 0,
	} {
		if features, ok := rules[text]; !ok {
			t.Errorf("no rule %s", text)
		} else if want > 0 && math.Abs(math.Exp(features[0].Value)-want) > 1e-6 {
			t.Errorf("%s: got %v, want the logarithm of %v", text, features[0], want)
		}
	}
}

// The exhaustive learner finds "drink wine" although a word stands between them.
func TestOnlyTheExhaustiveLearnerSkipsWords(t *testing.T) {
	const gapped = `[tree] (* "drink" (> "wine")) -> (vP (v/hd "trink") (n/obj "Wein"))`
	pairs := []*learn.Pair{pairOf("drink/V/root/0 red/A/mod/3 wine/N/obj/1", "trink/v/root/0 roten/a/mod/3 Wein/n/obj/1", "0-0 1-1 2-2")}
	for learner, want := range map[string]bool{"psdig": true, "psdig-ngram": false, "psdig,psdig-ngram": true} {
		if _, got := rulesOf(pairs, options(tree.None), learner, "insert")[gapped]; got != want {
			t.Errorf("%s: found the rule: %v, want %v", learner, got, want)
		}
	}
}

func TestTablesAreTheSameOnAnyThreads(t *testing.T) {
	pairs := slices.Repeat(sample, 30)
	for i, p := range pairs {
		links := p.Alignments[0].Links
		pairs[i] = &learn.Pair{Source: p.Source, Target: p.Target, Alignments: []learn.Alignment{{Links: links, Weight: 1}, {Links: links[1:], Weight: 1 / float64(i+2)}}}
	}
	one, many := options(tree.All), options(tree.All)
	many.Threads = 4
	const learners, chain = "psdig,psdig-ngram,model1", "glue,insert,word,lemma"
	if diff := cmp.Diff(rulesOf(pairs, one, learners, chain), rulesOf(pairs, many, learners, chain)); diff != "" {
		t.Errorf("-one thread +four:\n%s", diff)
	}
}
