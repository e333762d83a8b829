package backoff_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
	"github.com/coppice-mt/coppice/transducer/learn"
)

// sample is English to French, with tags and relations of its own on each side.
// "hot" and "dog" are only ever seen together, and "please" has no link.
var sample = func() (pairs []*learn.Pair) {
	for _, p := range [][3]string{
		{"red/A/mod/2 wine/N/root/0", "vin/nc/racine/0 rouge/adj/epi/1", "0-1 1-0"},
		{"white/A/mod/2 cats:cat/N/root/0", "chats/nc/racine/0 blancs/adj/epi/1", "0-1 1-0"},
		{"cats:cat/N/subj/2 drink/V/root/0 wine/N/obj/2", "chats/nc/suj/2 boivent/v/racine/0 vin/nc/cod/2", "0-0 1-1 2-2"},
		{"drink/V/root/0 white/A/mod/3 wine/N/obj/1 please/I/disc/1", "buvez/v/racine/0 vin/nc/cod/1 blanc/adj/epi/2", "0-0 1-2 2-1"},
		{"hot/A/mod/2 dog/N/root/0", "saucisse/nc/racine/0", "0-0 1-0"},
	} {
		pairs = append(pairs, pairOf(p[0], p[1], p[2]))
	}
	return pairs
}()

func options(how tree.Binarization) learn.Options {
	o := learn.Defaults()
	o.Binarize, o.Threads = how, 1
	return o
}

func defaultChain(learners string) string {
	return strings.Join(backoff.Default(strings.Split(learners, ",")...), ",")
}

func checkStrings(t *testing.T, s *system, input *tree.Forest, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, s.strings(input)); diff != "" {
		t.Errorf("%v, -want +got:\n%s", s.names, diff)
	}
}

func TestGlueKeepsOrSwaps(t *testing.T) {
	model := compileText(`(X "a") -> "A"` + "\n" + `(X "b") -> "B"` + "\n" + `(X "c") -> "C"` + "\n" + `(S x0:X x1:X) -> x0 "of" x1`)
	pair, triple := penn(t, "(S (X a) (X b))"), penn(t, "(S (X a) (X b) (X c))")
	checkStrings(t, newSystem(model, "glue"), pair, "A of B")
	checkStrings(t, newSystem(model, "glue:always"), pair, "A B", "A of B", "B A")
	checkStrings(t, newSystem(model, "glue"), triple, "A B C")
	checkStrings(t, newSystem(model, "glue"), tree.Binarize(triple, tree.Right), "A B C", "A C B", "B C A", "C B A")
	checkStrings(t, newSystem(model, "glue"), penn(t, "(S (X a) (X unseen))"))
}

func TestGlueLendsStates(t *testing.T) {
	model := compileText(`(X "a") -> "noun" @N` + "\n" + `(X "a") -> "verb" @V` + "\n" + `(X "b") -> "adjective" @A` + "\n" + `(S x0:X@N) -> "the" x0`)
	checkStrings(t, newSystem(model, "glue"), penn(t, "(S (X a))"), "the noun")
	checkStrings(t, newSystem(model, "glue"), penn(t, "(S (X b))"), "the adjective")
	soft := newSystem(model, "glue:always")
	for _, d := range soft.best(soft.decode(penn(t, "(S (X a))")), -1) {
		if d.String() == "the verb" && value(d, "relabel") == 1 {
			return
		}
	}
	t.Error("glue:always does not let a verb stand for a noun, at a price")
}

func TestGlueAndDiscontiguousRules(t *testing.T) {
	model := compileText(`(V "refuse") -> "ne" | "pas" @neg` + "\n" + `(V "go") -> "va"` + "\n" + `(N "he") -> "il"` + "\n" +
		`(S x0:N x1:V@other) -> x1.0 x0 x1.1`)
	s := newSystem(model, "glue")
	checkStrings(t, s, penn(t, "(S (N he) (V refuse))"), "ne il pas")
	checkStrings(t, s, penn(t, "(S (V refuse))"), "ne pas")
	checkStrings(t, s, penn(t, "(S (N he) (V go))"), "il va", "va il")
}

func TestRulesOfTheWrongRankArePassedOver(t *testing.T) {
	model := compileText(`[word] (* "a") -> "one" | "two"` + "\n" + `[tree] (* "b" (< "a")) -> "one" | "two"` + "\n" +
		`[order] (XP "real" "dep" x0:X "hd" x1:X) -> x0.0 x1 x0.1`)
	input := dependencies("a/X/dep/2 b/X/root/0").Forest()
	checkStrings(t, newSystem(model, "drop,glue,word,keep"), input, "a b", "b a")
}

func TestChainOrderDecides(t *testing.T) {
	model := compileText(`[word] (* "cats") -> "chats"` + "\n" + `[lemma] (* "cat") -> "chat"`)
	input := dependencies("cats:cat/N/root/0").Forest()
	checkStrings(t, newSystem(model, "word,lemma,keep"), input, "chats")
	checkStrings(t, newSystem(model, "lemma,word,keep"), input, "chat")
	checkStrings(t, newSystem(model, "keep,word"), input, "cats")
	checkStrings(t, newSystem(model, "word,lemma:always,keep:always"), input, "cats", "chat", "chats")
}

