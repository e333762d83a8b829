// Package progress shows how far long work has come: as a bar when standard
// error is a terminal, and not at all otherwise.
package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/term"
)

// interval is the time between redrawings. Work that ends sooner shows no bar.
const interval = 200 * time.Millisecond

// Bar counts finished steps. Its methods may be called from any goroutine, and
// on a nil Bar.
type Bar struct {
	steps   atomic.Int64
	stop    chan struct{}
	once    sync.Once
	drawing sync.WaitGroup
}

// Start shows a bar for total steps, or a running count if total is not positive.
func Start(label string, total int) *Bar {
	if !term.IsTerminal(int(os.Stderr.Fd())) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	return start(os.Stderr, label, total)
}

func start(w io.Writer, label string, total int) *Bar {
	b := &Bar{stop: make(chan struct{})}
	b.drawing.Go(func() { b.draw(w, label, int64(total)) })
	return b
}

// Add counts n more steps. It is cheap enough for inner loops.
func (b *Bar) Add(n int) {
	if b != nil {
		b.steps.Add(int64(n))
	}
}

// Done removes the bar. Calling it again does nothing.
func (b *Bar) Done() {
	if b != nil {
		b.once.Do(func() { close(b.stop) })
		b.drawing.Wait()
	}
}

// draw ignores errors: a terminal that has gone is no reason to stop the work.
func (b *Bar) draw(w io.Writer, label string, total int64) {
	ticker := time.NewTicker(interval)
	began := time.Now()
	defer ticker.Stop()
	for width := 0; ; {
		select {
		case <-ticker.C:
			line := label + " " + describe(b.steps.Load(), total, time.Since(began))
			width = max(width, len(line))
			_, _ = fmt.Fprintf(w, "\r%-*s", width, line)
		case <-b.stop:
			if width > 0 {
				_, _ = fmt.Fprintf(w, "\r%*s\r", width, "")
			}
			return
		}
	}
}

// describe draws the bar itself. The usual library for that imports net/http,
// which would tie the program to the C library of the machine that built it.
func describe(steps, total int64, spent time.Duration) string {
	const cells = 24
	if total <= 0 {
		return fmt.Sprintf("%d/- in %v", steps, spent.Round(time.Second))
	}
	steps = max(0, min(steps, total))
	line := fmt.Sprintf("[%-*s] %d/%d", cells, strings.Repeat("=", int(cells*steps/total)), steps, total)
	if steps == 0 {
		return line
	}
	left := time.Duration(float64(spent) * float64(total-steps) / float64(steps))
	return fmt.Sprintf("%s, %v left", line, left.Round(time.Second))
}
