package token

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func show(line Line) string {
	var sentences []string
	for _, sentence := range line.Sentences {
		sentences = append(sentences, strings.Join(Words(sentence), " "))
	}
	return strings.Join(sentences, " | ")
}

func expect(t *testing.T, tokenizer *Tokenizer, cutter Cutter, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		line := tokenizer.Split(text, cutter)
		if got := show(line); got != want || line.String() != text {
			t.Errorf("%s\n got %s\nwant %s\nspelled %s", text, got, want, line)
		}
	}
}

func TestGeneralRules(t *testing.T) {
	expect(t, new(Tokenizer), nil, map[string]string{
		"Mr. J. Smith left, e.g. today. Why?! So...":     "Mr. J. Smith left , e.g. today . | Why ? ! | So ...",
		"A well-known T-shirt - 5-6 euros":               "A well-known T-shirt - ⟦number⟧ - ⟦number⟧ euros",
		"1 of 1,234.5 or 10 000 in 1999, 15th mp3 3D":    "⟦one⟧ of ⟦number⟧ or ⟦number⟧ in ⟦year⟧ , ⟦number⟧ th mp3 3D",
		"100%s of {0}25 and 7`x`":                        "⟦number⟧ ⟦placeholder⟧ of ⟦placeholder⟧ ⟦number⟧ and ⟦number⟧ ⟦code⟧",
		"Am 3. Mai kam er. Dann nicht.":                  "Am ⟦number⟧ . Mai kam er . | Dann nicht .",
		`"So," he said, 'no' to the boys' „Ja“ »ja«.`:    "“ So , ” he said , ‘ no ’ to the boys ' “ Ja ” “ ja ” .",
		"Il dit « oui. » Puis « non ».":                  "Il dit “ oui . ” | Puis “ non ” .",
		"Use ``a. B``. :func:`f` fails with %ds.":        "Use ⟦code⟧ . | ⟦code⟧ fails with ⟦placeholder⟧ s .",
		"<p>One.</p><p>Two <b>big</b> *ones*, 2*x*y</p>": "⟦<⟧ One . ⟦>⟧ | ⟦<⟧ Two ⟦<⟧ big ⟦>⟧ ⟦<⟧ ones ⟦>⟧ , ⟦number⟧ * x * y ⟦>⟧",
		"wrapped\nhere\n\nNew":                           "wrapped here | New",
		"京都へ行く。バスで。":                                     "京都へ行く 。 | バス で 。",
		"⟦code⟧":                                         "⟦ code ⟧",
		strings.Repeat("a", 300):                         "⟦code⟧",
		" \t":                                            "",
	})
}

func TestLearnedRules(t *testing.T) {
	corpus := slices.Repeat([]string{"l'ami l'eau l’or d'ici aujourd'hui", "Tom's cat's dog's", "voir art. Douze", "Le TV est là"}, 5)
	expect(t, Learn(corpus), nil, map[string]string{
		"L’été d'ici, aujourd'hui, Ann's": "L' été d'ici , aujourd'hui , Ann 's",
		"Le mot (мир, труд) en C# et C++": "Le mot ( мир,\u00a0труд ) en C# et C++",
		"«Да», нет! 京都、へ。":                "«Да»,\u00a0нет! | 京都、へ。",
		"Voir art. Six. Un Tv. Fin":       "Voir art. Six . | Un Tv . | Fin",
	})
}

func TestCutterOfATreebank(t *testing.T) {
	cutter := func(string) []Cut {
		return []Cut{{0, 2, "de"}, {0, 2, "le"}, {3, 4, ""}, {4, 6, ""}, {7, 8, ""}}
	}
	expect(t, &Tokenizer{Literal: true}, cutter, map[string]string{"du %ds 5": "de le ⟦placeholder⟧ s 5"})
}

func TestDigits(t *testing.T) {
	if got := Digits("١٢,３4 𝟗"); got != "12349" {
		t.Errorf("got %s", got)
	}
}

func TestNothingIsLost(t *testing.T) {
	parts := append(strings.Fields("a Z l' 's . ! - 1 000 , \" « ' ’ * ** <b> </b> ` %s http://a.b 語 の カ ไ ้ 。 ⟦ ⟧ \u0301 👩‍🔬 _"), " ", " ", "\n", "\t", "\u00a0", "\u200b", "\x00")
	tokenizer := &Tokenizer{Names: true, Scripts: []string{"Latin", "Han"}, Clitics: map[string]int{"l'": 5, "'s": 4}, Lexicon: map[string]float32{"語の": 1}}
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOf(rapid.SampledFrom(parts)).Draw(t, "parts"), "")
		line := tokenizer.Split(text, nil)
		if line.String() != text {
			t.Fatalf("got %q, want %q", line, text)
		}
		for _, sentence := range line.Sentences {
			if len(sentence) == 0 {
				t.Fatal("found an empty sentence")
			}
			for _, token := range sentence {
				if token.Word == "" || strings.ContainsAny(token.Word, " \t\n\x00") || strings.TrimFunc(token.Space, isBlank) != "" {
					t.Fatalf("found the token %q", token)
				}
			}
		}
	})
}

func TestEndlessSentenceIsCut(t *testing.T) {
	line := new(Tokenizer).Split(strings.Repeat("and so on , ", 110), nil)
	if got := []int{len(line.Sentences), len(line.Sentences[0])}; !slices.Equal(got, []int{3, longestSentence}) {
		t.Errorf("got %d sentences, the first of %d tokens", got[0], got[1])
	}
}
