package casing_test

import (
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// written makes a sentence of tokens such as "Haus/NOUN" and "im=in/ADP+dem/DET".
func written(text string) casing.Sentence {
	var s casing.Sentence
	for token := range strings.FieldsSeq(text) {
		form, words, isMultiword := strings.Cut(token, "=")
		if !isMultiword {
			words = token
		}
		from := len(s.Words)
		for word := range strings.SplitSeq(words, "+") {
			word, tag, _ := strings.Cut(word, "/")
			s.Words, s.Tags = append(s.Words, word), append(s.Tags, tag)
		}
		if isMultiword {
			s.Multiwords = append(s.Multiwords, treebank.Multiword{From: from, To: len(s.Words), Form: form})
		}
	}
	return s
}

func learned(tb testing.TB, sentences ...casing.Sentence) *casing.Model {
	tb.Helper()
	m, err := casing.Learn(func(yield func(casing.Sentence, error) bool) {
		for _, s := range sentences {
			if !yield(s, nil) {
				return
			}
		}
	})
	must.Succeed(tb, err)
	path := tb.TempDir() + "/case"
	must.Succeed(tb, textio.WriteFile(path, m.Write))
	m, err = casing.Open(path)
	must.Succeed(tb, err)
	return m
}

func TestContractions(t *testing.T) {
	m := learned(t,
		written("il parle du=de/ADP+le/DET pain"), written("le prix du=de/ADP+le/DET vin"), written("la fin du=de/ADP+le/DET jour"),
		written("il refuse de/ADP le/PRON faire"), written("il oublie de/ADP le/PRON faire"),
		written("quiero verlo=ver/VERB+lo/PRON"), written("quiero comerlo=comer/VERB+lo/PRON"),
		written("dámelo=da+me+lo"))
	for words, want := range map[string]string{
		"il vient de/ADP le/DET port":  "il vient du port",
		"il vient de/ADP le/PRON dire": "il vient de le dire",
		"il vient de le port":          "il vient du port",
		"il vient de le faire":         "il vient de le faire",
		"De le pain !":                 "Du pain!",
		"DE LE PAIN":                   "DU PAIN",
		"la une de Le Monde":           "la une de Le Monde",
		"quiero beber/VERB lo/PRON":    "quiero beberlo",
		"ayer/ADV lo/PRON vi":          "ayer lo vi",
		"Da me lo":                     "Dámelo",
	} {
		if got := m.Text(written(words)); got != want {
			t.Errorf("%q is written %q, want %q", words, got, want)
		}
	}
}

func TestAddressesTimesAndEscapes(t *testing.T) {
	for words, want := range map[string]string{
		"See http : / / example.org / news today .":                "See http://example.org/news today.",
		"( https : / / a.org : 8080 / x _ y ? q = 1 &amp; r = 2 )": "(https://a.org:8080/x_y?q=1&r=2)",
		"Is it at www . example . com ? No .":                      "Is it at www.example.com? No.",
		"Try http : / / a.org / .":                                 "Try http://a.org/.",
		"Write to ann @ example.org , please":                      "Write to ann@example.org, please",
		"At 10 : 30 on 12 / 03 / 2020 : 3 left":                    "At 10:30 on 12/03/2020: 3 left",
		"In 1990 : 30 people":                                      "In 1990: 30 people",
		"the file : none":                                          "the file: none",
		"http : / /":                                               "http://",
		"&quot; it &apos;s &#91; so &#93; &quot;":                  `"it's [so]"`,
	} {
		if got := new(casing.Model).Detokenize(strings.Fields(words)); got != want {
			t.Errorf("%q is written %q, want %q", words, got, want)
		}
	}
}

func TestTurkicLowerCase(t *testing.T) {
	const capitals = "Irmak Işık KAPI İyi IRAK'TA Indianapolis'ı IBM III Iowa I"
	if got, want := casing.Turkic.Lower(capitals), "ırmak ışık kapı iyi ırak'ta indianapolis'ı ibm iii iowa i"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	m := learned(t, written("Irmak kaldı ."), written("Kapı Irak'ta kaldı ."))
	got := m.Recase(written(m.Alphabet().Lower("Irmak Irak'ta . İnsanlar")), nil)
	if got, want := strings.Join(got, " "), "Irmak Irak'ta . İnsanlar"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func treebankSentences(tb testing.TB, path string) (sentences []casing.Sentence) {
	tb.Helper()
	in, err := textio.Open(corpora.Path(tb, path), "")
	must.Succeed(tb, err)
	defer func() { must.Succeed(tb, in.Close()) }()
	r, err := treebank.NewReader(in, path, "")
	must.Succeed(tb, err)
	for s, err := range r.Sentences() {
		must.Succeed(tb, err)
		sentences = append(sentences, casing.FromTree(casing.Marked(s).Best()))
	}
	return sentences
}

func TestContractionsOfTreebanks(t *testing.T) {
	for _, name := range []string{"ud-fr-sequoia", "ud-pt-bosque", "ud-en-ewt"} {
		m := learned(t, treebankSentences(t, "corpora/"+name+"/train.conllu.gz")...)
		for _, tagged := range []bool{true, false} {
			right, found, wanted := 0, 0, 0
			for _, s := range treebankSentences(t, "corpora/"+name+"/dev.conllu.gz") {
				if !tagged {
					s.Tags = nil
				}
				gold := map[treebank.Multiword]bool{}
				for _, w := range s.Multiwords {
					gold[w] = true
				}
				for _, w := range m.Contract(s) {
					if found++; gold[w] {
						right++
					}
				}
				wanted += len(gold)
			}
			t.Logf("%s, tagged %t: %d right of %d found and %d wanted", name, tagged, right, found, wanted)
			if 2*right*100 < 85*(found+wanted) {
				t.Errorf("%s: want an F-score of at least 85", name)
			}
		}
	}
}
