// Package logline converts between loggers and plain lines of text.
package logline

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"sync"
)

// Logger returns a logger that writes each message as one line, the way a command
// does. Warnings and errors start with the program's name.
func Logger(w io.Writer) *slog.Logger { return slog.New(&handler{w: w}) }

type handler struct {
	mutex sync.Mutex
	w     io.Writer
}

func (h *handler) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelInfo }

func (h *handler) Handle(_ context.Context, r slog.Record) error {
	prefix := ""
	switch {
	case r.Level >= slog.LevelError:
		prefix = "coppice: "
	case r.Level >= slog.LevelWarn:
		prefix = "coppice: warning: "
	}
	h.mutex.Lock()
	defer h.mutex.Unlock()
	_, err := fmt.Fprintln(h.w, prefix+r.Message)
	return err
}

// Messages are whole sentences, so attributes and groups would add nothing.

func (h *handler) WithAttrs([]slog.Attr) slog.Handler { return h }

func (h *handler) WithGroup(string) slog.Handler { return h }

// Writer returns a writer that logs each line as information. Every write must
// hold whole lines.
func Writer(log *slog.Logger) io.Writer { return writer{log} }

type writer struct{ log *slog.Logger }

func (w writer) Write(text []byte) (int, error) {
	for line := range strings.Lines(string(text)) {
		w.log.Info(strings.TrimSuffix(line, "\n"))
	}
	return len(text), nil
}
