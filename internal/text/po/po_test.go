package po

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func header(charset, plurals string) string {
	return "msgid \"\"\nmsgstr \"\"\n\"Content-Type: text/plain; char\"\n\"set=" + charset + "\\n\"\n\"Plural-Forms: " + plurals + "\\n\"\n\n"
}

const (
	english = "nplurals=2; plural=n != 1;"
	russian = "nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);"
	arabic  = "nplurals=6; plural=n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n%100>=3 && n%100<=10 ? 3 : n%100>=11 ? 4 : 5;"
)

func parse(text string) *File { return must.Get(Parse([]byte(text), "test.po", "")) }

// The second byte of 表 is a backslash in Shift JIS.
var alphabets = map[string]string{"UTF-8": "aé表𝄞", "ISO-8859-1": "aéß", "SHIFT_JIS": "a表ソ", "KOI8-R": "aжя"}

func TestWhatIsFilledIsReadBackAndAllElseStays(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
		name, lineEnd := pick("UTF-8", "ISO-8859-1", "SHIFT_JIS", "KOI8-R"), pick("\n", "\r\n", "\r")
		text := func() string {
			letters := []rune(alphabets[name] + "   \"\\\n\t\x01#")
			text := make([]rune, 1+random.IntN(200))
			for i := range text {
				text[i] = letters[random.IntN(len(letters))]
			}
			return string(text)
		}
		blank := header(name, russian)
		for i := range 5 {
			blank += pick("", "# note\n") + pick("", "#: a.c:1\n") + pick("", "#, no-wrap\n", "#,fuzzy\n") + pick("", "#| msgid \"old\"\n") + pick("", "msgctxt \"c\"\n")
			blank += fmt.Sprintf("msgid  \"%d\"\n", i) + pick("msgstr \"\"\n\"\"\n", "msgid_plural \"s\"\nmsgstr[0] \"\"\nmsgstr[1] \"\"\n")
			blank += pick("\n", "", "#, fuzzy\n#~ msgid \"x\"\n#~ msgstr \"y\"\n")
		}
		blank = strings.ReplaceAll(strings.TrimSuffix(blank, pick("", "\n")), "\n", lineEnd)
		f := parse(blank)
		if same := must.Get(f.Filled(nil)); string(same) != blank {
			t.Fatalf("seed %d: with no filling, got %q", seed, same)
		}
		var fillings []Filling
		for i := range f.Entries {
			filling := Filling{Entry: &f.Entries[i], Comment: pick("", "mine")}
			for range f.Sources(filling.Entry) {
				filling.Translations = append(filling.Translations, text())
			}
			fillings = append(fillings, filling)
		}
		filled := string(must.Get(f.Filled(fillings)))
		again := parse(filled)
		for i, e := range again.Entries {
			if !e.Fuzzy() || e.ID != f.Entries[i].ID || !slices.Equal(e.Translations, fillings[i].Translations) {
				t.Fatalf("seed %d: read %+v, want %q", seed, e, fillings[i].Translations)
			}
		}
		others := func(text string) []string {
			return slices.DeleteFunc(strings.Split(text, lineEnd), func(line string) bool {
				return strings.HasPrefix(line, "msgstr") || strings.HasPrefix(line, `"`) || strings.HasPrefix(line, "#,") || line == "# mine"
			})
		}
		if len(again.Entries) != 5 || again.Obsolete != f.Obsolete || !slices.Equal(others(filled), others(blank)) {
			t.Fatalf("seed %d: %q became %q", seed, blank, filled)
		}
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	const plural = "msgid \"a\"\nmsgid_plural \"b\"\nmsgstr[0] \"\"\n"
	for text, want := range map[string]string{
		"msgid \"a\"\n":                                             "test.po:1: found the end of the file, want msgstr",
		"msgid \"a\"\nmsgid \"b\"\n":                                "test.po:2: found msgid, want msgstr",
		"msgid \"a\"\nmsgstr \"b\n":                                 "test.po:2: found the end of the line inside a string",
		"msgid \"a\"\nmsgstr \"b\"c\"\n":                            "test.po:2: found \"c\\\"\" after a string",
		"msgid \"a\"\nmsgstr \"\\q\"\n":                             `test.po:2: found the escape \q`,
		"msgid \"a\"\nmsgstr \"\xe9\"\n":                            "test.po:2: found bytes that are not UTF-8",
		"msgid \"a\"\nmsgid_plural \"b\"\nmsgstr[1] \"\"":           "test.po:3: found msgstr[1], want msgstr[0]",
		"<<<<<<< HEAD\n":                                            "test.po:1: found \"<<<<<<< HEAD\"",
		header("KLINGON", english):                                  `test.po: found the charset "KLINGON"`,
		header("UTF-8", "nplurals=2; plural=(n != 1;") + plural:     "test.po:1: in the header's Plural-Forms",
		header("UTF-8", "nplurals=100000; plural=n != 1;") + plural: "found nplurals=100000",
	} {
		if _, err := Parse([]byte(text), "test.po", ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestEachFormHasItsSource(t *testing.T) {
	for _, c := range []struct{ plurals, singular, want string }{
		{english, "One file", "One file|%d files"},
		{"nplurals=1; plural=0;", "%d file", "%d files"},
		{russian, "%d file", "%d file|%d files|%d files"},
		{russian, "One file", "%d files|%d files|%d files"}, // The first form serves 21 too.
		{arabic, "One file", "%d files|One file|%d files|%d files|%d files|%d files"},
		{"nplurals=INTEGER; plural=EXPRESSION;", "One file", "%d files|%d files"},
	} {
		f := parse(header("UTF-8", c.plurals) + "#, c-format\nmsgid \"" + c.singular + "\"\nmsgid_plural \"%d files\"\nmsgstr[0] \"\"\nmsgstr[1] \"\"\n")
		if got := strings.Join(f.Sources(&f.Entries[0]), "|"); got != c.want {
			t.Errorf("%s: got %s, want %s", c.plurals, got, c.want)
		}
	}
}

func TestALegacyCharsetGetsPlainMarks(t *testing.T) {
	f := parse(header("ISO-8859-1", english))
	if got := must.Get(f.Spell("l’œuf « é »…")); got != "l'oeuf « é »..." {
		t.Errorf("got %q", got)
	}
	if _, err := f.Spell("ж"); err == nil {
		t.Error("ISO-8859-1 has ж")
	}
}

var maskings = []struct{ flag, source, translation, want string }{
	{"c", "%s of %d", "{1} de {2} %", "%s de %d "},
	{"c", "%s of % 5ld, 9%%", "{2}: {1} {3}", "%2$ 5ld: %1$s %%"},
	{"c", "%.*s of %d", "{2}: {1}", "%.*s: %d"},
	{"c", "%<PRIu64> of {1}", "{2} {1}", "{1} %<PRIu64>"},
	{"python", "%s of %d", "{2}: {1}", "%s: %d"},
	{"python", "%(a)s of %(b)d", "{2}: {1}", "%(b)d: %(a)s"},
	{"python-brace", "{a!r} of {b:>{c}}", "{2} { {1}", "{b:>{c}}  {a!r}"},
	{"java", "{0}''s {1,number}", "l'{2} de {1}", "l''{1,number} de {0}"},
	{"sh", "$a of ${b}", "{2}$ {1}", "${b} $a"},
	{"qt", "%1 of %2", "{2}: {1}", "%2: %1"},
	{"lisp", "~A of ~D~%", "{2}: {1}{3}", "~A: ~D~%"},
}

func TestDirectivesStayValid(t *testing.T) {
	catalogue := header("UTF-8", english)
	for i, c := range maskings {
		e := Entry{ID: c.source, Flags: []string{c.flag + "-format"}}
		masked := e.Mask(c.source)
		got, ok := masked.Unmask(c.translation)
		if !ok {
			got, _ = masked.Unmask(masked.InOrder(c.translation))
		}
		if got != c.want || !new(File).Fits(&e, 0, got) {
			t.Errorf("%s, masked as %s: got %q, want %q, and that it fits", c.source, masked.Text, got, c.want)
		}
		if _, ok := masked.Unmask("{1} {1}"); ok || new(File).Fits(&e, 0, "none") {
			t.Errorf("%s: a translation may lose a directive", c.source)
		}
		catalogue += fmt.Sprintf("#, %s\nmsgctxt \"%d\"\nmsgid %q\nmsgstr %q\n", e.Flags[0], i, c.source, got)
	}
	if _, err := exec.LookPath("msgfmt"); err != nil {
		t.Skip("needs msgfmt")
	}
	msgfmt := exec.CommandContext(t.Context(), "msgfmt", "--check-format", "-o", t.TempDir()+"/out.mo", "-")
	msgfmt.Stdin = strings.NewReader(catalogue)
	if out, err := msgfmt.CombinedOutput(); err != nil {
		t.Errorf("msgfmt: %v\n%s", err, out)
	}
}

func TestPlainDirectivesAreMaskedWithNoFlag(t *testing.T) {
	for source, want := range map[string]string{"%s has %5ld": "{1} has {2}", "50% of %s": "50% of %s", "%d %b": "%d %b", "``%s``": "``%s``"} {
		if got := new(Entry).Mask(source).Text; got != want {
			t.Errorf("%s: got %s, want %s", source, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(header("UTF-8", russian) + "#: a\n#, c-format\n#| msgid \"b\"\nmsgctxt \"c\"\nmsgid \"%d\\303\\251\"\nmsgid_plural \"%s\"\nmsgstr[0] \"\"\n#~ msgid \"x\"\n"))
	f.Add([]byte("\xff\xfe#\x00\n\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Parse(data, "fuzz", "")
		if err != nil {
			return
		}
		if same := must.Get(file.Filled(nil)); !bytes.Equal(same, data) {
			t.Fatalf("became %q", same)
		}
		var fillings []Filling
		for i := range file.Entries {
			e := &file.Entries[i]
			masked := e.Mask(e.ID)
			if _, ok := masked.Unmask(masked.Text); !ok {
				t.Fatalf("cannot unmask %q", masked.Text)
			}
			fillings = append(fillings, Filling{e, slices.Repeat([]string{"x"}, len(file.Sources(e))), "note"})
		}
		again, err := Parse(must.Get(file.Filled(fillings)), "filled", "")
		if err != nil || len(again.Entries) != len(file.Entries) {
			t.Fatalf("the filled file is another: %v", err)
		}
	})
}
