package viewer

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// Describe prints a model's settings, sizes, features and weights.
func Describe(ctx context.Context, w io.Writer, m *model.Model, warn func(string)) error {
	weights, err := model.ReadOwnWeights(m.Path(model.WeightsFile))
	if err != nil {
		return err
	}
	features, err := m.Features(nil, "", warn)
	if err != nil {
		return err
	}
	chain, err := backoff.Chain(m.Settings.Backoff...)
	if err != nil {
		return err
	}
	counts, err := countRules(ctx, m.Rules)
	if err != nil {
		return err
	}
	var p printer
	p.table(slices.Concat([][]string{{"model", m.Dir}, {"fingerprint", m.Rules.Fingerprint()}},
		counts, settingRows(&m.Settings), featureRows(features)))
	p.line("")
	rows := [][]string{{"feature", "weight"}}
	named := weights.Map()
	for _, name := range transducer.NewScorer(m.Rules, chain, rerank.Names(features...)...).Features() {
		if weight, ok := named[name]; ok {
			rows = append(rows, []string{name, strconv.FormatFloat(weight, 'g', -1, 64)})
		} else {
			rows = append(rows, []string{name, "none"})
		}
	}
	p.table(rows)
	_, err = p.WriteTo(w)
	return err
}

// countRules gives the size of each table, and of each rank among ordinary rules.
func countRules(ctx context.Context, m *transducer.Model) ([][]string, error) {
	var tables []string
	var ranks [transducer.MaxRank + 1]int
	rules, groups := map[string]int{}, map[string]int{}
	for group := range int32(m.NumGroups()) {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		first, end := m.Group(group)
		rule := m.Rule(first) // a group's rules share their table and rank
		if rule.Table == "" {
			ranks[len(rule.Target)] += int(end - first)
		} else if groups[rule.Table] == 0 {
			tables = append(tables, rule.Table)
		}
		rules[rule.Table] += int(end - first)
		groups[rule.Table]++
	}
	size := func(table string) string { return fmt.Sprintf("%d (groups: %d)", rules[table], groups[table]) }
	rows := [][]string{{"rules", size("")}}
	for rank, n := range ranks {
		if n > 0 && ranks[1] < rules[""] {
			rows = append(rows, []string{fmt.Sprint("  of rank ", rank), strconv.Itoa(n)})
		}
	}
	for _, table := range tables {
		rows = append(rows, []string{"table " + table, size(table)})
	}
	return append(rows, []string{"target words", strconv.Itoa(m.NumWords())}), nil
}

func settingRows(s *model.Settings) [][]string {
	casing := "as written"
	if s.Lowercase {
		casing = "lower-cased"
	} else if s.Truecaser != "" {
		casing = "truecased"
	}
	var rows [][]string
	if s.Text != "" {
		rows = append(rows, []string{"input text", "raw"})
	}
	if s.Parser != "" {
		rows = append(rows, []string{"parser", s.Parser})
	}
	return append(rows, [][]string{
		{"input case", casing},
		{"binarize", s.Binarize},
		{"back-off", cmp.Or(strings.Join(s.Backoff, ","), "none")},
		{"search", cmp.Or(s.Search, "the default")},
		{"output trees", cmp.Or(s.Trees, "penn")},
	}...)
}

func featureRows(features []rerank.Feature) (rows [][]string) {
	for _, f := range features {
		if lm, ok := f.(*rerank.LanguageModel); ok {
			rows = append(rows, []string{"language model", fmt.Sprintf("%s: order %d, over %s", lm.Names()[0], lm.Model().Order(), lm.Factor())})
		} else {
			rows = append(rows, []string{"other model", strings.Join(f.Names(), ", ")})
		}
	}
	return rows
}

// Rules prints every rule of a model in the readable format, back-off tables
// included. Compiling them gives the same rules with the same fingerprint.
func Rules(ctx context.Context, w io.Writer, m *transducer.Model) error {
	for r := range transducer.RuleID(m.NumRules()) {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if _, err := io.WriteString(w, m.Rule(r).String()+"\n"); err != nil {
			return err
		}
	}
	return nil
}
