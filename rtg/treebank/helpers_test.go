package treebank_test

import (
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// read returns the sentences of a text, and the error that ended it early.
func read(text, format string) ([]treebank.Sentence, error) {
	r, err := treebank.NewReader(strings.NewReader(text), "in", format)
	if err != nil {
		return nil, err
	}
	var sentences []treebank.Sentence
	for s, err := range r.Sentences() {
		if err != nil {
			return sentences, err
		}
		sentences = append(sentences, s)
	}
	return sentences, nil
}

// readSound reads a text that must have no fault.
func readSound(tb testing.TB, text, format string) []treebank.Sentence {
	tb.Helper()
	sentences, err := read(text, format)
	must.Succeed(tb, err)
	for _, s := range sentences {
		must.Succeed(tb, s.Err)
	}
	return sentences
}

func write(tb testing.TB, format string, sentences ...treebank.Sentence) string {
	tb.Helper()
	var out strings.Builder
	w, err := treebank.NewWriter(&out, format)
	must.Succeed(tb, err)
	for _, s := range sentences {
		must.Succeed(tb, w.Write(s))
	}
	return out.String()
}

func sameLines(tb testing.TB, got, want string) {
	tb.Helper()
	gotLines, wantLines := strings.Split(got, "\n"), strings.Split(want, "\n")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			tb.Fatalf("line %d is\n%s\nwant\n%s", i+1, gotLines[i], wantLines[i])
		}
	}
	if len(gotLines) != len(wantLines) {
		tb.Fatalf("got %d lines, want %d", len(gotLines), len(wantLines))
	}
}
