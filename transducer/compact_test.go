package transducer_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/transducer"
)

func ruleFiles(dir string) (content []byte) {
	for _, name := range []string{"source.bin", "weight.bin", "target.bin"} {
		content = append(content, must.Get(os.ReadFile(filepath.Join(dir, name)))...)
	}
	return content
}

func TestCompactModelHoldsTheSameRules(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	rules := manyRules(5000)
	for _, rule := range rules {
		rule.Features = []transducer.Feature{{Name: "words", Value: float64(1 + r.IntN(40))}, {Name: "logp", Value: -3 * r.ExpFloat64()}}[:1+r.IntN(2)]
	}
	exact, dir := compileInMemory(t, rules), t.TempDir()
	must.Get(0, transducer.CompileAlwaysCompact(t.Context(), eachRule(rules), dir, 0))
	compact := must.Get(transducer.Open(dir))
	defer func() { must.Get(0, compact.Close()) }()
	if compact.Fingerprint() != exact.Fingerprint() || compact.NumRules() != len(rules) {
		t.Fatal("the compact model has another fingerprint or number of rules")
	}
	for id := range transducer.RuleID(len(rules)) {
		got, want := compact.Rule(id), exact.Rule(id)
		if len(want.Features) == 2 && math.Abs(got.Features[1].Value-want.Features[1].Value) < 0.03-0.01*want.Features[1].Value {
			got.Features[1].Value = want.Features[1].Value
		}
		first, end := compact.Lookup(want.Table, want.Source)
		if wantFirst, wantEnd := exact.Lookup(want.Table, want.Source); got.String() != want.String() || first != wantFirst || end != wantEnd {
			t.Fatalf("rule %d reads %s in groups %d to %d, want %s", id, got, first, end, want)
		}
	}

	saved, spilled, plain := t.TempDir(), t.TempDir(), t.TempDir()
	must.Get(0, compact.Save(saved))
	must.Get(0, exact.Save(plain))
	must.Get(0, transducer.CompileAlwaysCompact(t.Context(), eachRule(rules), spilled, 20_000))
	if files := ruleFiles(dir); !bytes.Equal(ruleFiles(saved), files) || !bytes.Equal(ruleFiles(spilled), files) {
		t.Error("saving again, or sorting on disk, changes the files")
	}
	if got, whole := len(ruleFiles(dir)), len(ruleFiles(plain)); got > whole/2 {
		t.Errorf("the files take %d bytes of %d", got, whole)
	}
}
