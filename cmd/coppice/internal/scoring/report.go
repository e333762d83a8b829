package scoring

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
)

// WriteText writes the report as a table.
func (r *Report) WriteText(w io.Writer) error {
	var b strings.Builder
	compared := r.options.Against != ""
	fmt.Fprintf(&b, "%-4s %7s  %16s", "", "score", "95% interval")
	if compared {
		fmt.Fprintf(&b, "  %8s  %10s  %16s  %6s", "baseline", "difference", "95% interval", "p")
	}
	b.WriteByte('\n')
	for _, row := range r.rows {
		fmt.Fprintf(&b, "%-4s %7.2f  %16s", row.name, row.score, fmt.Sprintf("%.2f to %.2f", row.low, row.high))
		if c := row.comparison; compared {
			fmt.Fprintf(&b, "  %8.2f  %+10.2f  %16s  %6.4f", row.baseline, c.Difference, fmt.Sprintf("%+.2f to %+.2f", c.Low, c.High), c.P)
		}
		b.WriteByte('\n')
	}
	fmt.Fprintf(&b, "sentences %d, length ratio %.3f, %s\n", r.sentences, r.ratio, r.signature())
	_, err := io.WriteString(w, b.String())
	return err
}

// signature gives BLEU's settings in the notation of sacreBLEU.
func (r *Report) signature() string {
	letters := "mixed"
	if r.options.Lowercase {
		letters = "lc"
	}
	return fmt.Sprintf("nrefs:%d|case:%s|eff:no|tok:%s|smooth:exp", len(r.options.References), letters, r.options.Tokenize)
}

// perMetric is a JSON object with one value for each row of a report.
type perMetric[T any] struct {
	BLEU T `json:"bleu"`
	ChrF T `json:"chrf"`
	TER  T `json:"ter"`
}

func collect[T any](r *Report, value func(row) T) *perMetric[T] {
	return &perMetric[T]{value(r.rows[0]), value(r.rows[1]), value(r.rows[2])}
}

type difference struct {
	Baseline   float64    `json:"baseline"`
	Difference float64    `json:"difference"`
	Interval   [2]float64 `json:"interval"`
	P          float64    `json:"p"`
}

// WriteJSON writes the report as one object on one line.
func (r *Report) WriteJSON(w io.Writer) error {
	object := struct {
		*perMetric[float64]
		Intervals *perMetric[[2]float64] `json:"intervals"`
		Against   *perMetric[difference] `json:"against,omitempty"`
		Sentences int                    `json:"sentences"`
		Ratio     float64                `json:"length_ratio"`
		Signature string                 `json:"signature"`
	}{
		perMetric: collect(r, func(row row) float64 { return row.score }),
		Intervals: collect(r, func(row row) [2]float64 { return [2]float64{row.low, row.high} }),
		Sentences: r.sentences, Ratio: r.ratio, Signature: r.signature(),
	}
	if r.options.Against != "" {
		object.Against = collect(r, func(row row) difference {
			c := row.comparison
			return difference{row.baseline, c.Difference, [2]float64{c.Low, c.High}, c.P}
		})
	}
	return json.NewEncoder(w).Encode(object)
}
