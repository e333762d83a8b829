package carry

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"
)

func describe(text string) string {
	var found []string
	for _, s := range Find(text) {
		found = append(found, s.Kind.String()+" "+text[s.From:s.To])
	}
	return strings.Join(found, " ; ")
}

func TestFind(t *testing.T) {
	for text, want := range map[string]string{
		"See https://example.org/a_(b)?c=%20d, or (www.example.org).":  "url https://example.org/a_(b)?c=%20d ; url www.example.org",
		"詳細はhttps://example.org/aを見る":                                  "url https://example.org/a",
		"Write to <ada.l+x@example.co.uk>.":                            "address ada.l+x@example.co.uk",
		`Edit /etc/hosts, ~/.profile, ../a/b or C:\Temp\new.txt.`:      `path /etc/hosts ; path ~/.profile ; path ../a/b ; path C:\Temp\new.txt`,
		"-a, --all: a-t-il -ish":                                       "code -a ; code --all",
		"\x1b[1;32mDone":                                               "tag \x1b[1;32m",
		"Open Lib/os.py.":                                              "path Lib/os.py",
		"Call :c:func:`f` with ``a `b` c`` or `ls -l`, not --dry-run.": "code :c:func:`f` ; code ``a `b` c`` ; code `ls -l` ; code --dry-run",
		"the `Docs <https://example.org/>`_ [#]_":                      "code `Docs <https://example.org/>`_ ; code [#]_",
		"%s of %(name)s: %-5.2f%% %1$d %lu %2":                         "placeholder %s ; placeholder %(name)s ; placeholder %-5.2f ; placeholder %% ; placeholder %1$d ; placeholder %lu ; placeholder %2",
		"{0} {} {a.b!r:>{w}} {{ x }} ${A} $HOME |version|":             "placeholder {0} ; placeholder {} ; placeholder {a.b!r:>{w}} ; placeholder {{ x }} ; placeholder ${A} ; placeholder $HOME ; placeholder |version|",
		`<a href="x>y">a<br>b</A> &amp; <x id="1"/></i>`:               `open <a href="x>y"> ; tag <br> ; close </A> ; tag &amp; ; tag <x id="1"/> ; tag </i>`,
		"<b><i>x</b></i>":                                              "open <b> ; tag <i> ; close </b> ; tag </i>",
		"cannot open `%s' or `%s'":                                     "placeholder %s ; placeholder %s",

		"and/or 1/2 km/h, 50% of 5%ig %-formatting, a < b > c, R&D, $5 -- well--yes {a b} I/O.": "",
	} {
		if diff := cmp.Diff(want, describe(text)); diff != "" {
			t.Errorf("%s:\n%s", text, diff)
		}
	}
}

func TestMissing(t *testing.T) {
	source, translation := "%s and %s in {0}", "{0} {1} %s"
	if diff := cmp.Diff([][]string{{"%s"}, {"{1}"}}, [][]string{Missing(source, translation), Surplus(source, translation)}); diff != "" {
		t.Error(diff)
	}
}

func TestSpansAreOrderedAndPairsNest(t *testing.T) {
	parts := strings.Fields("<b> </b> <i> </i> <br> ` `` :a: % s { } http:// www. . / \\ @ é 語 ) \xff -- $")
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOf(rapid.SampledFrom(append(parts, " "))).Draw(t, "parts"), "")
		end, open := 0, []int{}
		for i, s := range Find(text) {
			if s.From < end || s.To <= s.From || s.To > len(text) {
				t.Fatalf("span %v follows the end %d", s, end)
			}
			switch end = s.To; s.Kind {
			case Open:
				open = append(open, i)
			case Close:
				if open[len(open)-1] != s.Partner {
					t.Fatalf("span %d closes %d, but %v are open", i, s.Partner, open)
				}
				open = open[:len(open)-1]
			}
		}
		if len(open) > 0 {
			t.Fatalf("%v stay open", open)
		}
	})
}

func BenchmarkMegabyte(b *testing.B) {
	for _, unit := range []string{"a", "a.", "<a ", "{", "`a ``", "%(", "a/", ":a", `<a b="`, "the cat. "} {
		text := strings.Repeat(unit, 1<<20/len(unit))
		b.Run(unit, func(b *testing.B) {
			for b.Loop() {
				Find(text)
			}
		})
	}
}