func TestSeenWordsAreNotCopied(t *testing.T) {
	for _, learner := range []string{"ghkm", "stsg", "mbot", "em", "gibbs", "psdig", "psdig-ngram"} {
		s := learned(sample, options(tree.Right), learner, defaultChain(learner), nil)
		for word, want := range map[string]string{"wine": "vin", "hot": "saucisse", "dog": "saucisse", "catz:cat": "chats"} {
			form, _, _ := strings.Cut(word, ":")
			if got := s.strings(dependencies(word + "/NEW/root/0").Forest()); !slices.Contains(got, want) || slices.Contains(got, form) {
				t.Errorf("%s: %s gives %q, want %q and no copy", learner, word, got, want)
			}
		}
	}
}

func TestWordsWithoutLinksAreCopiedOnlyIfNothingElseIsSaid(t *testing.T) {
	s := newSystem(compileText(`[word] (* "oh") ->`+"\n"+`[word] (* "please") ->`+"\n"+`[word] (* "wine") -> "vin"`), "word,keep")
	checkStrings(t, s, penn(t, "(S (I oh) (I please))"), "", "", "oh", "oh", "oh please", "please", "please", "please oh")
	checkStrings(t, s, penn(t, "(S (N wine) (I please))"), "vin", "vin") // in order, and swapped
	checkStrings(t, s, penn(t, "(S (N beer) (I please))"), "beer", "beer")
}

func TestLookalikesCompeteWithCopying(t *testing.T) {
	s := newSystem(compileText(`[word] (* "wine") -> "vin"`+"\n"+`[word] (* "1234") -> "mille"`+"\n"+`[word] (* "Rome") -> "Roma"`), "word,lemma,keep")
	for form, want := range map[string][]string{
		"wines": {"vin", "wines"}, "WINE": {"WINE", "vin"}, "rome": {"Roma", "rome"},
		"winemaker": {"winemaker"}, "12345": {"12345"}, "wine": {"vin"},
	} {
		checkStrings(t, s, penn(t, "(N "+form+")"), want...)
	}
}

func TestKeepDropsNoWord(t *testing.T) {
	model := compileText(`[word] (* "b") -> "B"`)
	for _, input := range slices.Concat(
		read(t, "q\nq -> S(a n b c) # 1\nn -> N(d e) # 0.5\nn -> M(D(d) e) # 0.5\n", "rtg"),
		read(t, "a B c d e\n", "text"),
		[]*tree.Forest{dependencies("a/X/root/0 B/X/dep/4 c/X/root/0 d/X/dep/1 e/X/dep/2").Forest()},
	) {
		for _, how := range []tree.Binarization{tree.None, tree.Left, tree.All} {
			all := newSystem(model, "keep").strings(tree.Binarize(input, how))
			for _, text := range all {
				if words := slices.Sorted(strings.FieldsSeq(text)); strings.Join(words, " ") != "B a c d e" {
					t.Fatalf("binarised %s: got %q, want each word once", how, text)
				}
			}
			if len(all) == 0 {
				t.Fatalf("binarised %s: no translation", how)
			}
		}
	}
}

// unseen has a noun with two adjectives, an unknown word and a verb with three
// dependents, none of which the sample has.
const unseen = "Tom/N/subj/2 drink/V/root/0 red/A/mod/5 white/A/mod/5 wine/N/obj/2 please/I/disc/2"

func TestOrderAndLabelsAreLearned(t *testing.T) {
	s := learned(sample, options(tree.Head), "stsg", "word,keep", nil)
	best := s.best(s.decode(dependencies("white/A/mod/2 Tom/N/root/0").Forest()), 1)[0]
	if got := best.Tree().Dependencies(); len(got) != 2 || got[1].Tag != "adj" || got[1].Relation != "epi" || got[1].Head != 0 {
		t.Errorf("got %+v, want an adjective with a French relation after its noun", got)
	}
}

func TestOutputIsADependencyTree(t *testing.T) {
	for _, chain := range []string{"drop,word,keep", "glue:always,word:always,lemma,keep", "insert:always,word,keep"} {
		for _, how := range []tree.Binarization{tree.None, tree.Left, tree.Right, tree.Head, tree.All} {
			s := learned(sample, options(how), "stsg", chain, nil)
			list := s.best(s.decode(tree.Binarize(dependencies(unseen).Forest(), how)), 200)
			if len(list) == 0 {
				t.Fatalf("%s, binarised %s: no translation", chain, how)
			}
			for _, d := range list {
				if problem := checkTree(d.Tree()); problem != "" {
					t.Fatalf("%s, binarised %s: %s in %+v", chain, how, problem, d.Tree().Dependencies())
				}
			}
		}
	}
}

