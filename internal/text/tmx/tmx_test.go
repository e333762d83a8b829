package tmx

import (
	"bytes"
	"encoding/xml"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func withSegment(prolog, segment string) string {
	return prolog + `<tmx><header srclang="en"/><body><tu><note>n</note><tuv xml:lang="en"><prop>p</prop><seg>` + segment + `</seg></tuv></tu></body></tmx>`
}

func TestWhatIsWrittenIsReadBack(t *testing.T) {
	encodings := map[string]encoding.Encoding{"UTF-8": unicode.UTF8BOM, "UTF-16": unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "windows-1252": charmap.Windows1252}
	for name, e := range encodings {
		for seed := range uint64(50) {
			random := rand.New(rand.NewPCG(seed, 0))
			var want string
			var segment bytes.Buffer
			for range 8 {
				text := []string{"é€", " ", "<b>", "&amp;", "\n", "'\""}[random.IntN(6)]
				around := [][]string{{"", ""}, {`<bpt i="1">`, "</bpt>"}, {"<ph><sub>", "</sub></ph>"}, {"<hi>", "</hi><!-- c -->"}}[random.IntN(4)]
				segment.WriteString(around[0])
				must.Succeed(t, xml.EscapeText(&segment, []byte(text)))
				segment.WriteString(around[1])
				want += text
			}
			file := must.Get(e.NewEncoder().String(withSegment(`<?xml version="1.0" encoding="`+name+`"?>`, segment.String())))
			if got := must.Get(Read(strings.NewReader(file), "test.tmx", "")); !slices.Equal(got.Units[0].Variants, []Variant{{"en", want}}) {
				t.Fatalf("%s, seed %d: got %q, want %q", name, seed, got.Units[0].Variants, want)
			}
		}
	}
}

func TestCodesWithoutMarkupBecomeTags(t *testing.T) {
	f := must.Get(Read(strings.NewReader(withSegment("", `<bpt i="2"/>a<ept i="2"/><ph x="1"/><![CDATA[<&>]]>`)), "test.tmx", ""))
	if got := f.Units[0].Variants[0].Text; got != "<g2>a</g2><x1/><&>" {
		t.Errorf("got %q", got)
	}
}

var refused = map[string]string{
	withSegment(`<!DOCTYPE tmx [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>`, "&b;"):    "declaration of an entity",
	withSegment(`<!DOCTYPE tmx [<!ENTITY a SYSTEM "other.txt">]>`, "&a;"):          "declaration of an entity",
	withSegment(`<!DOCTYPE tmx [<!ENTITY % a SYSTEM "other.dtd"> %a;]>`, "a"):      "declaration of an entity",
	withSegment(`<!DOCTYPE tmx SYSTEM "other.dtd">`, "\n&a;"):                      "test.tmx:2: found XML that is not well formed: invalid character entity &a;",
	withSegment("", strings.Repeat("<hi>", 1000)):                                  "nested over 100 deep",
	strings.TrimSuffix(withSegment("", "a"), "</tmx>"):                             "unexpected EOF",
	strings.Replace(withSegment("", "a"), ` xml:lang="en"`, "", 1):                 "no language",
	strings.NewReplacer("<body>", "", "</body>", "").Replace(withSegment("", "a")): "found <tu> in tmx",
	"<xliff/>": "found <xliff>, want <tmx>",
	"":         "found no element",
}

func TestBadFilesAreRefused(t *testing.T) {
	for file, want := range refused {
		if _, err := Read(strings.NewReader(file), "test.tmx", ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.90s: got %v, want %s", file, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(withSegment("", `<bpt i="1">&lt;b&gt;</bpt>a<ph/>`))
	for file := range refused {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		if _, err := Read(strings.NewReader(file), "fuzz", ""); err != nil && !strings.HasPrefix(err.Error(), "fuzz:") {
			t.Fatalf("the error names no file: %v", err)
		}
	})
}
