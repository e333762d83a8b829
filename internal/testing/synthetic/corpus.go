package synthetic

import (
	"bufio"
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
)

// Corpus describes a made-up parallel treebank. Its words follow Zipf's law with
// no last word, so the vocabulary grows with the corpus as a real one does. Each
// has one translation, and heads come last in the target.
type Corpus struct {
	Pairs int
	// Shortest and Longest bound the words of a sentence.
	Shortest, Longest int
	Seed              uint64
}

// Write writes the source as Penn trees, and the target as text.
func (c Corpus) Write(sourcePath, targetPath string) error {
	source, err := os.Create(sourcePath)
	if err != nil {
		return err
	}
	target, err := os.Create(targetPath)
	if err != nil {
		return errors.Join(err, source.Close())
	}
	r := rand.New(rand.NewPCG(c.Seed, 1))
	s := speaker{r, rand.NewZipf(r, 1.3, 4, 1<<40), bufio.NewWriter(source)}
	text := bufio.NewWriter(target)
	for range c.Pairs {
		text.WriteString(strings.Join(s.phrase("S", c.Shortest+r.IntN(c.Longest-c.Shortest+1)), " ") + "\n")
		s.trees.WriteByte('\n')
	}
	return errors.Join(s.trees.Flush(), text.Flush(), source.Close(), target.Close())
}

type speaker struct {
	*rand.Rand
	words *rand.Zipf
	trees *bufio.Writer
}

var phraseLabels, wordLabels = []string{"NP", "VP", "PP"}, []string{"N", "V", "A", "P"}

// phrase writes a tree of so many words, and returns its translation.
func (s *speaker) phrase(label string, length int) []string {
	defer s.trees.WriteByte(')') //nolint:errcheck // Flush reports it
	if length == 1 {
		word := s.words.Uint64()
		s.trees.WriteString("(" + wordLabels[word%4] + " " + spell(word, 'a'))
		return []string{spell(7*word, 'а')}
	}
	s.trees.WriteString("(" + label + " ")
	cut := 1 + s.IntN(length-1)
	left := s.phrase(phraseLabels[s.IntN(3)], cut)
	right := s.phrase(phraseLabels[s.IntN(3)], length-cut)
	if label == "VP" {
		left, right = right, left
	}
	return slices.Concat(left, right)
}

func spell(word uint64, alphabet rune) string {
	var letters []rune
	for word++; word > 0; word /= 20 {
		letters = append(letters, alphabet+rune(word%20))
	}
	return string(letters)
}
