package viewer

import (
	"fmt"
	"strings"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/transducer"
)

// reviewData marks the words of a translation that a reader should check, by their positions.
type reviewData struct {
	Unknown  []int `json:"unknown,omitempty"`
	Dropped  []int `json:"dropped,omitempty"`
	Doubtful []int `json:"doubtful,omitempty"`
	// Summary names those words, and gives the confidence.
	Summary string `json:"summary"`
}

// review returns nil if there is nothing to say.
func (f *findings) review(t *transducer.Translation) *reviewData {
	if f.reviewer == nil {
		return nil
	}
	r := f.reviewer.Review(t, true)
	summary := summarize(t, r)
	if summary == "" {
		return nil
	}
	return &reviewData{r.Unknown, r.Dropped, r.Doubtful, summary}
}

func summarize(t *transducer.Translation, r translate.Review) string {
	var parts []string
	if r.Calibrated {
		parts = append(parts, fmt.Sprintf("confidence %.2f", r.Confidence))
	}
	list := func(kind string, positions []int, wordAt func(int) string) {
		if len(positions) == 0 {
			return
		}
		text := kind + ":"
		for _, i := range positions {
			text += " " + wordAt(i)
		}
		parts = append(parts, text)
	}
	source := func(i int) string { return r.Source[i] }
	list("unknown", r.Unknown, source)
	list("dropped", r.Dropped, source)
	list("doubtful", r.Doubtful, func(j int) string { return t.Chart.Text(t.Words[j]) })
	return strings.Join(parts, "; ")
}
