// Package segment cuts raw text into sentences, tokens and words, as a treebank
// would. It takes time linear in the text, and loses nothing: every character but
// white space is in exactly one token.
//
// A perceptron over characters finds the tokens (tokenizer.go). A small network
// over tokens finds the ends of sentences and the multiword tokens (splitter.go),
// whose words come from a table (multiword.go).
package segment

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/coppice-mt/coppice/internal/base/neural"
	"github.com/coppice-mt/coppice/text/parser/internal/annotated"
	"github.com/coppice-mt/coppice/text/parser/internal/encoder"
)

// Tables is a model as it is stored.
type Tables struct {
	// The tokenizer: the hashes and weights of its features, and its lexicon.
	Cues               []uint32
	CueWeights         []float32
	Tokens, Beginnings []uint32
	Classes            []rune
	Bridges            [][2]rune

	// The splitter.
	Features   []string
	Weights    neural.Packed
	Expansions []Expansion
}

// Train learns from sentences in their order in the treebank. None may be empty.
func Train(ctx context.Context, sentences []annotated.Sentence, epochs int) (Tables, error) {
	sentences = asWritten(sentences)
	tables := Tables{Expansions: learnExpansions(sentences)}
	if err := trainTokenizer(ctx, sentences, &tables); err != nil {
		return tables, err
	}
	err := trainSplitter(ctx, sentences, epochs, &tables)
	return tables, err
}

// Model segments text. It is safe for concurrent use.
type Model struct {
	tokenizer *tokenizer
	splitter  *splitter
	expander  expander
	tapes     sync.Pool
}

// New returns the model that the tables describe.
func New(tables Tables) (*Model, error) {
	if len(tables.Cues) != len(tables.CueWeights) || len(tables.Features) == 0 {
		return nil, errors.New("its tokeniser is incomplete")
	}
	m := &Model{
		tokenizer: newTokenizer(tables),
		splitter:  newSplitter(encoder.NewVocabulary(tables.Features), len(tables.Features)),
		expander:  expander{},
	}
	for _, e := range tables.Expansions {
		if len(e.Words) < 2 {
			return nil, errors.New("a multiword token has no words")
		}
		m.expander[expansionKey{e.Kind, e.Written}] = e
	}
	m.tapes.New = func() any { return new(neural.Tape) }
	if !m.splitter.weights.Unpack(tables.Weights) {
		return nil, errors.New("its weights do not fit its splitter of sentences")
	}
	return m, nil
}

func newTokenizer(tables Tables) *tokenizer {
	t := &tokenizer{
		weights: make(map[uint32]float32, len(tables.Cues)),
		lexicon: make(map[uint32]bool, len(tables.Tokens)+len(tables.Beginnings)),
		classes: tables.Classes, bridges: tables.Bridges,
	}
	for i, cue := range tables.Cues {
		t.weights[cue] = tables.CueWeights[i]
	}
	for i, hash := range slices.Concat(tables.Tokens, tables.Beginnings) {
		t.lexicon[hash] = i < len(tables.Tokens)
	}
	return t
}

// Token is a token of a text.
type Token struct {
	Span
	Words []string
	// Last says that it ends a sentence.
	Last bool
}

// Segment returns the tokens of a text. Each of the whole ranges becomes one token
// of one word. They must be in order, apart, not empty, and within the text.
func (m *Model) Segment(text string, whole []Span) []Token {
	cs := readCharacters(text, whole)
	ranges := m.tokenizer.tokenize(cs)
	tokens, written := make([]Token, len(ranges)), make([]annotated.Token, len(ranges))
	for i, r := range ranges {
		tokens[i].Span = Span{cs[r.From].From, cs[r.To-1].To}
		written[i] = annotated.Token{Form: text[tokens[i].From:tokens[i].To], SpaceAfter: cs.at(r.To).isSpace()}
	}

	t, _ := m.tapes.Get().(*neural.Tape)
	defer m.tapes.Put(t)
	stopped := false // a full stop that the treebank lacks has come, and then only closing marks
	for i, v := range m.splitter.judge(t, written) {
		form, token := written[i].Form, &tokens[i]
		if !cs[ranges[i].From].whole && !strings.ContainsFunc(form, isWhite) {
			token.Words = m.expander.expand(form, v.multiword > 0)
		}
		if token.Words == nil {
			token.Words = []string{form}
		}

		// The network cannot judge what it has never seen. There, Unicode says
		// which characters end a sentence.
		foreign := !m.tokenizer.knows(cs[ranges[i].To-1].class)
		stopped = foreign && unicode.Is(unicode.Sentence_Terminal, firstRune(form)) || stopped && trails(form)
		switch {
		case i == len(tokens)-1:
			token.Last = true
		case stopped:
			token.Last = written[i].SpaceAfter || !trails(written[i+1].Form)
		default:
			token.Last = v.end > 0 && (!foreign || !unicode.IsLetter(firstRune(form)))
		}
	}
	return tokens
}

// trails reports whether a token may belong to a sentence that a full stop has ended.
func trails(form string) bool {
	r := firstRune(form)
	return isCloser(r) || unicode.Is(unicode.Sentence_Terminal, r)
}
