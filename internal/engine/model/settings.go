package model

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

const (
	settingsFile = "model.toml"
	// mostParses keeps the parses of the longest sentence within what a parser lists.
	mostParses = 400
	// MaxBeam keeps the memory of one search to some hundreds of megabytes.
	MaxBeam = 100_000
	// formatVersion is the version of the directory as a whole.
	formatVersion = 2
)

// Settings is the content of model.toml, from which commands take their defaults.
type Settings struct {
	Format   int      `toml:"format"`
	Binarize string   `toml:"binarize" comment:"How the input is binarised; it must suit the rules."`
	Backoff  []string `toml:"backoff" comment:"The steps to try, in order, where the rules give no derivation."`
	// Spans, if not 0, replaces the trees of the input by spans of that width.
	Spans int `toml:"spans,omitempty"`
	// Lowercase lower-cases the input and references.
	Lowercase bool `toml:"lowercase"`
	// Trees is the treebank format in which --format tree prints: penn if empty.
	Trees string `toml:"trees,omitempty"`
	// Flat says that the rules write strings, so that output trees mean nothing.
	Flat bool `toml:"flat,omitempty"`
	// Search is the search that rerank and translate use unless told otherwise.
	Search string `toml:"search,omitempty"`
	// Beam, if not 0, is that of the searches cube and exact unless they are told otherwise.
	Beam int `toml:"beam,omitempty" comment:"The beam of cube pruning; a wider one finds better scores in more time."`
	// Truecaser names the casing model of the source side, if the input is truecased.
	Truecaser string `toml:"truecaser,omitempty"`
	// Casing names that of the target side, for recasing and detokenising.
	Casing string `toml:"casing,omitempty"`
	// Languages holds the codes of the source and the target language, if they are known.
	Languages []string `toml:"languages,omitempty"`
	// Raw says that the model was trained on raw text, and so takes all text for that.
	Raw bool `toml:"raw,omitempty"`
	// Text names the model of how the two languages are written, for raw text.
	Text string `toml:"text,omitempty"`
	// Memory names the translation memory, whose segments come back as they were translated.
	Memory string `toml:"memory,omitempty"`
	// Near names the index of the corpus, whose closest sentences sway a translation.
	Near string `toml:"near,omitempty"`
	// Parser names the parser for input that is text.
	Parser string `toml:"parser,omitempty"`
	// Parses, if over 1, is how many of a sentence's best parses its input forest packs.
	Parses int `toml:"parses,omitempty"`
	// Context names the model of how a sentence sways its words and their order.
	Context string `toml:"context,omitempty"`
	// Network names the network that advises the context model and reranks lists.
	Network string `toml:"network,omitempty"`
	// FirstPass names the weights of the chart alone. A model whose features are all
	// part of the chart needs none.
	FirstPass string `toml:"first_pass,omitempty"`

	LanguageModels []LanguageModel `toml:"lm,omitempty"`
	Binodes        []Binode        `toml:"binode,omitempty"`
}

// Binode describes one binode model.
type Binode struct {
	// Name starts the names of its features.
	Name string `toml:"name"`
	File string `toml:"file"`
}

// LanguageModel describes one n-gram model.
type LanguageModel struct {
	// Name is that of its feature.
	Name string `toml:"name"`
	// File is a binary or ARPA file; a relative path starts at the directory.
	File string `toml:"file"`
	// Factor is the factor of the target words that it scores: form if empty.
	Factor string `toml:"factor,omitempty"`
}

// Save writes model.toml into dir.
func (s Settings) Save(dir string) error {
	s.Format = formatVersion
	return textio.WriteFile(filepath.Join(dir, settingsFile), func(w io.Writer) error {
		return toml.NewEncoder(w).Encode(s)
	})
}

// ReadSettings reads the model.toml of dir.
func ReadSettings(dir string) (Settings, error) {
	var s Settings
	path := filepath.Join(dir, settingsFile)
	in, err := textio.OpenUnicode(path)
	if err != nil {
		if info, statErr := os.Stat(dir); errors.Is(statErr, fs.ErrNotExist) {
			return s, fmt.Errorf("%s: there is no such model; train or compile makes one", dir)
		} else if statErr == nil && (!info.IsDir() || errors.Is(err, fs.ErrNotExist)) {
			return s, fmt.Errorf("%s: not a Coppice model: want a directory with a %s", dir, settingsFile)
		}
		return s, err
	}
	err = errors.Join(toml.NewDecoder(in).DisallowUnknownFields().Decode(&s), in.Close())
	if in.Err() != nil {
		return s, in.Err()
	}
	if s.Format > formatVersion {
		return s, fmt.Errorf("%s: the model has format version %d, newer than this program's %d: upgrade Coppice", path, s.Format, formatVersion)
	}
	if err != nil {
		return s, located(path, err)
	}
	if err := s.check(); err != nil {
		return s, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

// located gives a TOML error its line.
func located(path string, err error) error {
	var unknown *toml.StrictMissingError
	var syntax *toml.DecodeError
	switch {
	case errors.As(err, &unknown):
		line, _ := unknown.Errors[0].Position()
		return fmt.Errorf("%s:%d: there is no setting %q", path, line, strings.Join(unknown.Errors[0].Key(), "."))
	case errors.As(err, &syntax):
		line, _ := syntax.Position()
		return fmt.Errorf("%s:%d: %w", path, line, syntax)
	}
	return fmt.Errorf("%s: %w", path, err)
}

func (s *Settings) check() error {
	if s.Format < 1 {
		return fmt.Errorf("found no format version, want format = %d", formatVersion)
	}
	if s.Parses < 0 || s.Parses > mostParses {
		return fmt.Errorf("found parses = %d, want 0 to %d", s.Parses, mostParses)
	}
	if s.Beam < 0 || s.Beam > MaxBeam {
		return fmt.Errorf("found beam = %d, want 0 to %d", s.Beam, MaxBeam)
	}
	if s.Spans < 0 || s.Spans > tree.MaxSpan {
		return fmt.Errorf("found spans = %d, want 0 to %d", s.Spans, tree.MaxSpan)
	}
	for i, lm := range s.LanguageModels {
		if lm.Name == "" || lm.File == "" {
			return errors.New("found an [[lm]] that lacks its name or its file")
		}
		if slices.ContainsFunc(s.LanguageModels[:i], func(other LanguageModel) bool { return other.Name == lm.Name }) {
			return fmt.Errorf("found two [[lm]] called %s, want a name for each, as each has its own weight", lm.Name)
		}
	}
	if _, err := tree.ParseBinarization(s.Binarize); err != nil {
		return err
	}
	_, err := backoff.Chain(s.Backoff...)
	return err
}
