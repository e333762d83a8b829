package lemma

import (
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func TestLemma(t *testing.T) {
	counts := map[Word]map[string]int{}
	known := `Rats/N/rat cats/N/cat dogs/N/dog cows/N/cow hens/N/hen cities/N/city ladies/N/lady babies/N/baby movies/N/movie
		was/V/be Paris/P/Paris gemacht/V/machen gesagt/V/sagen saw/V/see saw/N/saw`
	for entry := range strings.FieldsSeq(known) {
		fields := strings.Split(entry, "/")
		counts[Word{Form: fields[0], Class: fields[1]}] = map[string]int{fields[2]: 1}
	}
	m := must.Get(New(Train(counts)))
	for entry := range strings.FieldsSeq(known + " pigs/N/pig Pigs/N/pig parties/N/party Was/V/be Athens/P/Athens gelacht/V/lachen %s/N/%s s/N/s x/Q/x") {
		fields := strings.Split(entry, "/")
		if got := m.Lemma(Word{Form: fields[0], Class: fields[1]}); got != fields[2] {
			t.Errorf("%s: got %q", entry, got)
		}
	}
	if got := must.Get(New(Train(nil))).Lemma(Word{Form: "cats"}); got != "" {
		t.Errorf("got %q from a treebank without lemmas", got)
	}
}
