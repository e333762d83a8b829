// Package outside lets other programs score lists of translations.
//
// A scorer is a shell command. It reads lines that hold a source sentence, a tab
// and a candidate, and writes a number on a line for each. It is started anew for
// each batch of lines, and its input then ends. So it may answer line by line or
// only after it has read all, and it need not flush.
//
// A neural model takes seconds to start. A [Pool] therefore keeps many sentences
// in hand, lets each wait when it comes to a scorer, and starts the scorer once
// all are waiting.
package outside

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// DefaultTimeout is how long a scorer may go without an answer, unless it is told otherwise.
const DefaultTimeout = time.Minute

// Scorer describes an outside program.
type Scorer struct {
	// Name is that of its feature.
	Name    string
	Command string
	// Timeout is how long it may go without an answer, or 0 for [DefaultTimeout].
	Timeout time.Duration
}

var option = lazy.Compile(`(?s)^([A-Za-z][\w-]*)=(.*\S.*)$`)

// Parse reads options of the form NAME=COMMAND.
func Parse(options []string, timeout time.Duration) ([]Scorer, error) {
	if timeout < 0 {
		return nil, fmt.Errorf("found %v as the time that a scorer may take, want more than 0", timeout)
	}
	var scorers []Scorer
	for _, text := range options {
		parts := option.FindStringSubmatch(text)
		if parts == nil {
			return nil, fmt.Errorf("found scorer %q, want NAME=COMMAND, with a name of letters, digits, _ and -", text)
		}
		if slices.ContainsFunc(scorers, func(s Scorer) bool { return s.Name == parts[1] }) {
			return nil, fmt.Errorf("two scorers are called %s", parts[1])
		}
		scorers = append(scorers, Scorer{parts[1], parts[2], timeout})
	}
	return scorers, nil
}

// feature is a scorer as a [rerank.ListFeature].
type feature struct {
	Scorer
	pool *Pool
	// waiting holds the requests for its next batch. The pool's mutex guards it.
	waiting []*request
}

func (f *feature) Names() []string { return []string{f.Name} }

// Fingerprint ties a scored store to the command, without keeping its text there.
func (f *feature) Fingerprint() string { return fmt.Sprintf("%x", sha256.Sum256([]byte(f.Command))) }

func (f *feature) Evaluate(t *transducer.Translation, values []float64) {
	f.EvaluateList([]*transducer.Translation{t}, [][]float64{values})
}

// EvaluateList leaves the values at 0 if the scorer fails. [Pool.Work] reports that.
func (f *feature) EvaluateList(list []*transducer.Translation, values [][]float64) {
	source := oneField.Replace(sentenceOf(list[0].Chart.Forest().Input()))
	lines := make([]string, len(list))
	for i, t := range list {
		lines[i] = source + "\t" + oneField.Replace(t.String()) + "\n"
	}
	for i, score := range f.pool.ask(f, lines) {
		values[i][0] = score
	}
}

// oneField keeps a word from passing for the end of a field or a line, also to a
// program that splits lines as Python does.
var oneField = strings.NewReplacer(
	"\t", " ", "\n", " ", "\r", " ", "\v", " ", "\f", " ", "\x1c", " ", "\x1d", " ", "\x1e", " ", "\u0085", " ", "\u2028", " ", "\u2029", " ")

func sentenceOf(input *tree.Forest) string {
	var words []string
	for _, leaf := range input.Best().Leaves() {
		words = append(words, leaf.Label)
	}
	return strings.Join(words, " ")
}
