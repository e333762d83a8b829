package tuning

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// The plot's size and the frame round its data, in pixels.
const (
	plotWidth, plotHeight = 640, 360
	frameLeft, frameRight = 64, 610
	frameTop, frameBottom = 56, 310
)

// writePlot draws the BLEU score of each round as a self-contained SVG image.
func (r *Result) writePlot(w io.Writer) error {
	low, high, tick := r.plotRange()
	x := func(round int) float64 {
		return frameLeft + (frameRight-frameLeft)*float64(round)/float64(max(len(r.Rounds)-1, 1))
	}
	y := func(bleu float64) float64 { return frameBottom - (frameBottom-frameTop)*(bleu-low)/(high-low) }

	var b strings.Builder
	put := func(format string, args ...any) { fmt.Fprintf(&b, format+"\n", args...) }
	put(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img" font-family="sans-serif" font-size="13" fill="#333">`, plotWidth, plotHeight)
	put(`<title>BLEU on the tuning set by round</title>`)
	put(`<rect width="100%%" height="100%%" fill="white"/>`)
	put(`<text x="%d" y="30" font-size="16">BLEU on the tuning set: %.2f at the start, %.2f as saved</text>`, frameLeft, r.Before, r.After)
	for bleu := low; bleu < high+tick/2; bleu += tick {
		put(`<path d="M%d %.1fH%d" stroke="#ddd"/>`, frameLeft, y(bleu), frameRight)
		put(`<text x="%d" y="%.1f" text-anchor="end">%.1f</text>`, frameLeft-10, y(bleu)+4, bleu)
	}
	var points []string
	for i, bleu := range r.Rounds {
		points = append(points, fmt.Sprintf("%.1f,%.1f", x(i), y(bleu)))
		if i%(len(r.Rounds)/20+1) == 0 {
			put(`<text x="%.1f" y="%d" text-anchor="middle">%d</text>`, x(i), frameBottom+20, i)
		}
	}
	put(`<text x="%d" y="%d" text-anchor="middle">round (the filled point was saved)</text>`, (frameLeft+frameRight)/2, frameBottom+40)
	put(`<polyline points="%s" fill="none" stroke="#2b6a3f" stroke-width="2"/>`, strings.Join(points, " "))
	for i, bleu := range r.Rounds {
		radius, fill := 4, "white"
		if i == r.Saved {
			radius, fill = 6, "#2b6a3f"
		}
		put(`<circle cx="%.1f" cy="%.1f" r="%d" fill="%s" stroke="#2b6a3f" stroke-width="2"><title>round %d: %.2f</title></circle>`,
			x(i), y(bleu), radius, fill, i, bleu)
	}
	put(`</svg>`)
	_, err := io.WriteString(w, b.String())
	return err
}

// plotRange returns round numbers that enclose the scores, and a step between
// grid lines that gives a handful of them.
func (r *Result) plotRange() (low, high, tick float64) {
	low, high = slices.Min(r.Rounds), slices.Max(r.Rounds)
	for _, tick = range []float64{0.1, 0.2, 0.5, 1, 2, 5, 10, 20} {
		if high-low <= 6*tick {
			break
		}
	}
	return math.Floor(low/tick) * tick, (math.Floor(high/tick) + 1) * tick, tick
}
