package outside

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

const (
	// mostScore keeps weighted sums of scores finite.
	mostScore = 1e30
	// complaintLength is how much of the end of its standard error a failure quotes.
	complaintLength = 400
)

// run starts the program, and returns its score for each line.
func (s Scorer) run(ctx context.Context, lines []string) ([]float64, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	timeout := cmp.Or(s.Timeout, DefaultTimeout)
	watchdog := time.AfterFunc(timeout, func() {
		stop(fmt.Errorf("it hangs: it has not answered or ended for %v; --scorer-timeout allows more", timeout))
	})
	defer watchdog.Stop()

	var complaint tail
	answers, output := io.Pipe()
	command := shellCommand(ctx, s.Command)
	command.Stdin = strings.NewReader(strings.Join(lines, ""))
	command.Stdout = output
	command.Stderr = &complaint
	command.WaitDelay = time.Second // A child that it leaves behind may hold the pipes open.
	ended := make(chan error, 1)
	go func() { ended <- errors.Join(command.Run(), output.Close()) }()

	scores, err := readScores(answers, len(lines), func() { watchdog.Reset(timeout) })
	if err != nil {
		stop(err)
		_ = answers.Close() // This cannot fail, and lets the command end.
	}
	switch exit := <-ended; {
	case ctx.Err() != nil:
		err = context.Cause(ctx)
	case exit != nil && !errors.Is(exit, exec.ErrWaitDelay):
		err = fmt.Errorf("it died after %d of %d answers: %w", len(scores), len(lines), exit)
	case len(scores) < len(lines):
		err = fmt.Errorf("found %d answers, want one for each of %d lines", len(scores), len(lines))
	default:
		return scores, nil
	}
	if text := strings.TrimSpace(string(complaint)); text != "" {
		err = fmt.Errorf("%w; its last words were %q", err, text)
	}
	return nil, fmt.Errorf("scorer %s: %w", s.Name, err)
}

// readScores reads at most so many numbers, and calls answered after each.
func readScores(answers io.Reader, most int, answered func()) ([]float64, error) {
	var scores []float64
	lines := bufio.NewScanner(answers)
	for lines.Scan() {
		if len(scores) == most {
			return nil, fmt.Errorf("found more than %d answers, want one for each line", most)
		}
		score, err := strconv.ParseFloat(strings.TrimSpace(lines.Text()), 64)
		if err != nil || !(math.Abs(score) <= mostScore) {
			return nil, fmt.Errorf("found %.80q as answer %d, want a number within ±%g", lines.Text(), len(scores)+1, mostScore)
		}
		scores = append(scores, score)
		answered()
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("answer %d: %w", len(scores)+1, err)
	}
	return scores, nil
}

// tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	*t = append(*t, p...)
	*t = (*t)[max(len(*t)-complaintLength, 0):]
	return len(p), nil
}
