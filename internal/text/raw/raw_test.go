package raw

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/coppice-mt/coppice/internal/text/carry"
	"github.com/coppice-mt/coppice/internal/text/token"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// french is a corpus that shows the habits of French.
func french() (corpus []Pair) {
	for i, noun := range slices.Repeat([]string{"ami", "arbre", "avion", "animal"}, 20) {
		corpus = append(corpus,
			Pair{`He says "yes": the friend!`, "Il dit «\u00a0oui\u00a0»\u00a0: l’" + noun + "\u00a0!"},
			Pair{fmt.Sprintf("The dog has %d,500.%d euros.", i+1, i%10), fmt.Sprintf("Le chien a %d\u00a0500,%d euros.", i+1, i%10)},
			Pair{fmt.Sprintf("See section 3.%d.", i), fmt.Sprintf("Voir la section 3.%d.", i)},
			Pair{"the dog, the cat", "le chien, le chat"})
	}
	return corpus
}

func read(t interface{ Fatal(...any) }, m *Model, line string) Source {
	known := func(word string) bool { return !strings.EqualFold(word, "Ada") && !strings.EqualFold(word, "King") }
	f, err := (&Reader{Model: m, Known: known, Shape: func(f *tree.Forest) (*tree.Forest, error) { return f, nil }}).Read(line)
	if err != nil {
		t.Fatal(err)
	}
	source, _ := SourceOf(f, line)
	return source
}

// write translates a line as the given words. A word with "@" and a position comes
// from the rule that read the source's word there.
func write(t *testing.T, m *Model, line, words string) string {
	source := read(t, m, line)
	var translation Translation
	for position := range source.Tokens {
		translation.ReadBy = append(translation.ReadBy, position)
	}
	for field := range strings.FieldsSeq(words) {
		word, position, _ := strings.Cut(field, "@")
		step := -1
		_, _ = fmt.Sscan(position, &step)
		translation.Words, translation.WrittenBy = append(translation.Words, word), append(translation.WrittenBy, step)
	}
	return (&Writer{Model: m}).Write(source, translation)
}

func TestWriterFollowsTheCorpus(t *testing.T) {
	m := Learn(french())
	for _, c := range [][3]string{
		{`She says "no": why!`, "elle dit “ non ” : pourquoi !", "Elle dit «\u00a0non\u00a0»\u00a0: pourquoi\u00a0!"},
		{"It has 1,234,567.8 euros.", "il a ⟦number⟧ euros .", "Il a 1\u00a0234\u00a0567,8 euros."},
		{"See section 4.2 of 1.2.3.", "voir la section ⟦number⟧ de ⟦number⟧ .", "Voir la section 4.2 de 1.2.3."},
		{"the soul, the cat", "le ange , l' chat", "l’ange, le chat"},
		{`He says "no".`, "il dit “ non ) .", "Il dit non."},
		{"  One.  Two.\tThree. ", "un . ⟦¶⟧ deux . ⟦¶⟧ trois .", "  Un. Deux.\tTrois. "},
		{"One. NOT FOUND! Three.", "un . ⟦¶⟧ ⟦¶⟧ trois .", "Un. NOT FOUND! Trois."},
		{"THE DOG IS HERE", "le chien est là", "LE CHIEN EST LÀ"},
	} {
		if got := write(t, m, c[0], c[1]); got != c[2] {
			t.Errorf("%s: got %q, want %q", c[0], got, c[2])
		}
	}
}

