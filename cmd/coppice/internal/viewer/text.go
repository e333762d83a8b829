package viewer

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/contextual"
)

// Text prints the derivations of the best translations, rule by rule. A bad
// sentence keeps its place, and makes the error a [translate.BadSentencesError].
func Text(ctx context.Context, w io.Writer, e *translate.Engine, o Options) error {
	p, printed := printer{engine: e}, false
	return o.each(ctx, e, func(s *translate.Sentence, f *findings) error {
		p.Reset()
		if printed {
			p.line("")
		}
		p.sentence(s, f)
		_, err := w.Write(p.Bytes())
		printed = true
		return err
	})
}

type printer struct {
	bytes.Buffer
	engine *translate.Engine
}

func (p *printer) line(parts ...string) {
	p.WriteString(strings.TrimRight(strings.Join(parts, ""), " ") + "\n")
}

// table prints rows in aligned columns.
func (p *printer) table(rows [][]string) {
	columns := tabwriter.NewWriter(p, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		_, _ = io.WriteString(columns, strings.Join(row, "\t")+"\n") // a buffer takes everything
	}
	_ = columns.Flush()
}

func (p *printer) sentence(s *translate.Sentence, f *findings) {
	p.line("sentence ", strconv.Itoa(s.ID), ": ", sourceText(s))
	if why := whyNone(s); why != "" {
		p.line("no translation: ", why)
		return
	}
	if text := remembered(p.engine.Model, s); text != "" {
		p.line("\nfrom the memory: ", text)
	}
	for rank, t := range f.Translations {
		p.line("\ntranslation ", strconv.Itoa(rank+1), ": ", spelled(p.engine.Model, s, t))
		if review := f.review(t); review != nil {
			p.line(review.Summary)
		}
		p.derivation(t, f.standing(rank))
	}
	if f.forced != nil {
		p.line("\nreference: ", strings.Join(f.reference, " "))
		p.forced(f.forced)
	}
}

func (p *printer) forced(f *transducer.Forced) {
	switch {
	case len(f.Best) > 0 && f.Count.IsInt64() && f.Count.Int64() == 1:
		p.derivation(f.Best[0], "its only derivation")
	case len(f.Best) > 0:
		p.derivation(f.Best[0], fmt.Sprintf("the best of %s derivations", f.Count))
	case p.engine.Scored:
		p.line("not in this pruned forest; coppice force looks at the whole one")
	case len(f.Missing) > 0:
		p.line("out of reach: no rule can produce ", strings.Join(f.Missing, " "))
	default:
		p.line("out of reach: the rules have its words, but not in this order and number")
	}
}

func (p *printer) derivation(t *transducer.Translation, remark string) {
	d := newDerivation(t)
	p.line("score ", number(t.Score), " = ", p.shares(t), " (", remark, ")\n")
	p.step(d, d.spans(), 0, "", "")
	p.line("")
	p.features(t)
}

// shares splits a score into that of the rules and that of each feature that
// looks beyond one rule, such as a language model.
func (p *printer) shares(t *transducer.Translation) string {
	scorer := t.Chart.Scorer()
	groups := featureGroups(p.engine, t.Chart)
	outer := slices.Concat(groups...)
	sum := func(counts func(name string) bool) string {
		total := 0.0
		for _, v := range t.Features {
			if counts(scorer.Features()[v.Feature]) {
				total += float64(scorer.Weights()[v.Feature] * v.Value)
			}
		}
		return number(total)
	}
	text := "rules " + sum(func(name string) bool { return !slices.Contains(outer, name) })
	for _, names := range groups {
		text += " + " + names[0] + " " + sum(func(name string) bool { return slices.Contains(names, name) })
	}
	return text
}

// featureGroups returns the names of each feature that the rule table does not hold.
// Those of a scored store are known only by name, so each value is a group, but for a
// language model's count of unknown words.
func featureGroups(e *translate.Engine, c *transducer.Chart) (groups [][]string) {
	var context []string
	for _, name := range e.Scorer.Features() {
		switch last := len(groups) - 1; {
		case !c.Has(name):
		case slices.Contains(contextual.Names(), name):
			context = append(context, name)
		case last >= 0 && name == groups[last][0]+"unk":
			groups[last] = append(groups[last], name)
		default:
			groups = append(groups, []string{name})
		}
	}
	groups = slices.Insert(groups, 0, context)
	for _, f := range e.Features {
		groups = append(groups, f.Names())
	}
	return slices.DeleteFunc(groups, func(names []string) bool { return len(names) == 0 })
}

// deepestIndent is the level from which the outermost branches are left out, so
// that the output grows no faster than the derivation.
const deepestIndent = 60

// step prints a subtree of a derivation. Its first line starts with branch, and
// all others with indent.
func (p *printer) step(d *derivation, spans [][]span, i int, branch, indent string) {
	s := &d.steps[i]
	remark, stem := "", "   "
	if levels := []rune(indent); len(levels) > 3*deepestIndent {
		indent = "⋯  " + string(levels[6:])
	}
	if name := backoffName(p.engine.Forests.Backoff(), d.Chart, s.Step); name != "" {
		remark = "  # back-off: " + name
	}
	if len(s.tails) > 0 {
		stem = "│  "
	}
	values := make([]string, len(s.rule.Features))
	for j, f := range s.rule.Features {
		values[j] = f.Name + "=" + number(f.Value)
	}
	p.line(branch, bare(s.rule), remark)
	p.line(indent, stem, d.source.text(s.node), "  ⇒  ", d.spell(spans[i]))
	p.line(indent, stem, "score ", number(ruleScore(d.Chart.Scorer(), s.rule)), "  ", strings.Join(values, " "))
	for j, tail := range s.tails {
		if j < len(s.tails)-1 {
			p.step(d, spans, tail, indent+"├─ ", indent+"│  ")
		} else {
			p.step(d, spans, tail, indent+"└─ ", indent+"   ")
		}
	}
}

func (p *printer) features(t *transducer.Translation) {
	scorer := t.Chart.Scorer()
	rows := [][]string{{"feature", "value", "weight", "share"}}
	for _, v := range t.Features {
		weight := scorer.Weights()[v.Feature]
		rows = append(rows, []string{scorer.Features()[v.Feature], number(v.Value), number(weight), number(weight * v.Value)})
	}
	if len(rows) > 1 {
		p.table(rows)
	}
}

// number writes three decimals at most, or three digits of a number below that.
func number(v float64) string {
	switch {
	case v == 0:
		return "0" // and never -0
	case -0.1 < v && v < 0.1:
		return strconv.FormatFloat(v, 'g', 3, 64)
	}
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(v, 'f', 3, 64), "0"), ".")
}
