package model

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/transducer"
)

const (
	// WeightsFile holds a model's weights.
	WeightsFile = "weights.txt"
	// OldWeightsFile holds the weights from before the last tuning.
	OldWeightsFile = "weights.old.txt"
	// MaxWeight is the largest size of a weight. It keeps sums of scores finite.
	MaxWeight = 1e100
)

// Weights is a list of named weights, in the order of their file.
type Weights []transducer.Feature

// Map returns the weights by name.
func (ws Weights) Map() map[string]float64 {
	m := make(map[string]float64, len(ws))
	for _, w := range ws {
		m[w.Name] = w.Value
	}
	return m
}

// NewWeights returns the given weights in alphabetical order.
func NewWeights(weights map[string]float64) Weights {
	ws := make(Weights, 0, len(weights))
	for name, value := range weights {
		ws = append(ws, transducer.Feature{Name: name, Value: value})
	}
	slices.SortFunc(ws, func(a, b transducer.Feature) int { return strings.Compare(a.Name, b.Name) })
	return ws
}

// ReadWeights is [ParseWeights] for a named file.
func ReadWeights(path, encoding string) (Weights, error) {
	in, err := textio.Open(path, encoding)
	if err != nil {
		return nil, err
	}
	ws, err := ParseWeights(in)
	return ws, errors.Join(err, in.Close())
}

// ReadOwnWeights is [ParseWeights] for a file of a model, whose encoding no flag
// can name.
func ReadOwnWeights(path string) (Weights, error) {
	in, err := textio.OpenUnicode(path)
	if err != nil {
		return nil, err
	}
	ws, err := ParseWeights(in)
	return ws, errors.Join(err, in.Close())
}

// ParseWeights reads weights: "name=value", any number to a line, or one
// "name value" a line, as Z-MERT and cdec write them. "#" starts a comment.
func ParseWeights(in *textio.Reader) (Weights, error) {
	var ws Weights
	lines := map[string]int{}
	for in.Next() {
		for name, text := range weightPairs(in.Text()) {
			value, err := strconv.ParseFloat(text, 64)
			switch {
			case name == "" || text == "":
				return nil, in.Errorf("found %.60q, want name=value", name+text)
			case err == nil && !math.IsInf(value, 0) && math.Abs(value) > MaxWeight:
				return nil, in.Errorf("found %.60s as the weight of %.60s, want one within ±1e100", text, name)
			case err != nil || math.IsNaN(value) || math.IsInf(value, 0):
				return nil, in.Errorf("found %.60q as the weight of %.60s, want a finite number such as -0.25", text, name)
			case lines[name] > 0:
				return nil, in.Errorf("%s has a weight already, on line %d", name, lines[name])
			}
			lines[name], ws = in.Line(), append(ws, transducer.Feature{Name: name, Value: value})
		}
	}
	return ws, in.Err()
}

// weightPairs cuts a line into names and values, either of which may be missing.
func weightPairs(line string) iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		first, rest := cutField(line)
		second, rest := cutField(rest)
		third, rest := cutField(rest)
		fourth, _ := cutField(rest)
		switch {
		case second == "=" && third != "" && fourth == "":
			yield(first, third)
			return
		case second != "" && third == "" && !strings.Contains(second, "="):
			yield(strings.TrimSuffix(first, "="), second)
			return
		}
		for field, rest := cutField(line); field != ""; field, rest = cutField(rest) {
			name, value := field, ""
			if at := strings.LastIndexByte(field, '='); at >= 0 {
				name, value = field[:at], field[at+1:]
			}
			if !yield(name, value) {
				return
			}
		}
	}
}

// cutField returns the next field of a line, unless that starts a comment.
func cutField(line string) (field, rest string) {
	field, rest = textio.Cut(line)
	if strings.HasPrefix(field, "#") {
		return "", ""
	}
	return field, rest
}

// Write writes one "name=value" a line, with digits that read back exactly.
func (ws Weights) Write(w io.Writer) error {
	for _, weight := range ws {
		if _, err := fmt.Fprintf(w, "%s=%s\n", weight.Name, strconv.FormatFloat(weight.Value, 'g', -1, 64)); err != nil {
			return err
		}
	}
	return nil
}

// Save writes weights.txt into dir. The caller holds the lock of a model in use.
func (ws Weights) Save(dir string) error {
	return textio.WriteFile(filepath.Join(dir, WeightsFile), ws.Write)
}

// KeepWeights copies the weights.txt of dir to weights.old.txt.
func KeepWeights(dir string) error {
	return keepCopy(filepath.Join(dir, WeightsFile), filepath.Join(dir, OldWeightsFile))
}

// keepCopy copies a file, if it exists.
func keepCopy(from, to string) error {
	text, err := os.ReadFile(from)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	return textio.WriteFile(to, func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	})
}
