package server

import (
	"context"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/text/token"
)

// job is a checked request for translations, in either protocol.
type job struct {
	pair         *Pair
	texts        []string
	isHTML       bool
	alternatives int
}

// result is the answer for one text.
type result struct {
	best         string
	alternatives []string
}

// run waits for a thread, and translates the texts of a job.
func (s *Server) run(ctx context.Context, j job) ([]result, error) {
	results := make([]result, len(j.texts))
	err := s.queue.work(ctx, func() (err error) {
		for i, text := range j.texts {
			if j.isHTML {
				results[i].best, err = translateHTML(ctx, j.pair.Model, text)
			} else {
				results[i], err = translateText(ctx, j.pair.Model, text, j.alternatives)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	return results, err
}

// longestMessage is the most bytes of a text that is translated as one segment. A
// message of a program may have line ends inside it, and a memory knows it only as a
// whole. A longer text is a document, whose lines are its paragraphs.
const longestMessage = 4096

// translateText translates plain text, and keeps its line ends.
func translateText(ctx context.Context, model *coppice.Model, text string, alternatives int) (result, error) {
	segments := []string{text}
	if !model.Raw() || len(text) > longestMessage {
		segments = slices.Collect(strings.Lines(text))
	}
	lists, err := translateSegments(ctx, model, segments, 1+alternatives)
	if err != nil {
		return result{}, err
	}
	r := result{best: joinRank(lists, 0)}
	for rank := 1; rank <= alternatives; rank++ {
		other := joinRank(lists, rank)
		if other != r.best && !slices.Contains(r.alternatives, other) {
			r.alternatives = append(r.alternatives, other)
		}
	}
	return r, nil
}

// joinRank joins each segment's translation of a rank, or its best if it has too few.
func joinRank(lists [][]string, rank int) string {
	var text strings.Builder
	for _, list := range lists {
		if rank < len(list) {
			text.WriteString(list[rank])
		} else {
			text.WriteString(list[0])
		}
	}
	return text.String()
}

// translateSegments returns from 1 to k distinct translations of each segment. They
// keep the white space at the segment's ends.
func translateSegments(ctx context.Context, model *coppice.Model, segments []string, k int) ([][]string, error) {
	var lists [][]string
	for list, err := range model.TranslateSegments(ctx, segments, coppice.ListOptions{K: k, Unique: k > 1}).All() {
		if err != nil {
			return nil, err
		}
		segment := segments[list.ID]
		if token.Blank(segment) {
			lists = append(lists, []string{segment})
			continue
		}
		core := strings.TrimSpace(segment)
		if len(list.Translations) == 0 {
			return nil, badRequestf("the model's rules give no translation of %.40q", core)
		}
		before, after, _ := strings.Cut(segment, core)
		var texts []string
		for _, t := range list.Translations {
			texts = append(texts, before+strings.TrimSpace(t.Text)+after)
		}
		lists = append(lists, texts)
	}
	return lists, nil
}
