package casing

import (
	"iter"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/tree"
)

func TestLower(t *testing.T) {
	for word, want := range map[string]string{
		"": "", "Paris": "paris", "İyi": "iyi", "Irmak": "irmak", "ışık": "ışık", "ŽLUŤ": "žluť",
		"ΟΔΟΣ": "οδος", "ΣΑΣ": "σας", "Straße": "straße", "ǅep": "ǆep", "東京": "東京", "J\u030c": "ǰ", "A\xff": "a\xff",
		strings.Repeat("ΟΔΟΣ ", 200): strings.Repeat("οδος ", 200),
	} {
		if got := Lower(word); got != want {
			t.Errorf("Lower(%q) = %q, want %q", word, got, want)
		}
	}
}

// parse reads words as "form", "form/TAG", with a final "+" for no space after.
func parse(line string) (s Sentence) {
	for word := range strings.FieldsSeq(line) {
		word, glued := strings.CutSuffix(word, "+")
		word, tag, _ := strings.Cut(word, "/")
		s.Words, s.Tags, s.Glued = append(s.Words, word), append(s.Tags, tag), append(s.Glued, glued)
	}
	return s
}

func stream(sentences []Sentence) iter.Seq2[Sentence, error] {
	return func(yield func(Sentence, error) bool) {
		for _, sentence := range sentences {
			if !yield(sentence, nil) {
				return
			}
		}
	}
}

func learn(tb testing.TB, lines ...string) *Model {
	var sentences []Sentence
	for _, line := range lines {
		sentences = append(sentences, parse(line))
	}
	m, err := Learn(stream(sentences))
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func english(tb testing.TB) *Model {
	return learn(tb,
		"The ferry may/AUX leave for New York in May/PROPN .",
		"You may/AUX see the new ferry in Oslo/PROPN .",
		"It is far from New York .",
		"We like the new iPad and the new pier .",
		"THE FERRY IS NEW",
	)
}

func TestTruecase(t *testing.T) {
	turkish := learn(t, "Bu ışık iyi")
	for _, c := range []struct {
		m          *Model
		text, want string
	}{
		{english(t), `" The ferry left in May . The end`, `" the ferry left in May . the end`},
		{english(t), "Oslo is far", "Oslo is far"},
		{english(t), "Bergen is far", "Bergen is far"},
		{english(t), "SEE THE FERRY IN OSLO", "see the ferry in Oslo"},
		{turkish, "Işık . İyi", "ışık . iyi"},
	} {
		if got := strings.Join(c.m.Truecase(strings.Fields(c.text)), " "); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestRecase(t *testing.T) {
	for _, c := range []struct {
		m                  *Model
		text, source, want string
	}{
		{english(t), "the new ferry left new york . ( see oslo )", "", "The new ferry left New York . ( See Oslo )"},
		{english(t), "it may/AUX be may/PROPN", "", "It may be May"},
		{english(t), "ipad for bergen/PROPN", "", "iPad for Bergen"},
		{english(t), "ask mcleod/PROPN the way", "The McLeod", "Ask McLeod the way"},
		{english(t), "12 ferries", "", "12 ferries"},
		{learn(t, "show me Oslo"), "list oslo", "", "list Oslo"},
		{learn(t, "Bu ışık iyi"), "iyi . ışık", "", "İyi . Işık"},
		{&Model{}, "", "", ""},
	} {
		if got := strings.Join(c.m.Recase(parse(c.text), strings.Fields(c.source)), " "); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestDetokenize(t *testing.T) {
	for text, want := range map[string]string{
		"":                                   "",
		"I do n't know -LRB- yet -RRB- ...":  "I don't know (yet)...",
		"`` It 's $ 5 , '' she said .":       `"It's $5," she said.`,
		`a " b " and " c " ?`:                `a "b" and "c"?`,
		"the boys ' and girls ' toys":        "the boys' and girls' toys",
		"he says ' no ' to 5 % of x @-@ ray": "he says 'no' to 5% of x-ray",
		"„ Ja “ , » nej «":                   "„Ja“, »nej«",
		"¿ l' eau ?":                         "¿l'eau?",
		"私 は CD を 3 枚 買っ た 。":                "私はCDを3枚買った。",
		"the word 東京 is short":               "the word 東京 is short",
		"나는 학생 이다":                           "나는 학생 이다",
		"x0 ||| <s> @":                       "x0 ||| <s> @",
	} {
		if got := new(Model).Detokenize(strings.Fields(text)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestLearnedSpacing(t *testing.T) {
	french := learn(t, "est+ -+ il là ?", "peut+ -+ on voir ?", "oui+ , non+ .")
	if got, want := french.Detokenize(strings.Fields("va - t , bien ?")), "va-t, bien ?"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := english(t).Detokenize([]string{"yes", "."}), "yes."; got != want {
		t.Errorf("a corpus without spacing gave %q, want %q", got, want)
	}
}

func TestFromTree(t *testing.T) {
	word := tree.NewWord("b")
	word.Factors = word.Factors.With(tree.Tag, "NOUN").With(tree.Misc, "X=1|SpaceAfter=No")
	s := FromTree(tree.NewNode("S", tree.NewNode("DT", tree.NewWord("a")), tree.NewNode("NN", word), tree.NewWord("c")))
	if !slices.Equal(s.Words, []string{"a", "b", "c"}) || !slices.Equal(s.Tags, []string{"DT", "NOUN", ""}) || !slices.Equal(s.Glued, []bool{false, true, false}) {
		t.Errorf("got %+v", s)
	}
}

func reread(text string) (*Model, error) {
	in, err := textio.NewReader(strings.NewReader(text), "casing")
	if err != nil {
		return nil, err
	}
	return read(in)
}

func written(tb testing.TB, m *Model) string {
	var text strings.Builder
	if err := m.Write(&text); err != nil {
		tb.Fatal(err)
	}
	return text.String()
}

func TestFile(t *testing.T) {
	m := english(t)
	m.facts[key{afterWord, `a "b"`, "\t"}] = fact{`A "b"`, 7}
	if again, err := reread(written(t, m)); err != nil || !maps.Equal(again.facts, m.facts) {
		t.Errorf("the model changed in a file: %v", err)
	}
	if _, err := reread(header + "\nform a\n"); err == nil || !strings.HasPrefix(err.Error(), `casing:2: found "form a", want`) {
		t.Errorf("got error %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(written(f, english(f)), "the may ' s ``  .")
	f.Add("", "")
	f.Fuzz(func(t *testing.T, file, text string) {
		m, err := reread(file)
		if err != nil {
			return
		}
		words := strings.Split(text, " ")
		if got := m.Recase(Sentence{Words: m.Truecase(words)}, words); len(got) != len(words) {
			t.Errorf("%q became %q", words, got)
		}
		m.Detokenize(words)
	})
}
