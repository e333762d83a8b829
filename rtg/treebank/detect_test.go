package treebank_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/rtg/treebank"
)

// slowPipe gives one line at a time, so nothing beyond it has ever arrived.
type slowPipe struct{ rest string }

func (p *slowPipe) Read(into []byte) (int, error) {
	if p.rest == "" {
		return 0, io.EOF
	}
	line, _, _ := strings.Cut(p.rest, "\n")
	n := copy(into, p.rest[:min(len(line)+1, len(p.rest))])
	p.rest = p.rest[n:]
	return n, nil
}

// outcome returns the words of each sentence, and all messages.
func outcome(in io.Reader, format string) (sentences, messages string) {
	var lines, said []string
	r, err := treebank.NewReader(in, "in", format)
	if err != nil {
		return "", err.Error()
	}
	r.OnWarning(func(warning error) { said = append(said, warning.Error()) })
	for s, err := range r.Sentences() {
		if err != nil {
			said = append(said, err.Error())
			break
		}
		if lines = append(lines, strings.Join(s.Words(), " ")); s.Err != nil {
			said = append(said, s.Err.Error())
		}
	}
	return strings.Join(lines, "/"), strings.Join(said, "\n")
}

// In each case, said is the start of the only message, or "" if there is none.
var guessCases = []struct{ name, text, want, said string }{
	{"bars in text", "yes|no on|off\nopen the file\nsave it\n", "yes|no on|off/open the file/save it", ""},
	{"bracket in text", "(no description)\nsize (bytes)\nopen it\n", "(no description)/size (bytes)/open it", ""},
	{"brackets in text", "(see (a) below)\nopen it\nsave it\n", "(see (a) below)/open it/save it", ""},
	{"calls in text", "print(x)\nfile(s)\n", "print(x)/file(s)", ""},
	{"numbered text", "1 (a) the first (b)\n2 (c) the next (d)\n", "1 (a) the first (b)/2 (c) the next (d)", ""},
	{"small label", "(no description)\n", "description", `in:1: read "(no description)" as a tree`},
	{"flat trees", "(S a b)\n(S c)\n", "a b/c", ""},
	{"factored", "the|the|DET cat|cat|NOUN\n", "the cat", ""},
	{"tags for lemmas", "the|DT cat|NN\n", "the cat", `in:1: the second factor of "the|DT" is read as a lemma`},
	{"Tiburon", "% trees\nS(NP(a) b)\nS(c)\n", "a b/c", ""},
	{"grammar", "S\nS -> A(a b)\n", "a b", ""},

	{"numbered", "1\t(S (N a))\n2\t(())\n\n3\t(S (N c))\n", "a//c", ""},
	{"numbered with bars", "0 ||| (S (N a))\n1 ||| (S (N b))\n", "a/b", ""},
	{"numbered with IDs", "wsj_1.1 (S (N a))\nwsj_1.2 (S (N b))\n", "a/b", ""},
	{"number skipped", "1. (S (N a))\n3. (S (N b))\n", "a/b", "in:2: found tree 3 after tree 1"},
	{"best parses", "1\t(S (N a))\n1\t(S (V a))\n", "a", "in:2: found a second tree with the number 1"},
	{"scored", "-12.5\t( (S (N a)))\n-1e-3\t( (S (N b)))\n", "", "in:1: found a score or another field"},
	{"text and tree", "a b\t(S (N a) (V b))\n", "", "in:1: found a score or another field"},

	{"SGML", "<refset setid=x>\n<DOC docid=\"d\">\n<p><seg id=1> a &amp; b </seg><seg id=2/>\n<seg id=\"3\">c\nd</SEG>\n</doc>\n", "a & b//c d", ""},
	{"XML test set", "<?xml version=\"1.0\"?>\n<mteval>\n<tstset>\n<doc docid='d'><seg id='1'>a</seg></doc>\n", "a", ""},
	{"two references", "<refset>\n<doc docid=d><seg>a</seg></doc>\n<doc docid=d><seg>b</seg></doc>\n", "a", `in:3: found the document "d" again`},
	{"open segment", "<seg id=1>a\n<seg id=2>b</seg>\n", "", "in:1: found a <seg> that does not end"},
	{"other XML", "<tmx version=\"1.4\">\n</tmx>\n", "", "in:1: found <tmx>, want <treex_document>"},

	{"tagged", "the/DT cat/NN ./.\n", "the/DT cat/NN ./.", "in:1: found what looks like words with tags"},
	{"columns", "a b\tc d\ne\tf\n", "a b c d/e f", "in:1: found what looks like columns"},
	{"a stray tab", "a b\tc d\ne f\n", "a b c d/e f", ""},
	{"both languages", "a ||| b\n", "a ||| b", "in:1: found what looks like fields"},
	{"chunks", "EU NNP B-ORG\nsays VBZ O\n", "EU NNP B-ORG/says VBZ O", "in:1: found what looks like one word a line"},
	{"rows with spaces", "1 a _ N _ _ 0 root\n", "1 a _ N _ _ 0 root", "in:1: found what looks like a row of CoNLL"},
	{"JSON", `{"en": "a"}`, `{"en": "a"}`, "in:1: found what looks like JSON"},
	{"typed dependencies", "nsubj(falls-2, rain-1)\n", "nsubj(falls-2, rain-1)", "in:1: found what looks like Stanford's typed"},
	{"sentence marks", "<s> a <s> b </s>\n<s> </s>\n<s> c\n", "a <s> b//<s> c", "in:1: the marks <s> and </s>"},
	{"lone byte order mark", "a\n\uFEFF b\n", "a/b", "in:2: a byte order mark"},

	{"first tree open", "(ROOT (S (N a))\n(S (N b))\n(S (N c))\n", "/b/c", "in:1: found the end of the tree"},
	{"first tree cut short", "(ROOT (S (N a\n(S (N b))\n(NP (N c))\n", "/b/c", "in:1: found the end of the tree"},
	{"late flush tree", "(ROOT (N a))\n(ROOT\n(S (N b)\n(V c)))\n(ROOT (N d))\n", "a/b c/d", ""},
	{"late flush tree without root", "(S (N a))\n(S (N b)\n(VP (V c)))\n(S (N d))\n", "a/b c/d", ""},
	{"late indented tree", "(S (N a))\n(S\n  (N b))\n\n(S (N c))\n", "a/b/c", ""},
	{"bare trees after flush ones", "(ROOT\n(N a))\n(S (N b))\n(S (N c)\n(S (N d))\n", "a/b//d", "in:4: found the end of the tree"},

	{"comment inside", conll("1,a,N,0", "# why", "2,b,N,1", "", "1,c,N,0", "# so", "", "1,d,N,0"), "a b/c/d", ""},
	{"empty sentence", conll("1,a,N,0", "", "# sent_id = 2", "", "1,b,N,0"), "a//b", ""},
	{"failed sentence", conll("# text = a", "", "1,b,N,0", "", "# text = c", "", "1,c,N,0"), "/b/c", ""},
	{"text of two lines", conll("# text = a", "", "b", "1,a,N,0", "2,b,N,1", "", "1,c,N,0"), "a b/c", ""},
	{"blank line inside", conll("1,a,N,2", "", "2,b,N,0", "", "1,c,N,0"), "a b/c", ""},
	{"line breaks as a token", conll("1,a,N,0", "2\t", "", "\t", "", "\tSPACE\t_\t_\t1\tdep\t_\t_", "3,b,N,1", "", "1,c,N,0"), "/c", "in:2: found a FORM that is empty"},
	{"CoNLL 2009", "1\ta\t_\ta\t_\tN\t_\t_\t_\t0\t_\tROOT\t_\t_\n", "a", ""},
	{"CoreNLP", "1\ta\ta\tNN\tO\t0\tROOT\n", "a", ""},
	{"nine columns", "1\ta\ta\tN\tNN|Sg\t0\troot\t_\t_\n", "", "in:1: found 9 fields"},
	{"declared columns", "# global.columns = ID HEAD FORM\n1\t0\ta\n\n1\t0\n", "a/", "in:4: found 2 fields"},
	{"no forms", "# global.columns = ID HEAD\n1\t0\n", "", "in:1: found the columns"},
}

