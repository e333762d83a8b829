package main

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/transducer/learn"
)

var (
	learnerPairs     = flag.Int("learner-pairs", 40, "train TestEveryLearnerTranslatesEverySentence on at most so many pairs")
	learnerSentences = flag.Int("learner-sentences", 20, "and translate at most so many sentences")
)

// excerpt copies at most n sentences of a corpus file, starting at sentence from.
// It returns the copy's path and the number of sentences in it.
func excerpt(t *testing.T, corpus, file string, from, n int) (string, int) {
	t.Helper()
	text := contents(t, corpora.Path(t, "corpora", corpus, file))
	end := "\n"
	if strings.Contains(file, ".conllu") {
		end = "\n\n"
	}
	sentences := strings.Split(strings.TrimRight(text, "\n"), end)[from:]
	sentences = sentences[:min(n, len(sentences))]
	path := filepath.Join(t.TempDir(), "excerpt")
	if err := os.WriteFile(path, []byte(strings.Join(sentences, end)+end), 0o666); err != nil {
		t.Fatal(err)
	}
	return path, len(sentences)
}

// printed runs the program that TestMain put on the PATH, and returns its output.
func printed(t *testing.T, args ...string) string {
	t.Helper()
	var messages strings.Builder
	command := exec.CommandContext(t.Context(), "coppice", args...)
	command.Stderr = &messages
	out, err := command.Output()
	if err != nil {
		t.Fatalf("coppice %s: %v\n%s", args[0], err, &messages)
	}
	return string(out)
}

// So few training pairs leave most words and structures unseen, which is the hard
// case for back-off. With -args -learner-pairs 5000 -learner-sentences 1000 it takes whole test sets.
func TestEveryLearnerTranslatesEverySentence(t *testing.T) {
	for _, c := range []struct {
		corpus, source, target, test string
		heldOut                      int // where the test set starts, if in the training file
	}{
		{"atis-en-tr", "train.en.conllu.gz", "train.tr.conllu.gz", "test.en.conllu.gz", 0},
		{"cdt-da-en", "train.en.conllu.gz", "train.da.conllu.gz", "test.en.conllu.gz", 0},
		{"enja", "train.en.trees.gz", "train.ja.txt.gz", "test.en.trees.gz", 0},
		{"pud", "en.conllu.gz", "cs.conllu.gz", "en.conllu.gz", 900},
	} {
		pairs := *learnerPairs
		if c.heldOut > 0 {
			pairs = min(pairs, c.heldOut)
		}
		source, _ := excerpt(t, c.corpus, c.source, 0, pairs)
		target, _ := excerpt(t, c.corpus, c.target, 0, pairs)
		test, want := excerpt(t, c.corpus, c.test, c.heldOut, *learnerSentences)
		work := filepath.Join(t.TempDir(), "work")
		for _, learner := range learn.Names() {
			if learn.NeedsTrees(learner) && strings.Contains(c.target, ".txt") {
				continue
			}
			t.Run(c.corpus+"/"+learner, func(t *testing.T) {
				model := filepath.Join(t.TempDir(), "model")
				printed(t, "train", "--source", source, "--target", target, "--lowercase", "--learner", learner, "--work", work, "-m", model)
				got := 0
				for line := range strings.Lines(printed(t, "translate", "-m", model, "-i", test, "--search", "kbest", "--pool", "1")) {
					if got++; line == "\n" {
						t.Errorf("sentence %d has an empty translation", got)
					}
				}
				if got != want {
					t.Errorf("got %d translations, want %d", got, want)
				}
			})
		}
	}
}
