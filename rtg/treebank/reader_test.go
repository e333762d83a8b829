package treebank_test

import (
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// conll makes CoNLL-U of lines that give only ID, FORM, UPOS and HEAD.
func conll(lines ...string) string {
	var out strings.Builder
	for _, line := range lines {
		if f := strings.Split(line, ","); len(f) == 4 {
			line = strings.Join([]string{f[0], f[1], "_", f[2], "_", "_", f[3], "_", "_", "_"}, "\t")
		}
		out.WriteString(line + "\n")
	}
	return out.String()
}

const egretSample = `sentence 1 :
rain fell
N[0,0] => rain ||| -3
V[0,0] => rain ||| -1
ROOT[0,1] => V[0,0] V[1,1]  ||| -2
V[1,1] => fell ||| 0
ROOT[0,1] => NP^g[0,0] V[1,1]  ||| -1
NP^g[0,0] => N[0,0]  ||| -0.5
FRAG[0,1] => N[0,0] V[1,1]  ||| -9

sentence 2 :
no parse


`

const grammarSample = `q
q -> S(n "fell") # 0.8
n -> NP(rain) # 0.25
n -> m # 0.5
m -> "snow" # 0.75
m -> A(dead)
dead -> B(dead)
`

const treexSample = `<?xml version="1.0" encoding="UTF-8"?>
<treex_document><bundles id="s1"><zones>
<zone language="cs"><trees>
<a_tree><children id="c1"><form>Prší</form><tag>VB-S---3P-AA---</tag><ord>1</ord><afun>Pred</afun>
  <alignment><counterpart.rf>e2</counterpart.rf><type>int.gdfa</type></alignment></children></a_tree>
<t_tree><children><t_lemma>pršet</t_lemma><formeme>v:fin</formeme><functor>PRED</functor><ord>1</ord>
  <gram><tense>sim</tense><sempos>v</sempos></gram></children></t_tree></trees></zone>
<zone language="en" selector="src"><trees><a_tree><children>
<LM id="e3"><form>&amp;</form><tag>CC</tag><ord>3</ord></LM>
<LM id="e2"><children><form>It</form><tag>PRP</tag><ord>1</ord></children><form>rains</form><tag>VBZ</tag><ord>2</ord></LM>
</children></a_tree></trees></zone>
</zones></bundles></treex_document>
`

// In want, a sentence is its best tree or the start of its error.
var readerCases = []struct {
	name, format, text string
	want               []string
}{
	{"labels", "", "( (S-TPC=2 ('' '') (-LRB- -lrb-) (NP' (A-B 1\\/2) x0) (NP-SBJ-1 (-NONE- *T*-1))))",
		[]string{"(ROOT (S ('' '') (-LRB- -LRB-) (NP' (A-B 1/2) x0)))"}},
	{"full labels", "penn:full", "(NP-SBJ (N a))", []string{"(NP-SBJ (N a))"}},
	{"no parse", "", "(())\n\n()\n(ROOT)\nSENTENCE_SKIPPED_OR_UNPARSABLE\n(N a)", []string{"(())", "(())", "(())", "(())", "(())", "(N a)"}},
	{"two on a line", "", "(S (N a)) (S (N b))\n(S (N c)) (V d)", []string{"(S (N a))", "(S (N b))", `in:2: found "(V d)" after`}},
	{"wrapped", "", "\n(S (N a))\n\n(S\n  (N b))\n\n", []string{"(S (N a))", "(S (N b))"}},
	{"wrapped without indent", "", "(S\n(N a)\n(V b))\n\n(S\n(N c))\n", []string{"(S (N a) (V b))", "(S (N c))"}},
	{"missing, then surplus", "", "(S (N a)\n(S (N b))\n(S (N c)))", []string{"in:1: found the end", "(S (N b))", "in:3: found a surplus"}},
	{"missing, then indented", "", "(ROOT (N a)\n (ROOT (N b))\n\n", []string{"in:1: found the end", "(ROOT (N b))", "(())"}},
	{"a title", "", "my trees\n(S (N a))\n(S (N b))", []string{`in:1: found "my trees"`, "(S (N a))", "(S (N b))"}},
	{"bare bracket", "", "(S (P () (N a))\n(S (N b))", []string{`in:1: found "()"`, "(S (N b))"}},
	{"text", "", "( a\u3000b |||\n\nx0", []string{"(ROOT (XP (X -LRB-) (XP (X a\u3000b) (X |||))))", "(())", "(ROOT (X x0))"}},
	{"text in brackets", "", "( a )\nb", []string{"(ROOT (XP (X -LRB-) (XP (X a) (X -RRB-))))", "(ROOT (X b))"}},
	{"tree or text", "", "( loud applause )", []string{"in:1: found brackets that may be"}},
	{"neither", "", "(applause)", []string{`in:1: found "(applause)"`}},
	{"factored", "", "a&#124;b|c|N d|_|V", []string{"(ROOT (NP (N a|b) (V d)))"}},
	{"named factors", "factored:lemma,tag", "a|N\nb", []string{"(ROOT (N a))", "in:2: found 1 factors"}},
	{"conllu", "", conll("# newdoc", "", "1-2,ab,_,_", "1,10 000,N,2", "1.1,e,_,_", "2,(,_,0", "3,c,(,0", "", "# text =", "", "# text = a", "1\ta\t_\t_\tNN\t_\t0\tROOT"),
		[]string{"(ROOT (XP (N 10\u00a0000) (X -LRB-)) (-LRB- c))", "(())", "(ROOT (NN a))"}},
	{"conllu faults", "", conll("1,a,N,2", "2,b,N,1", "", "1,a,N,0", "2,b,N,7", "", "1,a,N,0", "3,b,N,1", "", "1,a,N,_", "", "1\ta", "", "1,z,N,0"),
		[]string{"in:1: found a cycle", "in:5: found HEAD 7", `in:8: found ID "3"`, `in:10: found HEAD "_"`, "in:12: found 2 fields", "(ROOT (N z))"}},
	{"conllu blank lines", "", conll("1,a,N,0", "", "2,b,N,1", "1,c,N,0", "# sent_id = 3", "1,d,N,0"),
		[]string{"(ROOT (NP (N a) (N b)))", "(ROOT (N c))", "(ROOT (N d))"}},
	{"egret", "", egretSample, []string{"(ROOT (NP (N rain)) (V fell))", "(())"}},
	{"egret faults", "", "sentence :\na\nA[0,0] => B[0,0] ||| 0\nB[0,0] => A[0,0] ||| 0\nsentence :\na b\nA[0,0] => a ||| 0\n\n" +
		"sentence :\na\nA[0,0] => B[0,0] ||| 0\n\nsentence :\na\nA[0,0] => a ||| x\n\nsentence :\n|||\nA[0,0] => ||| ||| 0",
		[]string{"in:3: found a cycle", "in:5: found no node over all 2", `in:11: found node "B[0,0]"`, `in:15: found score "x"`, "(A |||)"}},
	{"grammars", "", grammarSample + "q\nr\nr -> A(r)\nr -> a\nq\nq -> A(\nq\nq -> A(a) # 0.1\nq -> B(w w)\nw -> b",
		[]string{"(S snow fell)", "(())", "in:9: found a cycle through state r", "in:13: found the end", "(B b b)"}},
	{"treex", "treex:en", treexSample, []string{"(ROOT (VBZP (PRP It) (VBZ rains)) (CC &))"}},
	{"treex zone", "", treexSample, []string{"in:12: found the zones cs, en_src"}},
	{"treex layer", "treex:en:t", treexSample, []string{"in:2: found no t_tree"}},
	{"long", "", strings.Repeat("a ", 10001) + "\nb", []string{"in:1: found a sentence of more than 10000 words", "(ROOT (X b))"}},
	{"deep", "", strings.Repeat("(A ", 20001) + "a" + strings.Repeat(")", 20001), []string{"in:1: found a tree nested more than"}},
	{"doubling grammar", "", doubling(60), []string{"in:1: found a sentence of more than"}},
}

// doubling returns a small grammar whose one tree has 2^n words.
func doubling(n int) string {
	text := "q0\n"
	for i := range n {
		text += fmt.Sprintf("q%d -> A(q%d q%[2]d)\n", i, i+1)
	}
	return text
}

func TestReader(t *testing.T) {
	for _, c := range readerCases {
		t.Run(c.name, func(t *testing.T) {
			sentences, err := read(c.text, c.format)
			if err != nil {
				sentences = append(sentences, treebank.Sentence{Err: err})
			}
			var got []string
			for i, s := range sentences {
				line := strings.TrimSpace(write(t, "penn", s))
				if s.Err != nil {
					if line = s.Err.Error(); i < len(c.want) && strings.HasPrefix(line, c.want[i]) {
						line = c.want[i]
					}
				}
				got = append(got, line)
			}
			sameLines(t, strings.Join(got, "\n"), strings.Join(c.want, "\n"))
		})
	}
}

// Whichever bracket is lost or doubled, in whatever layout, the damage must
// stay within its sentence.
func TestOneBadBracketSpoilsOneSentence(t *testing.T) {
	for name, layout := range map[string]string{
		"lines":            "(S (NP (N %s)) (VP (V fell)))\n",
		"lines with roots": "( (S (NP (N %s)) (VP (V fell))) )\n",
		"stanford":         "(ROOT\n  (S\n    (NP (N %s))\n    (VP (V fell))))\n\n",
		"treebank":         "( (S\n    (NP (N %s) )\n    (VP (V fell) )))\n",
		"bare":             "(S (NP (N %s))\n   (VP (V fell)))\n",
		"closing alone":    "(S\n\t(NP (N %s))\n\t(VP (V fell))\n)\n",
		"flush":            "(ROOT\n(S\n(NP (N %s))\n(VP (V fell))))\n",
	} {
		for bad := range 3 {
			trees := []string{fmt.Sprintf(layout, "a"), fmt.Sprintf(layout, "b"), fmt.Sprintf(layout, "c")}
			sound := trees[bad]
			for i, c := range sound {
				for _, with := range []string{"", string(c) + string(c)} {
					if c != '(' && c != ')' {
						continue
					}
					trees[bad] = sound[:i] + with + sound[i+1:]
					sentences, err := read(strings.Join(trees, ""), "")
					must.Succeed(t, err)
					want := []string{"a fell\n", "b fell\n", "c fell\n"}
					want[bad] = "\n"
					if got := write(t, "text", sentences...); got != strings.Join(want, "") || sentences[bad].Err == nil {
						t.Errorf("%s: with tree %d as %q, got %q", name, bad, trees[bad], got)
					}
				}
			}
		}
	}
}

func TestEgretScoresAreConditionalOnTheHead(t *testing.T) {
	f := readSound(t, egretSample, "")[0].Forest
	g := f.Graph()
	if g.NumNodes() != 7 {
		t.Errorf("got %d nodes, want 7 without the unreachable one", g.NumNodes())
	}
	first, _ := g.Edges(f.Root())
	for e := range rtg.EdgeID(g.NumEdges()) {
		want := map[rtg.EdgeID]float64{first: -math.Log(1 + math.E), first + 1: 1 - math.Log(1+math.E)}[e]
		if math.Abs(f.Score(e)-want) > 1e-12 {
			t.Errorf("edge %d scores %v, want %v", e, f.Score(e), want)
		}
	}
}

func TestGrammarWeightsBecomeEdgeScores(t *testing.T) {
	sameLines(t, write(t, "rtg", readSound(t, grammarSample, "")...),
		"% TYPE RTG\nq0\nq0 -> S(\"snow\" \"fell\") # 0.3\nq0 -> S(q2 \"fell\") # 0.8\nq2 -> NP(\"rain\") # 0.25\n")
}

func TestTreexFactorsAndLinks(t *testing.T) {
	sameLines(t, write(t, "conllu", readSound(t, treexSample, "treex:cs:t")...),
		"# sent_id = s1\n# text = pršet\n1\tpršet\tpršet\tv\tv:fin\tsempos=v|tense=sim\t0\tPRED\t_\t_\n\n")
	sameLines(t, fmt.Sprint(readSound(t, treexSample, "treex:cs")[0].Links), "[{0 1 en_src [int gdfa]}]")
	sameLines(t, fmt.Sprint(readSound(t, treexSample, "treex:en")[0].Links), "[{1 0 cs [int gdfa]}]")
}

// dialogue gives one sentence, and fails the test if asked for more before that
// sentence has been answered.
type dialogue struct {
	t        *testing.T
	sentence string
}

func (d *dialogue) Read(p []byte) (int, error) {
	if d.sentence == "" {
		d.t.Error("the reader waits for more than its sentence")
		return 0, io.EOF
	}
	n := copy(p, d.sentence)
	d.sentence = d.sentence[n:]
	return n, nil
}

func TestAnswersOnAPipeWithoutWaiting(t *testing.T) {
	for _, sentence := range []string{"a\n", "(S (N a))\n", "(S\n (N a))\n", conll("# c", "1,a,N,0", ""), "sentence :\na\nN[0,0] => a ||| 0\n\n"} {
		r, err := treebank.NewReader(&dialogue{t, sentence}, "pipe", "")
		must.Succeed(t, err)
		for s, err := range r.Sentences() {
			must.Succeed(t, err)
			sameLines(t, strings.Join(s.Words(), " "), "a")
			break
		}
	}
}

func TestChunkWordsAreThoseOfTheSentence(t *testing.T) {
	for _, c := range readerCases {
		r, err := treebank.NewReader(strings.NewReader(c.text), "in", c.format)
		if err != nil {
			continue
		}
		for chunk, err := range r.Chunks() {
			if err == nil {
				s := chunk.Parse()
				sameLines(t, fmt.Sprint(chunk.Words()), fmt.Sprint(s.Words(), s.Err))
			}
		}
	}
}
