package raw

import (
	"slices"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/token"
)

// Reference returns the words that the rules would have to write for a given
// translation of a line, sentence by sentence. A number or a carried thing is a
// class if the source has the same one, and otherwise stands for itself.
func (m *Model) Reference(source Source, text string) [][]string {
	sources := source.sentences()
	targets := sentencesOf(&m.Target, text, nil)
	tokens := slices.Concat(targets...)
	words := token.Words(tokens)
	for i, origin := range match(source.Tokens, tokens) {
		if origin >= 0 {
			words[i] = source.Tokens[origin].Word
		} else if token.IsClass(words[i]) {
			words[i] = textio.Token(tokens[i].Text)
		}
	}

	// The decoder writes as many boundaries as the source has.
	isCut := make([]bool, len(targets))
	for _, c := range commonCuts(sources, targets) {
		isCut[c.target] = true
	}
	var sentences [][]string
	for n, sentence := range targets {
		if n == 0 || isCut[n] || len(sources) == len(targets) {
			sentences = append(sentences, nil)
		}
		sentences[len(sentences)-1] = append(sentences[len(sentences)-1], words[:len(sentence)]...)
		words = words[len(sentence):]
	}
	for n := range sentences {
		sentences[n] = joinAsIn(source.Tokens, sentences[n])
	}
	return sentences
}
