package translate

import (
	"iter"

	"github.com/coppice-mt/coppice/forest/store"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/internal/text/raw"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// Input is the [Forests] of a text whose sentences are decoded as they are read.
// It can be gone through once.
type Input struct {
	// Part, if set, limits the input to the sentences of one shard.
	Part shard.Part

	model       *Model
	text        *textio.Reader
	trees       *treebank.Reader
	preparation *preparation
	backoff     []string
	chain       []transducer.Fallback
	// isDeclared says that the user has named the format.
	isDeclared bool
	// inspector is nil unless the rules are applied to plain text.
	inspector *inspector
	// raw is set if the text is raw, and lines too if trees is not.
	raw   *raw.Reader
	lines iter.Seq2[string, error]
	// parser is set if the text is tokenised, and the model parses it.
	parser *raw.Parser
}

// NewInput starts on a text in a format of package treebank, in [RawFormat], or in
// "" to detect it.
func (m *Model) NewInput(text *textio.Reader, format string) (*Input, error) {
	in := &Input{model: m, text: text, backoff: m.backoffNames(), isDeclared: format != ""}
	var err error
	if in.chain, err = backoff.Chain(in.backoff...); err != nil {
		return nil, err
	}
	if in.preparation, err = m.newPreparation(); err != nil {
		return nil, err
	}
	if m.takesRaw(format) {
		in.lines = linesOf(text)
		return in, in.startRaw()
	}
	if in.trees, err = treebank.NewReader(text, text.Name(), format); err != nil {
		return nil, err
	}
	in.trees.OnWarning(m.warnOf)
	if in.trees.Format() == "text" && m.Settings.Parser != "" {
		return in, in.startParsing(format != "")
	}
	if in.trees.Format() == "text" {
		in.inspector = m.newInspector(text.Name(), format != "")
	}
	return in, nil
}

// backoffNames returns the steps of the chain to decode with.
func (m *Model) backoffNames() []string {
	if m.Options.Backoff != nil {
		return model.SplitSteps(m.Options.Backoff)
	}
	return model.SplitSteps(m.Settings.Backoff)
}

// Name returns the name of the text.
func (in *Input) Name() string { return in.text.Name() }

// Len returns 0, since a text does not say how many sentences it has.
func (in *Input) Len() int { return 0 }

// Backoff names the chain that the sentences are decoded with.
func (in *Input) Backoff() []string { return in.backoff }

// Live reports whether another process may wait for each answer before it sends
// the next sentence.
func (in *Input) Live() bool { return in.text.Live() }

// StoreHeader returns the header of a store of these forests.
func (in *Input) StoreHeader() store.Header {
	return store.Header{Fingerprint: in.model.Rules.Fingerprint(), Backoff: in.backoff, Preparation: in.preparation.String()}
}

func (in *Input) tickets() iter.Seq2[ticket, error] {
	if in.lines != nil {
		return in.lineTickets()
	}
	return func(yield func(ticket, error) bool) {
		id := 0
		for chunk, err := range in.trees.Chunks() {
			wanted := err != nil || in.Part.Has(id)
			if in.inspector != nil && wanted && err == nil {
				in.inspector.see(chunk)
			}
			if wanted && !yield(ticket{id: id, chunk: chunk}, err) {
				return
			}
			id++
		}
	}
}

func (in *Input) newLoader() loader {
	decoder := transducer.NewDecoder(in.model.Rules, in.chain)
	return func(t ticket, s *Sentence) {
		source := in.parse(t, s)
		if s.Err != nil {
			return
		}
		var err error
		if s.Forest, err = decoder.Apply(source); err != nil {
			s.fail(err)
		}
	}
}

// parse returns the input forest that the rules are applied to. It fills in all
// of the sentence but its translation forest.
func (in *Input) parse(t ticket, s *Sentence) *tree.Forest {
	if in.raw != nil {
		return in.parseRaw(t, s)
	}
	parsed := t.chunk.Parse()
	if in.parser != nil && parsed.Err == nil {
		parsed.Forest, parsed.Err = in.parser.Forest(parsed.Words())
	}
	s.Line, s.Err = parsed.Line, parsed.Err
	if s.Err != nil {
		return nil
	}
	source, written, err := in.preparation.apply(parsed)
	if err != nil {
		s.fail(err)
	}
	s.Written = written
	return source
}

func (*Input) scoring() *store.Scoring { return nil }
