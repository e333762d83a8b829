package server

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/cmd/coppice/internal/viewer"
)

// Pair is a model with the languages that it translates between.
type Pair struct {
	// Source and Target are language codes, such as "en" or "pt-BR".
	Source, Target string
	Model          *coppice.Model
	// Explain writes the viewer's page for what was typed into its form.
	Explain func(context.Context, io.Writer, viewer.Form) error
}

func (p *Pair) String() string { return p.Source + " → " + p.Target }

// code is a language code in a form that can be compared. Editors write Brazilian
// Portuguese as pt-BR, pt_BR or por_BR, and all of these have one code.
type code struct{ language, variant string }

func parseCode(text string) code {
	name, variant, _ := strings.Cut(strings.ToLower(strings.ReplaceAll(text, "_", "-")), "-")
	if base, err := language.ParseBase(name); err == nil {
		name = base.ISO3()
	}
	return code{name, variant}
}

// fit says how well a code serves one that was asked for: 2 if they are the same, 1
// if only their variants differ, and 0 if they are of different languages.
func (c code) fit(asked code) int {
	switch {
	case c == asked:
		return 2
	case c.language == asked.language:
		return 1
	}
	return 0
}

func checkPairs(pairs []Pair) error {
	for i, p := range pairs {
		same := func(other Pair) bool {
			return parseCode(other.Source) == parseCode(p.Source) && parseCode(other.Target) == parseCode(p.Target)
		}
		if slices.ContainsFunc(pairs[:i], same) {
			return fmt.Errorf("found two models from %s to %s, want one for each pair of languages", p.Source, p.Target)
		}
	}
	return nil
}

// autoSource asks the server to tell the source language itself.
const autoSource = "auto"

// pair returns the model that best fits two language codes. The server detects no
// languages, so "auto" works only where a single source leads to the target.
func (s *Server) pair(source, target string) (*Pair, error) {
	var best *Pair
	bestFit := 0
	for i := range s.options.Pairs {
		p := &s.options.Pairs[i]
		fit := parseCode(p.Target).fit(parseCode(target))
		if source != autoSource {
			fit *= parseCode(p.Source).fit(parseCode(source))
		} else if fit > 0 && best != nil && best.Source != p.Source {
			return nil, badRequestf("several languages translate into %s: name the source", best.Target)
		}
		if fit > bestFit {
			best, bestFit = p, fit
		}
	}
	if best == nil {
		return nil, badRequestf("%.20s to %.20s is not supported; there is %s", source, target, strings.Join(s.pairNames(), ", "))
	}
	return best, nil
}

func (s *Server) pairNames() []string {
	var names []string
	for _, p := range s.options.Pairs {
		names = append(names, p.String())
	}
	return names
}
