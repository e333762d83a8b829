package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestBarShowsOnlyForLongWork(t *testing.T) {
	for _, c := range []struct {
		total int
		work  time.Duration
		want  string
	}{{10, interval / 2, ""}, {10, 3 * interval / 2, "3/10"}, {0, 3 * interval / 2, "3/-"}} {
		synctest.Test(t, func(t *testing.T) {
			var screen strings.Builder
			bar := start(&screen, "aligning", c.total)
			bar.Add(3)
			time.Sleep(c.work)
			bar.Done()
			bar.Done()
			if got := screen.String(); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
				t.Errorf("the screen shows %q, want %q", got, c.want)
			}
		})
	}
}
