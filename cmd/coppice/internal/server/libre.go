package server

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
)

// This file has the protocol of LibreTranslate.

type libreLanguage struct {
	Code    string   `json:"code"`
	Name    string   `json:"name"`
	Targets []string `json:"targets"`
}

// libreLanguages lists every language, whether it is a source or only a target.
// A language's name is its code, since a table of names would weigh on every command.
func (s *Server) libreLanguages(w http.ResponseWriter, _ *http.Request) error {
	var languages []libreLanguage
	place := func(code string) int {
		i := slices.IndexFunc(languages, func(l libreLanguage) bool { return l.Code == code })
		if i >= 0 {
			return i
		}
		languages = append(languages, libreLanguage{Code: code, Name: code, Targets: []string{}})
		return len(languages) - 1
	}
	for _, p := range s.options.Pairs {
		source := place(p.Source)
		place(p.Target)
		languages[source].Targets = append(languages[source].Targets, p.Target)
	}
	return writeJSON(w, http.StatusOK, languages)
}

type libreSettings struct {
	CharLimit        int  `json:"charLimit"`
	APIKeys          bool `json:"apiKeys"`
	KeyRequired      bool `json:"keyRequired"`
	Suggestions      bool `json:"suggestions"`
	FilesTranslation bool `json:"filesTranslation"`

	Language map[string]libreLanguage `json:"language"`
}

func (s *Server) libreSettings(w http.ResponseWriter, _ *http.Request) error {
	first, hasKey := s.options.Pairs[0], s.options.Key != ""
	return writeJSON(w, http.StatusOK, libreSettings{
		CharLimit: s.options.Limits.Characters, APIKeys: hasKey, KeyRequired: hasKey,
		Language: map[string]libreLanguage{
			"source": {Code: first.Source, Name: first.Source, Targets: []string{first.Target}},
			"target": {Code: first.Target, Name: first.Target, Targets: []string{}},
		},
	})
}

// libreAnswer is the answer for one text or, with lists as its types, for many.
type libreAnswer[Text, Detection any] struct {
	Translated   Text       `json:"translatedText"`
	Alternatives []Text     `json:"alternatives,omitzero"`
	Detected     *Detection `json:"detectedLanguage,omitempty"`
}

type libreDetection struct {
	Confidence int    `json:"confidence"`
	Language   string `json:"language"`
}

func (s *Server) libreTranslate(w http.ResponseWriter, r *http.Request, p parameters) error {
	j, err := s.libreJob(r, p)
	if err != nil {
		return err
	}
	results, err := s.run(r.Context(), j)
	if err != nil {
		return err
	}
	var many libreAnswer[[]string, []libreDetection]
	var detections []libreDetection
	for _, result := range results {
		many.Translated = append(many.Translated, result.best)
		// The source was the only one possible, which says nothing of the text.
		detections = append(detections, libreDetection{Confidence: 0, Language: j.pair.Source})
		if j.alternatives > 0 {
			many.Alternatives = append(many.Alternatives, append([]string{}, result.alternatives...))
		}
	}
	one := libreAnswer[string, libreDetection]{Translated: many.Translated[0]}
	if j.alternatives > 0 {
		one.Alternatives = many.Alternatives[0]
	}
	if p.Source == autoSource {
		many.Detected, one.Detected = &detections, &detections[0]
	}
	if p.Texts.isList {
		return writeJSON(w, http.StatusOK, many)
	}
	return writeJSON(w, http.StatusOK, one)
}

// libreJob checks the parameters of a request.
func (s *Server) libreJob(r *http.Request, p parameters) (job, error) {
	limits := s.options.Limits
	if err := cmp.Or(s.checkKey(r, p.APIKey), limits.check(p.Texts.list)); err != nil {
		return job{}, err
	}
	alternatives, err := strconv.Atoi(cmp.Or(p.Alternatives.String(), "0"))
	switch {
	case !p.Texts.isList && p.Texts.list[0] == "":
		return job{}, missing("q")
	case p.Source == "":
		return job{}, missing("source")
	case p.Target == "":
		return job{}, missing("target")
	case err != nil:
		return job{}, badRequestf("Invalid request: alternatives parameter is not a number")
	case alternatives > limits.Alternatives:
		return job{}, badRequestf("Invalid request: alternatives parameter must be <= %d", limits.Alternatives)
	case p.Format != "" && p.Format != "text" && p.Format != "html":
		return job{}, badRequestf("%.20s format is not supported", p.Format)
	}
	pair, err := s.pair(p.Source, p.Target)
	return job{pair: pair, texts: p.Texts.list, isHTML: p.Format == "html", alternatives: max(alternatives, 0)}, err
}
