package server

import (
	"bytes"
	"cmp"
	"errors"
	"net/http"
	"slices"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/cmd/coppice/internal/viewer"
)

// longestTyped is the most characters that the page explains or forces. Its figures
// are made for a sentence, and forcing takes far longer than translating.
const longestTyped = 1000

func (s *Server) newForm() viewer.Form {
	return viewer.Form{Pairs: s.pairNames(), AsksForKey: s.options.Key != "", Longest: longestTyped}
}

func (s *Server) emptyPage(w http.ResponseWriter, _ *http.Request) error {
	return writeFormAlone(w, http.StatusOK, s.newForm())
}

// answerPage answers the page's form with the next page. If the request is refused,
// that page keeps what was typed, and says why.
func (s *Server) answerPage(w http.ResponseWriter, r *http.Request) error {
	values, err := readForm(r, s.options.Limits)
	if err != nil {
		return err
	}
	form := s.newForm()
	form.Pair = max(slices.Index(form.Pairs, values.Get("pair")), 0)
	form.Sentence, form.Translation = values.Get("sentence"), values.Get("translation")

	limits := Limits{Texts: 1, Characters: longestTyped}
	err = cmp.Or(s.checkKey(r, values.Get("key")), limits.check([]string{form.Sentence}), limits.check([]string{form.Translation}))
	var page bytes.Buffer
	if err == nil {
		err = s.queue.work(r.Context(), func() error { return s.options.Pairs[form.Pair].Explain(r.Context(), &page, form) })
	}
	// The page of a sentence that failed is whole, and has the cause in it.
	if err != nil && !errors.Is(err, coppice.ErrBadSentences) {
		form.Problem = err.Error()
		return writeFormAlone(w, statusOf(err), form)
	}
	writePage(w, http.StatusOK, page.Bytes())
	return nil
}

func writeFormAlone(w http.ResponseWriter, status int, form viewer.Form) error {
	var page bytes.Buffer
	if err := viewer.FormAlone(&page, form); err != nil {
		return err
	}
	writePage(w, status, page.Bytes())
	return nil
}

func writePage(w http.ResponseWriter, status int, page []byte) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = w.Write(page) // A client that has gone is no error of the server.
}