func TestTheSpacesOfATokenisedSourceAreNotCopied(t *testing.T) {
	words := []string{"Rex", "(", "Max", ")", "."}
	var noParser *Parser
	chain, err := noParser.Forest(words)
	if err != nil {
		t.Fatal(err)
	}
	source, _ := SourceOf(chain, "")
	translation := Translation{Words: words, WrittenBy: make([]int, len(words)), ReadBy: make([]int, len(words))}
	if got, want := (&Writer{Model: Learn(french())}).Write(source, translation), "Rex (Max)."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWriterPlacesWhatIsCarried(t *testing.T) {
	for name, c := range map[string][3]string{
		"swapped":     {"{0} of {1}", "⟦placeholder⟧@2 no ⟦placeholder⟧@0", "{1} no {0}"},
		"left out":    {"open %s now", "jetzt@2 auf@0", "jetzt auf %s"},
		"doubled":     {"open %s", "⟦placeholder⟧ auf ⟦placeholder⟧@1 ⟦url⟧", "auf %s"},
		"outer tags":  {"<p>Go.</p> <p><i>Stop.</i></p>", "geh . ⟦¶⟧ halt .", "<p>Geh.</p> <p><i>Halt.</i></p>"},
		"tags turned": {"a <b>red</b> car.", "une@0 ⟦>⟧@3 voiture@4 rouge@2 ⟦<⟧@1 .", "une voiture <b>rouge</b>."},
		"tags empty":  {"a *red* car", "une@0 ⟦<⟧@1 ⟦>⟧@3 voiture@4", "une *red* voiture"},
		"new markup":  {"five % of s", "fünf `@1 von `", "fünf von"},
	} {
		if got := write(t, new(Model), c[0], c[1]); got != c[2] {
			t.Errorf("%s: got %q, want %q", name, got, c[2])
		}
	}
}

func TestWhateverTheRulesDoAllIsCarriedOnce(t *testing.T) {
	things := strings.Fields("word Two. %s {0} `x` :f:`y` http://a.org/b /etc/x a@b.org <br/> 12 3.5 , (")
	var text func(t *rapid.T, depth int) string
	text = func(t *rapid.T, depth int) string {
		parts := rapid.SliceOfN(rapid.SampledFrom(things), 1, 4).Draw(t, "things")
		for range rapid.IntRange(0, depth).Draw(t, "pairs") {
			tag := rapid.SampledFrom([]string{"b", "i", "u"}).Draw(t, "tag")
			parts = append(parts, "<"+tag+">"+text(t, depth-1)+"</"+tag+">", "word")
		}
		return strings.Join(parts, " ")
	}
	words := []string{"mot", ".", "/", "%", "s", "`", "<", ">", token.Open, token.Close, token.Code, token.Placeholder, token.URL, token.Number, token.Tag}
	kinds := func(text string) (counts [carry.Close + 1]int) {
		for _, span := range carry.Find(text) {
			counts[span.Kind]++
		}
		return counts
	}
	m := new(Model)
	rapid.Check(t, func(t *rapid.T) {
		line := text(t, 2)
		source := read(t, m, line)
		var translation Translation
		for n, sentence := range source.sentences() {
			if n > 0 {
				translation.Words = append(translation.Words, Boundary)
				translation.WrittenBy, translation.ReadBy = append(translation.WrittenBy, -n), append(translation.ReadBy, -n)
			}
			step := rapid.IntRange(4*n, 4*n+3)
			for range sentence {
				translation.ReadBy = append(translation.ReadBy, step.Draw(t, "reader"))
			}
			for _, word := range rapid.SliceOfN(rapid.SampledFrom(words), 0, 8).Draw(t, "words") {
				translation.Words, translation.WrittenBy = append(translation.Words, word), append(translation.WrittenBy, step.Draw(t, "writer"))
			}
		}
		got := (&Writer{Model: m}).Write(source, translation)
		// Tags that crossed would not be found as pairs.
		if !carriesTheSame(line, got) || kinds(line) != kinds(got) || len(token.Digits(line)) != len(token.Digits(got)) {
			t.Fatalf("%s\nbecame\n%s", line, got)
		}
	})
}

func TestExamples(t *testing.T) {
	var got []string
	for _, e := range new(Model).Examples(Pair{
		"Copy %s to %d in 2 steps, if ``True``. See :ref:`the list <a>` for 1,000 more.",
		"Vers %d, copiez %s en deux *sous*-étapes si vrai. Voir :ref:`la liste <a>` pour 1 000 autres.",
	}, nil) {
		got = append(got, strings.Join(token.Words(e.Source), " "), strings.Join(token.Words(e.Target), " "))
	}
	want := []string{
		"Copy ⟦placeholder⟧1 to ⟦placeholder⟧2 in 2 steps , if True .", "Vers ⟦placeholder⟧2 , copiez ⟦placeholder⟧1 en deux sous-étapes si vrai .",
		"See ⟦code⟧1 for ⟦number⟧1 more .", "Voir ⟦code⟧1 pour ⟦number⟧1 autres .",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestReference(t *testing.T) {
	m := new(Model)
	got := m.Reference(read(t, m, "Take 1,000 of %s. Then Ada King."), "Nimm 1.000 von %d. Dann 2 Ada King.")
	want := [][]string{{"Nimm", token.Number, "von", "%d", "."}, {"Dann", "2", "Ada\u00a0King", "."}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestLinesPastTheLimitsAreRefused(t *testing.T) {
	for line, want := range map[string]string{
		strings.Repeat("a", 1<<20):        "1048576 bytes",
		strings.Repeat("a ", MaxTokens+1): "5001 tokens",
		"caf\xe9":                         "UTF-8",
	} {
		if _, err := (&Reader{Model: new(Model)}).Read(line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestFileIsRepeatableAndChecked(t *testing.T) {
	m := Learn(french())
	var first, second bytes.Buffer
	if m.Write(&first) != nil || Learn(french()).Write(&second) != nil || !bytes.Equal(first.Bytes(), second.Bytes()) {
		t.Fatal("the same corpus gave two files")
	}
	open := func(data []byte) (*Model, error) {
		path := filepath.Join(t.TempDir(), "text.bin")
		if err := os.WriteFile(path, data, 0o666); err != nil {
			t.Fatal(err)
		}
		return Open(path)
	}
	opened, err := open(first.Bytes())
	if diff := cmp.Diff(m, opened); err != nil || diff != "" {
		t.Error(err, diff)
	}
	first.Bytes()[100]++
	if _, err := open(first.Bytes()); err == nil {
		t.Error("a damaged file was read")
	}
}
