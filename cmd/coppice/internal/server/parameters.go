package server

import (
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"unicode/utf8"
)

// parameters are those of both protocols, from JSON, a form or the address.
type parameters struct {
	Texts  texts  `json:"q"`
	Format string `json:"format"`

	// These are LibreTranslate's.
	Source       string      `json:"source"`
	Target       string      `json:"target"`
	Alternatives json.Number `json:"alternatives"`
	APIKey       string      `json:"api_key"`

	// These are APy's.
	LanguagePair string `json:"langpair"`
	Key          string `json:"key"`
}

// texts is one text or a list of them. The answer takes the same shape.
type texts struct {
	list   []string
	isList bool
}

func (t *texts) UnmarshalJSON(data []byte) error {
	t.isList = data[0] == '['
	if t.isList {
		return json.Unmarshal(data, &t.list)
	}
	t.list = make([]string, 1)
	return json.Unmarshal(data, &t.list[0])
}

func readParameters(r *http.Request, limits Limits) (parameters, error) {
	var p parameters
	if mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); mediaType == "application/json" && r.Method == http.MethodPost {
		return p, readJSON(r.Body, &p, limits)
	}
	form, err := readForm(r, limits)
	p = parameters{
		Format: form.Get("format"), Source: form.Get("source"), Target: form.Get("target"), APIKey: form.Get("api_key"),
		Alternatives: json.Number(form.Get("alternatives")), LanguagePair: form.Get("langpair"), Key: form.Get("key"),
	}
	p.Texts = texts{list: form["q"], isList: len(form["q"]) > 1}
	return p, err
}

func readJSON(body io.Reader, p *parameters, limits Limits) error {
	text, err := io.ReadAll(body)
	if err != nil {
		return unreadable(err, limits)
	}
	if !utf8.Valid(text) { // The decoder would replace the bad bytes in silence.
		return badRequestf("Invalid request: the body is not in UTF-8")
	}
	if err := json.Unmarshal(text, p); err != nil {
		return badRequestf("Invalid JSON format: %v", err)
	}
	return nil
}

// readForm returns the values of the address and of a form in either encoding.
func readForm(r *http.Request, limits Limits) (url.Values, error) {
	if err := r.ParseForm(); err != nil {
		return nil, unreadable(err, limits)
	}
	// The body is limited to the same size, so no part of it goes to disk.
	if err := r.ParseMultipartForm(limits.Bytes); err != nil && !errors.Is(err, http.ErrNotMultipart) {
		return nil, unreadable(err, limits)
	}
	return r.Form, nil
}

func unreadable(err error, limits Limits) error {
	if _, isTooLarge := errors.AsType[*http.MaxBytesError](err); isTooLarge {
		return tooManyBytes(limits.Bytes)
	}
	return badRequestf("Invalid request: %v", err)
}

// check refuses texts that are missing, damaged or past the limits.
func (l Limits) check(texts []string) error {
	if len(texts) == 0 {
		return missing("q")
	}
	if len(texts) > l.Texts {
		return badRequestf("Invalid request: found %d texts, want at most %d", len(texts), l.Texts)
	}
	characters := 0
	for _, text := range texts {
		if !utf8.ValidString(text) {
			return badRequestf("Invalid request: the text is not in UTF-8")
		}
		characters += utf8.RuneCountInString(text)
	}
	if characters > l.Characters {
		return badRequestf("Invalid request: found %d characters, want at most %d", characters, l.Characters)
	}
	return nil
}

func missing(parameter string) error {
	return badRequestf("Invalid request: missing %s parameter", parameter)
}