func checkOutcome(t *testing.T, in io.Reader, want, wantSaid string) {
	t.Helper()
	got, said := outcome(in, "")
	if got != want || !strings.HasPrefix(said, wantSaid) || strings.Contains(said, "\n") || wantSaid == "" && said != "" {
		t.Errorf("from %T: got %.200q and the message %q, want %.200q and %q", in, got, said, want, wantSaid)
	}
}

func TestGuessesAreTheSameInAFileAndOnASlowPipe(t *testing.T) {
	for _, c := range guessCases {
		t.Run(c.name, func(t *testing.T) {
			checkOutcome(t, strings.NewReader(c.text), c.want, c.said)
			checkOutcome(t, &slowPipe{c.text}, c.want, c.said)
		})
	}
}

func TestEvidenceBeyondTheSample(t *testing.T) {
	const n = 5000
	for _, c := range []struct{ start, startWords, end, endWords, said string }{
		{"rain falls\n", "rain falls/", "(S (N a) (V b))\n", "(S (N a) (V b))", "a bracketed tree"},
		{"rain falls\n", "rain falls/", "1\ta\t_\tN\t_\t_\t0\troot\t_\t_\n", "1 a _ N _ _ 0 root _ _", "a row of CoNLL"},
		{"rain falls\n", "rain falls/", strings.Repeat("a|N b|V\n", 3), "a|N b|V/a|N b|V/a|N b|V", "factored text"},
		{"(ROOT (N rain))\n", "rain/", "(ROOT\n(S (N a)\n(V b)))\n", "a b", ""},
		{"(S (N rain))\n\n", "rain/", "(S\n  (N a))\n", "a", ""},
	} {
		if c.said != "" {
			c.said = fmt.Sprintf("in:%d: found what looks like %s", n+1, c.said)
		}
		checkOutcome(t, strings.NewReader(strings.Repeat(c.start, n)+c.end), strings.Repeat(c.startWords, n)+c.endWords, c.said)
	}
}

// What a sender has been answered cannot be taken back, but it can be told.
func TestEvidenceThatComesTooLateOnAPipe(t *testing.T) {
	checkOutcome(t, &slowPipe{"my trees\n(S (N a))\n"}, "my trees/(S (N a))", "in:2: found what looks like a bracketed tree")
	checkOutcome(t, &slowPipe{"(S (N a))\n\n(S\n (N b))\n"}, "a//b", "in:3: found a tree of several lines")
	checkOutcome(t, &slowPipe{conll("1,a,N,0", "", "2,b,N,1")}, "a", "in:3: found the rest of a sentence")
}

func TestANamedFormatIsNotDoubted(t *testing.T) {
	if got, said := outcome(strings.NewReader("(S (N a))\n"), "text"); got != "(S (N a))" || said != "" {
		t.Errorf("got %q and the message %q", got, said)
	}
}
