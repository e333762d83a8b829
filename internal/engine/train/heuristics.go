package train

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn"
)

// FitHeuristics aligns a corpus as Run does, fits the heuristics of the psdig
// learner to the sure links in the file gold, and writes them as flags.
func FitHeuristics(ctx context.Context, o Options, gold, output string) error {
	manual, err := readSureLinks(gold, o.Encoding)
	if err != nil {
		return err
	}
	return WithPairs(ctx, o, func(corpus learn.Corpus) error {
		h, f, err := learn.FitHeuristics(ctx, corpus, manual)
		if err != nil {
			return fmt.Errorf("%s: %w", gold, err)
		}
		var coefficients []string
		for _, c := range h.Coefficients {
			coefficients = append(coefficients, strconv.FormatFloat(c, 'f', 3, 64))
		}
		return textio.WriteFile(output, func(w io.Writer) error {
			_, err := fmt.Fprintf(w, "--psdig-coefficients=%s --psdig-threshold=%.3f\n", strings.Join(coefficients, ","), h.Threshold)
			if err == nil && o.Report != nil {
				_, err = fmt.Fprintf(o.Report, "fit       F-measure %.1f on the manual links of %s\n", 100*f, counted(len(manual), "pair"))
			}
			return err
		})
	})
}

func readSureLinks(path, encoding string) (manual [][]align.Link, err error) {
	in, err := textio.Open(path, encoding)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, in.Close()) }()
	for in.Next() {
		sure, _, err := align.ParseLinks(in.Bytes())
		if err != nil {
			return nil, in.Errorf("%w", err)
		}
		manual = append(manual, sure)
	}
	return manual, in.Err()
}
