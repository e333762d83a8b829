package transducer_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/synthetic"
	"github.com/coppice-mt/coppice/transducer"
)

// manyRules returns rules of several tables, in which each has a feature that
// gives its place.
func manyRules(n int) (rules []*transducer.Rule) {
	var cases []*synthetic.Case
	for seed := 0; len(rules) < n; seed++ {
		if seed < 40 {
			cases = append(cases, synthetic.New(uint64(seed)))
		}
		for i, r := range cases[seed%40].Rules {
			rule := *r
			rule.Source = slices.Clone(r.Source)
			rule.Source[(seed+i)%len(r.Source)].Label += fmt.Sprint(seed % 11)
			rule.Table = []string{"", "b", "a"}[seed%3]
			rule.Features = []transducer.Feature{{Name: "place", Value: float64(len(rules))}, {Name: fmt.Sprint("f", seed%7), Value: -0.1}}
			rules = append(rules, &rule)
		}
	}
	return rules[:n]
}

func eachRule(rules []*transducer.Rule) iter.Seq2[*transducer.Rule, error] {
	return func(yield func(*transducer.Rule, error) bool) {
		for _, r := range rules {
			if !yield(r, nil) {
				return
			}
		}
	}
}

func compileInMemory(t *testing.T, rules []*transducer.Rule) *transducer.Model {
	t.Helper()
	var c transducer.Compiler
	for _, rule := range rules {
		if err := c.Add(rule); err != nil {
			t.Fatal(err)
		}
	}
	return c.Model()
}

func TestEveryRuleIsFoundByItsSource(t *testing.T) {
	rules := manyRules(3000)
	m := compileInMemory(t, rules)
	seen := 0
	for group := range int32(m.NumGroups()) {
		previous := -1
		for id, end := m.Group(group); id < end; id++ {
			rule := m.Rule(id)
			place := int(rule.Features[0].Value)
			if first, last := m.Lookup(rule.Table, rule.Source); group < first || group >= last || place <= previous || rule.String() != rules[place].String() {
				t.Fatalf("rule %d follows rule %d in group %d, is looked up in groups %d to %d, and reads %s", place, previous, group, first, last, rule)
			}
			previous, seen = place, seen+1
		}
	}
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(rules), func(i, j int) { rules[i], rules[j] = rules[j], rules[i] })
	if seen != len(rules) || compileInMemory(t, rules).Fingerprint() != m.Fingerprint() {
		t.Errorf("found %d of %d rules, or the source model depends on their order", seen, len(rules))
	}
}

func TestCompileWritesTheSameFilesInAnyMemory(t *testing.T) {
	for n, memories := range map[int][]int{0: {0}, 1: {1}, 50: {1, 900}, 10_000: {0, 50_000}} {
		rules, want := manyRules(n), t.TempDir()
		m := compileInMemory(t, rules)
		if err := m.Save(want); err != nil {
			t.Fatal(err)
		}
		for _, memory := range memories {
			dir := t.TempDir()
			numRules, groups, err := transducer.Compile(t.Context(), eachRule(rules), dir, memory)
			files, _ := os.ReadDir(dir)
			if err != nil || numRules != n || groups != m.NumGroups() || len(files) != 3 {
				t.Fatalf("%d rules in %d bytes: got %d rules, %d groups, files %v, error %v", n, memory, numRules, groups, files, err)
			}
			for _, file := range files {
				a, _ := os.ReadFile(filepath.Join(dir, file.Name()))
				if b, err := os.ReadFile(filepath.Join(want, file.Name())); err != nil || !bytes.Equal(a, b) {
					t.Errorf("%d rules in %d bytes: %s differs", n, memory, file.Name())
				}
			}
		}
	}
}

func TestStoppedCompileLeavesNoFile(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	rules, dir := manyRules(100), t.TempDir()
	if _, _, err := transducer.Compile(cancelled, eachRule(rules), dir, 1000); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
	if _, _, err := transducer.Compile(t.Context(), eachRule(slices.Concat(rules, []*transducer.Rule{{}})), dir, 1000); err == nil {
		t.Error("a faulty rule was taken")
	}
	if files, _ := os.ReadDir(dir); len(files) > 0 {
		t.Errorf("left %v", files)
	}
}
