// Package progress shows how far long work has come: as a bar when standard
// error is a terminal, and not at all otherwise.
package progress

import (
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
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
	if total <= 0 {
		total = -1
	}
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
	bar := progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetDescription(label),
		progressbar.OptionSetWidth(24),
		progressbar.OptionShowCount(),
		progressbar.OptionSetSpinnerChangeInterval(0),
	)
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for drawn := false; ; drawn = true {
		select {
		case <-ticker.C:
			steps := b.steps.Load()
			if total > 0 {
				steps = min(steps, total)
			}
			_ = bar.Set64(steps)
		case <-b.stop:
			if drawn {
				_ = bar.Clear()
			}
			return
		}
	}
}
