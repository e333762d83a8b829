package treebank_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// tabbed turns the single spaces of rows into tabs.
func tabbed(text string) string {
	var out strings.Builder
	for line := range strings.Lines(strings.TrimPrefix(text, "\n")) {
		if !strings.HasPrefix(line, "#") {
			line = strings.ReplaceAll(line, " ", "\t")
		}
		out.WriteString(line)
	}
	return out.String() + "\n"
}

var universalSample = tabbed(`
# newdoc id = d
# sent_id = d-1
# text = Sue's in, Bo too.
# text_de = Sue ist da, Bo auch.
1-2 Sue's _ _ _ _ _ _ _ _
1 Sue Sue PROPN _ Number=Sing 3 nsubj 3:nsubj _
2 's be AUX _ _ 3 cop 3:cop _
3 in in ADV _ _ 0 root 0:root SpaceAfter=No
4 , , PUNCT _ _ 5 punct 5.1:punct _
5 Bo Bo PROPN _ _ 3 conj 5.1:nsubj _
5.1 in in ADV _ _ _ _ 3:conj CopyOf=3
6 too too ADV _ _ 5 orphan 5.1:advmod SpaceAfter=No
7 . . PUNCT _ _ 3 punct 3:punct _
`)

func TestAValidSentenceIsKeptWhole(t *testing.T) {
	sentences := readSound(t, universalSample, "")
	for _, format := range []string{"conllu", "conllu:ud", "conllu:rooted"} {
		sameLines(t, write(t, format, sentences...), universalSample)
	}
	sameLines(t, fmt.Sprint(sentences[0].Tokens()[:2]), "[{0 2 Sue's true} {2 3 in false}]")
	sentences[0].Comments = nil
	sameLines(t, sentences[0].Text(), "Sue's in, Bo too.")
}

func TestDeclaredColumnsAreKept(t *testing.T) {
	sentences := readSound(t, tabbed(`
# global.columns = ID FORM PARSEME:MWE UPOS LEMMA HEAD
1 gives 1:VPC VERB give 0
2 up 1 ADP up 1
`), "")
	sameLines(t, write(t, "conllu", sentences...), tabbed(`
# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC PARSEME:MWE
# sent_id = 1
# text = gives up
1 gives give VERB _ _ 0 root _ _ 1:VPC
2 up up ADP _ _ 1 dep _ _ 1
`))
}

func TestUnparsedSentencesGiveTheirWords(t *testing.T) {
	sameLines(t, write(t, "text", readSound(t, conll("1,a,N,_", "2,b,V,_"), "conllu:words")...), "a b\n")
}

func TestOtherSchemesBecomeUniversal(t *testing.T) {
	sentences := readSound(t, tabbed(`
# sent_id = a b
# text = Dogs don't!
1 Dogs _ NNS _ number=pl|Number=Plur|Case=Nom 2 Sb 9:nsubj _
2-3 don't _ VERB _ _ _ _ _ _
2 do _ VERB _ _ 0 ROOT _ SpaceAfter=No
3 n't _ _ RB _ 2 dobj _ _
4 ! _ Z Z:- _ 0 Aux_K _ _

# sent_id = a b
# text =
`), "")
	universal := write(t, "conllu:ud", sentences...)
	sameLines(t, universal, tabbed(`
# sent_id = a_b
# text = Dogs don't!
1 Dogs _ NOUN NNS Case=Nom|Number=Plur 2 dep:sb _ OrigFeats=number:pl
2-3 don't _ _ _ _ _ _ _ SpaceAfter=No
2 do _ VERB _ _ 0 root _ _
3 n't _ ADV RB _ 2 obj _ _
4 ! _ X Z:- _ 2 dep _ OrigDeprel=Aux_K

# sent_id = a_b-2
# text = _
1 _ _ X _ _ 0 root _ EmptySentence=Yes
`))
	sameLines(t, write(t, "text", readSound(t, universal, "")...), "Dogs do n't !\n\n")
}

func TestEverySentenceHasAnEnhancedGraphIfTheFirstHas(t *testing.T) {
	written := write(t, "conllu:ud", readSound(t, universalSample+conll("1,a,X,0"), "")...)
	sameLines(t, strings.TrimPrefix(written, universalSample), tabbed("# sent_id = 2\n# text = a\n1 a _ X _ _ 0 root 0:root _\n"))
}

// drawCoNLL draws a sentence with crossing arcs, comments, multiword tokens and empty nodes.
func drawCoNLL(t *rapid.T) string {
	text := "# sent_id = s\n# text = as it was\n" + rapid.SampledFrom([]string{"", "# newpar\n", "#a=b\n"}).Draw(t, "comment")
	n := rapid.IntRange(0, 6).Draw(t, "words")
	places := make([]int, n)
	for i := range places {
		places[i] = i + 1
	}
	order, heads := rapid.Permutation(places).Draw(t, "order"), map[int]int{}
	for i := 1; i < n; i++ {
		heads[order[i]] = order[rapid.IntRange(0, i-1).Draw(t, "head")]
	}
	field := rapid.SampledFrom([]string{"a", "#", "10 000", "(", "1-2", "=", "|", "<s>"})
	for id, covered := 1, 0; id <= n; id++ {
		if id > covered && id < n && rapid.Bool().Draw(t, "multiword") {
			covered = id + 1
			text += fmt.Sprintf("%d-%d\t%s\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No\n", id, covered, field.Draw(t, "token"))
		}
		text += fmt.Sprintf("%d\t%s\t%s\tX\t_\t_\t%d\tdep\t_\t_\n", id, field.Draw(t, "form"), field.Draw(t, "lemma"), heads[id])
		if rapid.IntRange(0, 4).Draw(t, "empty") == 0 {
			text += fmt.Sprintf("%d.1\te\t_\t_\t_\t_\t_\t_\t%[1]d:dep\t_\n", id)
		}
	}
	return text + "\n"
}

func TestCoNLLIsWrittenAsItWasRead(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		text := strings.Join(rapid.SliceOfN(rapid.Custom(drawCoNLL), 1, 3).Draw(r, "sentences"), "")
		sentences := readSound(t, text, "")
		if got := write(t, "conllu", sentences...); got != text {
			r.Fatalf("%s\nis written as\n%s", text, got)
		}
		universal := write(t, "conllu:ud", sentences...)
		if again := write(t, "conllu:ud", readSound(t, universal, "")...); again != universal {
			r.Fatalf("%s\nis written as\n%s", universal, again)
		}
	})
}
