package server

import (
	"cmp"
	"net/http"
	"strings"
)

// This file has the protocol of Apertium's APy. Its parameter callback is ignored,
// since it exists to let other sites read the answer.

type apertiumAnswer[Data any] struct {
	Data    Data    `json:"responseData"`
	Details *string `json:"responseDetails"`
	Status  int     `json:"responseStatus"`
}

func writeApertium[Data any](w http.ResponseWriter, data Data) error {
	return writeJSON(w, http.StatusOK, apertiumAnswer[Data]{Data: data, Status: http.StatusOK})
}

type apertiumPair struct {
	Source string `json:"sourceLanguage"`
	Target string `json:"targetLanguage"`
}

// apertiumCode writes a code as APy does, with three letters, such as por_BR.
func apertiumCode(text string) string {
	if _, variant, hasVariant := strings.Cut(strings.ReplaceAll(text, "_", "-"), "-"); hasVariant {
		return parseCode(text).language + "_" + variant
	}
	return parseCode(text).language
}

func (s *Server) apertiumPairs(w http.ResponseWriter, r *http.Request) error {
	var pairs []apertiumPair
	for _, p := range s.options.Pairs {
		long := apertiumPair{apertiumCode(p.Source), apertiumCode(p.Target)}
		short := apertiumPair{strings.ReplaceAll(p.Source, "-", "_"), strings.ReplaceAll(p.Target, "-", "_")}
		pairs = append(pairs, long)
		if short != long && r.URL.Query().Has("include_deprecated_codes") {
			pairs = append(pairs, short)
		}
	}
	return writeApertium(w, pairs)
}

func (s *Server) apertiumTranslate(w http.ResponseWriter, r *http.Request, p parameters) error {
	if err := cmp.Or(s.checkKey(r, cmp.Or(p.Key, p.APIKey)), s.options.Limits.check(p.Texts.list)); err != nil {
		return err
	}
	source, target, isPair := strings.Cut(p.LanguagePair, "|")
	isHTML := p.Format == "html" || p.Format == "html-noent"
	switch {
	case !isPair:
		return badRequestf("That pair is invalid, use e.g. eng|spa")
	case len(p.Texts.list) > 1:
		return badRequestf("found %d values of q, want one", len(p.Texts.list))
	case !isHTML && p.Format != "" && p.Format != "txt":
		return badRequestf("found format %.20q, want txt or html", p.Format)
	}
	pair, err := s.pair(source, target)
	if err != nil {
		return err
	}
	results, err := s.run(r.Context(), job{pair: pair, texts: p.Texts.list, isHTML: isHTML})
	if err != nil {
		return err
	}
	return writeApertium(w, map[string]string{"translatedText": results[0].best})
}
