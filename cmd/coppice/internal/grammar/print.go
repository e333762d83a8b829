package grammar

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

// entry is one result. Its first fields are those of a translation in the json format.
type entry struct {
	ID       int                `json:"id"`
	Rank     int                `json:"rank"`
	Text     string             `json:"text"`
	Score    float64            `json:"score"`
	Features map[string]float64 `json:"features"`
	Tree     string             `json:"tree"`
	Weight   float64            `json:"weight"`
}

func describeDerivation(g *rtg.Grammar, d kbest.Derivation, score float64, scale rtg.Scale) *entry {
	edges := make([]rtg.EdgeID, len(d))
	for i, step := range d {
		edges[i] = rtg.EdgeID(step.Choice)
	}
	words := g.Yield(edges)
	for i, w := range words {
		if len(w) > 2 && w[0] == '"' && w[len(w)-1] == '"' {
			words[i] = w[1 : len(w)-1]
		}
	}
	weight := min(scale.Value(score), math.MaxFloat64)
	return &entry{Text: strings.Join(words, " "), Score: score, Features: map[string]float64{}, Tree: g.Tree(edges), Weight: weight}
}

func (e *entry) format(name string) ([]byte, error) {
	switch name {
	case "json":
		var line bytes.Buffer
		encoder := json.NewEncoder(&line)
		encoder.SetEscapeHTML(false)
		err := encoder.Encode(e)
		return line.Bytes(), err
	case "text":
		return []byte(e.Text + "\n"), nil
	case "nbest", "zmert":
		words := strings.ReplaceAll(e.Text, "|||", "&#124;&#124;&#124;")
		return fmt.Appendf(nil, "0 ||| %s ||| ||| %s\n", words, formatScore(e.Score)), nil
	}
	weight := strconv.FormatFloat(e.Weight, 'f', 6, 64)
	if size := math.Abs(e.Weight); size > 0 && size < 1e-3 {
		weight = strconv.FormatFloat(e.Weight, 'E', 5, 64)
	}
	return []byte(e.Tree + " # " + weight + "\n"), nil
}

// formatScore gives a score the digits that it has in other n-best lists.
func formatScore(score float64) string {
	size := math.Abs(score)
	switch {
	case size == 0:
		return "0"
	case size < 0.1 || size >= 1e9:
		return strconv.FormatFloat(score, 'g', 7, 64)
	}
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(score, 'f', 6, 64), "0"), ".")
}