func checkTree(t *tree.Tree) (problem string) {
	for stack := []*tree.Tree{t}; len(stack) > 0; stack = append(stack[1:], stack[0].Children...) {
		if stack[0].Added || strings.HasSuffix(stack[0].Label, "'") {
			return "an added node"
		}
	}
	words := t.Dependencies()
	for _, w := range words {
		verb := strings.HasPrefix(w.Word.Label, "b") && !strings.HasPrefix(w.Word.Label, "bl")
		switch {
		case verb != (w.Head < 0):
			return "a root other than the verb"
		case w.Relation == "dep" || w.Relation == tree.HeadRole:
			return "a word without a relation"
		case w.Tag == "adj" && words[w.Head].Word.Label != "vin":
			return "an adjective away from its noun"
		}
	}
	return ""
}

const egretForest = `sentence 1 :
red wine drink
A[0,0] => red ||| -0.5
N[1,1] => wine ||| -0.25
V[2,2] => drink ||| -0.125
N[2,2] => drink ||| -1
NP[0,1] => A[0,0] N[1,1] ||| 0
NP[1,2] => N[1,1] N[2,2] ||| 0
S[0,2] => NP[0,1] V[2,2] ||| -0.1
S[0,2] => A[0,0] NP[1,2] ||| -2
S[0,2] => A[0,0] N[1,1] V[2,2] ||| -3

`

func TestParseScoresAreThoseOfTheInput(t *testing.T) {
	input := read(t, egretForest, "egret")[0]
	var parses []float64
	for e, end := input.Graph().Edges(input.Root()); e < end; e++ {
		parses = append(parses, input.Score(e))
	}
	for _, chain := range []string{"keep", "glue:always,word:always", "drop:always,word", "insert:always,word"} {
		s := learned(sample, options(tree.All), "ghkm", chain, nil)
		list := s.best(s.decode(tree.Binarize(input, tree.All)), -1)
		for _, d := range list {
			if !slices.ContainsFunc(parses, func(p float64) bool { return p-1e-9 < value(d, "parse") && value(d, "parse") < p+1e-9 }) {
				t.Fatalf("%s: %q has parse score %v, want one of %v", chain, d, value(d, "parse"), parses)
			}
		}
		if len(list) == 0 {
			t.Errorf("%s: no translation", chain)
		}
	}
}

// A forest made before the targets were reworded, and the features changed, gives
// what a new one gives.
func TestOldForestsAnswerForNewTargets(t *testing.T) {
	reword := func(r *transducer.Rule) {
		for _, component := range r.Target {
			for i := range component {
				if it := &component[i]; it.Kind == transducer.Word || it.Kind == transducer.Node {
					it.Label = "new-" + it.Label
				}
			}
		}
		for i := range r.Features {
			r.Features[i].Value *= 2
		}
	}
	type answer struct {
		Score    float64
		Features []transducer.Value
		Tree     *tree.Tree
	}
	answers := func(list []*transducer.Translation) (all []answer) {
		for _, d := range list {
			all = append(all, answer{d.Score, d.Features, d.Tree()})
		}
		return all
	}
	input := tree.Binarize(dependencies(unseen+" catz:cat/N/obj/2 wines/N/obj/2").Forest(), tree.Head)
	for _, chain := range []string{"drop,word,lemma,keep", "glue:always,insert:always,drop:always,word:always,lemma,keep"} {
		before, after := learned(sample, options(tree.Head), "mbot", chain, nil), learned(sample, options(tree.Head), "mbot", chain, reword)
		if before.model.Fingerprint() != after.model.Fingerprint() {
			t.Fatal("rewording changed the source model")
		}
		old := after.best(before.decode(input), 50)
		if diff := cmp.Diff(answers(after.best(after.decode(input), 50)), answers(old)); diff != "" {
			t.Errorf("%s, -fresh +old:\n%s", chain, diff)
		}
		if len(old) == 0 || !strings.Contains(old[0].String(), "new-vin") {
			t.Errorf("%s: got %v, want reworded translations", chain, old)
		}
	}
}

func TestUnneeded(t *testing.T) {
	s := learned(sample, options(tree.Right), "ghkm", defaultChain("ghkm"), nil)
	if !backoff.Unneeded(s.decode(sample[0].Source)) {
		t.Error("a training sentence needs back-off")
	}
	if backoff.Unneeded(s.decode(dependencies("red/A/mod/2 Tom/N/root/0").Forest())) || backoff.Unneeded(s.decode(new(tree.Forest))) {
		t.Error("an unknown word, or no sentence, needs no back-off")
	}
}

func TestEveryStepWeighsItsFeatures(t *testing.T) {
	for _, name := range backoff.Names() {
		for _, feature := range must.Get(backoff.Chain(name))[0].Features() {
			if _, ok := backoff.Weights([]string{name + ":always"})[feature]; !ok {
				t.Errorf("%s has no starting weight for %s", name, feature)
			}
		}
	}
	if _, err := backoff.Chain("glue:sometimes"); err == nil || !strings.Contains(err.Error(), "glue, insert") {
		t.Errorf("got %v, want an error that lists the steps", err)
	}
}
