package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/coppice-mt/coppice"
)

// refusal is an error that has its own status.
type refusal struct {
	status  int
	message string
}

func (r *refusal) Error() string { return r.message }

func refusef(status int, format string, args ...any) error {
	return &refusal{status, fmt.Sprintf(format, args...)}
}

func badRequestf(format string, args ...any) error {
	return refusef(http.StatusBadRequest, format, args...)
}

func tooManyBytes(limit int64) error {
	return refusef(http.StatusRequestEntityTooLarge, "the request has more than %d bytes, which is the limit", limit)
}

// statusOf says whose fault an error is.
func statusOf(err error) int {
	if r, ok := errors.AsType[*refusal](err); ok {
		return r.status
	}
	_, isOfSentence := errors.AsType[*coppice.SentenceError](err)
	switch {
	case errors.Is(err, context.Canceled):
		return http.StatusRequestTimeout // The client has gone, so nobody reads it.
	case isOfSentence && !errors.Is(err, coppice.ErrInternal):
		return http.StatusBadRequest
	}
	return http.StatusInternalServerError
}

// failure is an error as both protocols have it, since a request may fail before it
// is known which one it speaks. LibreTranslate has the first field, and APy the rest.
type failure struct {
	Error       string `json:"error"`
	Status      string `json:"status"`
	Code        int    `json:"code"`
	Message     string `json:"message"`
	Explanation string `json:"explanation"`
}

func (s *Server) refuse(w http.ResponseWriter, r *http.Request, err error) {
	status := statusOf(err)
	switch status {
	case http.StatusTooManyRequests:
		w.Header().Set("Retry-After", "1")
	case http.StatusInternalServerError:
		// The error may quote the user's text, so only the client gets it.
		s.options.Log.Error("a request for " + r.Pattern + " failed through a fault of the server; its answer has the cause")
	}
	body := failure{Error: err.Error(), Status: "error", Code: status, Message: http.StatusText(status), Explanation: err.Error()}
	_ = writeJSON(w, status, body) // It holds only strings and a number.
}

// writeJSON answers with a value. A client that has gone is no error of the server.
func writeJSON[Body any](w http.ResponseWriter, status int, body Body) error {
	text, err := json.Marshal(body)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json; charset=UTF-8")
	w.WriteHeader(status)
	_, _ = w.Write(append(text, '\n'))
	return nil
}
