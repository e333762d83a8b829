package metric

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/testing/corpora"
)

func readLines(tb testing.TB, path string) []string {
	tb.Helper()
	r, err := textio.Open(path, "")
	if err != nil {
		tb.Fatal(err)
	}
	defer func() { _ = r.Close() }()
	var lines []string
	for r.Next() {
		lines = append(lines, r.Text())
	}
	if r.Err() != nil {
		tb.Fatal(r.Err())
	}
	return lines
}

func single(lines []string) [][]string {
	var references [][]string
	for _, line := range lines {
		references = append(references, []string{line})
	}
	return references
}

func TestRecordedScoresOfSacreBLEU(t *testing.T) {
	for i, line := range readLines(t, "testdata/sacrebleu.jsonl") {
		var c struct {
			Hypotheses      []string
			References      [][]string
			Tokens          string
			BLEU, ChrF, TER float64
			None            float64 `json:"bleu_none"`
			Sentence        float64 `json:"sentence_bleu"`
		}
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(Tokenize13a(c.Hypotheses[0]), " "); got != c.Tokens {
			t.Errorf("line %d: tokens %q, want %q", i+1, got, c.Tokens)
		}
		words := vocabulary{}
		var translations [][]int32
		for _, text := range c.References[0] {
			translations = append(translations, words.ids(TokenizeNone(text)))
		}
		for name, pair := range map[string][2]float64{
			"BLEU":          {BLEU(c.Hypotheses, c.References, Tokenize13a).Score(), c.BLEU},
			"BLEU, none":    {BLEU(c.Hypotheses, c.References, TokenizeNone).Score(), c.None},
			"sentence BLEU": {NewReference(translations...).Stats(words.ids(TokenizeNone(c.Hypotheses[0]))).SentenceScore(), c.Sentence},
			"chrF":          {ChrF(c.Hypotheses, c.References).Score(), c.ChrF},
			"TER":           {TER(c.Hypotheses, c.References).Score(), c.TER},
		} {
			if !(math.Abs(pair[0]-pair[1]) < 1e-8) {
				t.Errorf("line %d: %s is %v, want %v", i+1, name, pair[0], pair[1])
			}
		}
	}
}

func TestAtis(t *testing.T) {
	hypotheses := readLines(t, corpora.Path(t, "reference", "atis", "test.travatar"))
	references := single(readLines(t, corpora.Path(t, "reference", "atis", "test.ref.gz")))
	for want, result := range map[float64]*Result{
		35.2702: BLEU(hypotheses, references, TokenizeNone),
		35.5446: BLEU(hypotheses, references, Tokenize13a),
		73.5307: ChrF(hypotheses, references),
		46.2721: TER(hypotheses, references),
	} {
		if got := result.Score(); math.Abs(got-want) > 5e-5 {
			t.Errorf("score %v, want %v", got, want)
		}
	}
}

func TestStatsDoNotAllocate(t *testing.T) {
	reference, hypothesis := NewReference([]int32{1, 2, 3, 4, 5}, []int32{2, 3, 9}), []int32{2, 3, 4, -1}
	if n := testing.AllocsPerRun(100, func() { reference.Stats(hypothesis) }); n != 0 {
		t.Errorf("%v allocations, want none", n)
	}
}

// coinFlips is a corpus of one-word sentences, right where right says so. Its
// TER is a binomial share, whose statistics are known.
func coinFlips(n int, right func(i int) bool) *Result {
	hypotheses, references := make([]string, n), make([]string, n)
	for i := range n {
		hypotheses[i], references[i] = "tails", "heads"
		if right(i) {
			hypotheses[i] = "heads"
		}
	}
	return TER(hypotheses, single(references))
}

func TestIntervalOfBinomial(t *testing.T) {
	low, high := coinFlips(400, func(i int) bool { return i%2 == 0 }).Interval(1)
	// The standard error is 2.5, and 1.96 of them make 4.9.
	if math.Abs(low-45.1) > 0.6 || math.Abs(high-54.9) > 0.6 {
		t.Errorf("interval %v to %v, want about 45.1 to 54.9", low, high)
	}
}

func TestCompareIsTheSignTest(t *testing.T) {
	// The systems differ on ten sentences, and the first wins eight.
	system := coinFlips(50, func(i int) bool { return i < 8 || i >= 30 })
	baseline := coinFlips(50, func(i int) bool { return i == 8 || i == 9 || i >= 30 })
	c := Compare(system, baseline, 1)
	if want := 2 * (1 + 10 + 45) / 1024.0; math.Abs(c.P-want) > 0.01 {
		t.Errorf("p is %v, want about %v", c.P, want)
	}
	if math.Abs(c.Difference+12) > 1e-9 || c.Low > -20 || c.High < -4 || c.High > 4 {
		t.Errorf("got %+v, want -12 give or take 12", c)
	}
	if same := Compare(system, system, 1); same != (Comparison{P: 1}) {
		t.Errorf("a system against itself gives %+v", same)
	}
}

func FuzzMetrics(f *testing.F) {
	f.Add("a b, c.", "c a 1-2")
	f.Add("", "\xff &amp;")
	f.Fuzz(func(t *testing.T, hypothesis, reference string) {
		h, r := []string{hypothesis}, [][]string{{reference}}
		for _, score := range []float64{BLEU(h, r, Tokenize13a).Score(), ChrF(h, r).Score()} {
			if !(0 <= score && score <= 100+1e-9) {
				t.Errorf("score %v", score)
			}
		}
		a, b := len(TokenizeNone(hypothesis)), len(TokenizeNone(reference))
		if ter := TER(h, r).Score(); !(0 <= ter && ter <= 100*float64(a+b)) {
			t.Errorf("TER %v", ter)
		}
	})
}

func BenchmarkStats(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	var words [2][20]int32
	for i := range 40 {
		words[i%2][i/2] = random.Int32N(8)
	}
	reference := NewReference(words[0][:])
	for b.Loop() {
		reference.Stats(words[1][:])
	}
}
