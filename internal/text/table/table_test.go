package table

import (
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func describe(text string, o Options) string {
	t, err := Read(strings.NewReader(text), "t", o)
	if err != nil {
		return err.Error()
	}
	got := t.Source + t.Target
	for _, row := range t.Rows {
		got += fmt.Sprintf("[%s|%s]", row.Source, row.Target)
	}
	return got
}

func TestWhatASpreadsheetWritesIsReadBack(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		var file strings.Builder
		w := csv.NewWriter(&file)
		w.Comma, w.UseCRLF = rune(",;\t"[seed%3]), seed%2 == 0
		cell := func() string { return "xx" + []string{"é", "a, b", "a;b", `"q"`, "a\nb", "a\tb"}[random.IntN(6)] }
		want := ""
		for range 6 {
			row := []string{cell(), cell()}
			must.Succeed(t, w.Write(row))
			want += "[" + strings.Join(row, "|") + "]"
		}
		w.Flush()
		if got := describe(file.String(), Options{CSV: w.Comma != '\t'}); got != want {
			t.Fatalf("seed %d: got %q, want %q", seed, got, want)
		}
	}
}

func TestTablesAsPeopleWriteThem(t *testing.T) {
	for _, c := range []struct {
		text string
		Options
		want string
	}{
		{"\"Hi\"\t« Salut »\n\n\t\nno\tnon\t\n", Options{}, `["Hi"|« Salut »][no|non]`},
		{"\"Hi\" he said\tSalut\rleft\t", Options{}, `["Hi" he said|Salut][left|]`},
		{"\uFEFFEnglish\tpt_BR\na\tb", Options{}, "enpt-BR[a|b]"},
		{"sep=;\na,b;c,d", Options{CSV: true}, "[a,b|c,d]"},
		{"location,target,source\nx.c,b,a", Options{CSV: true}, "[a|b]"},
		{"# note\n#\tdièse\tnote", Options{Notes: true}, "[#|dièse]"},
		{"Our terms\t\nen\tfr\tnote\na\tb\tc", Options{}, "enfr[a|b]"},
		{"a, b\nc, \"d, e\"", Options{CSV: true}, "[a|b][c|d, e]"},
		{"en\tfr\tde\na\tb\tc", Options{}, "t:2: found 3 cells, want 2"},
		{"a\tb\nc\td\te", Options{}, "t:2: found 3 cells, want 2"},
		{"a,b\nc", Options{CSV: true}, "t:2: found 1 cells, want 2"},
		{"a,b\nc,\"d", Options{CSV: true}, "t:2: extraneous or missing"},
		{"a\tb\nc\t\xe9", Options{}, "t:2: found byte 0xE9"},
		{"c\t\xe9", Options{Encoding: "latin1"}, "[c|é]"},
	} {
		got := describe(c.text, c.Options)
		if isWantedError := strings.HasPrefix(c.want, "t:") && strings.HasPrefix(got, c.want); got != c.want && !isWantedError {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("en\tfr\n\"a\"\"\"\tb\n", false)
	f.Add("sep=;\nsource;target;fuzzy\na;b;1\n", true)
	f.Fuzz(func(t *testing.T, text string, isCSV bool) {
		if _, err := Read(strings.NewReader(text), "fuzz", Options{CSV: isCSV}); err != nil && !strings.HasPrefix(err.Error(), "fuzz:") {
			t.Fatalf("the error names no file: %v", err)
		}
	})
}
