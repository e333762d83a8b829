package align

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func links(tb testing.TB, line string) []Link {
	tb.Helper()
	sure, _, err := ParseLinks([]byte(line))
	if err != nil {
		tb.Fatal(err)
	}
	return sure
}

func TestParseLinks(t *testing.T) {
	sure, possible, err := ParseLinks([]byte(" 2-1\t0-0 3?4 2-1 1p0 "))
	if err != nil || !slices.Equal(sure, []Link{{0, 0}, {2, 1}}) || !slices.Equal(possible, []Link{{1, 0}, {3, 4}}) {
		t.Errorf("got %v, %v, %v", sure, possible, err)
	}
	for _, bad := range []string{"1", "1-", "-1-2", "1--2", "1-2-3", "a-b", "+1-2", "1-2147483648"} {
		if _, _, err := ParseLinks([]byte(bad)); err == nil || !strings.Contains(err.Error(), bad) {
			t.Errorf("%q gives error %v", bad, err)
		}
	}
}

func FuzzParseLinks(f *testing.F) {
	for _, seed := range []string{"", "0-0 2-1", "1?2 3p4", "9999999999-1", "-"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		sure, _, err := ParseLinks(line)
		if again := links(t, string(AppendLinks(nil, sure))); err == nil && !slices.Equal(sure, again) {
			t.Errorf("%v was read back as %v", sure, again)
		}
	})
}

func TestSymmetrise(t *testing.T) {
	one, other := links(t, "0-0 1-1 1-2 4-5 0-3"), links(t, "0-0 1-1 2-1 3-5")
	for method, want := range map[string]string{
		"intersection":        "0-0 1-1",
		"union":               "0-0 0-3 1-1 1-2 2-1 3-5 4-5",
		"grow-diag":           "0-0 0-3 1-1 1-2 2-1",
		"grow-diag-final-and": "0-0 0-3 1-1 1-2 2-1 4-5",
	} {
		if got := string(AppendLinks(nil, symmetrise(method, 5, 6, one, other))); got != want {
			t.Errorf("%s gives %s, want %s", method, got, want)
		}
	}
}

func TestQuality(t *testing.T) {
	var q Quality
	q.Add(links(t, "0-0 1-1 2-2 3-3"), links(t, "0-0 1-2 4-4"), links(t, "2-2"))
	if q.Precision() != 0.5 || q.Recall() != 1.0/3 || math.Abs(q.ErrorRate()-4.0/7) > 1e-12 {
		t.Errorf("got precision %v, recall %v, error rate %v", q.Precision(), q.Recall(), q.ErrorRate())
	}
}
