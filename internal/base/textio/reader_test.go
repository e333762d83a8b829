package textio

import (
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

const plain = "příliš žluťoučký kůň\n\nthe last line\n"

func readAll(in io.Reader, encoding string) (string, error) {
	r, err := newReader(in, "in", encoding)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(r)
	return string(text), err
}

func encoded(e encoding.Encoding, text string) string {
	out, _ := e.NewEncoder().String(text)
	return out
}

func gzipped(text string) string {
	var out strings.Builder
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

func zstded(text string) string {
	w, _ := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1))
	return string(w.EncodeAll([]byte(text), nil))
}

func xzed(text string) string {
	var out strings.Builder
	w, _ := xz.NewWriter(&out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

var savedForms = map[string]string{
	"plain":            plain,
	"no last newline":  strings.TrimSuffix(plain, "\n"),
	"joined with BOMs": "\uFEFF" + strings.Replace(plain, "the", "\uFEFFthe", 1),
	"CRLF":             strings.ReplaceAll(plain, "\n", "\r\n"),
	"CRCRLF":           strings.ReplaceAll(plain, "\n", "\r\r\n"),
	"CR":               strings.ReplaceAll(plain, "\n", "\r"),
	"stray CR":         strings.Replace(plain, "the ", "the\r", 1),
	"decomposed":       norm.NFD.String(plain),
	"UTF-16LE":         encoded(utf16LE, plain),
	"UTF-16BE":         encoded(utf16BE, plain),
	"UTF-16LE BOM":     encoded(utf16LE, "\uFEFF"+plain),
	"UTF-16BE BOM":     encoded(utf16BE, "\uFEFF"+plain),
	"UTF-32":           encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), plain),
	"gzip":             gzipped(plain[:3]) + gzipped(plain[3:]),
	"zstd":             zstded(plain[:3]) + zstded(plain[3:]),
	"xz":               xzed(plain[:3]) + xzed(plain[3:]),
	"gzip of UTF-16":   gzipped(encoded(utf16LE, plain)),
}

func TestEverySavedFormReadsAlike(t *testing.T) {
	for name, saved := range savedForms {
		for _, in := range []io.Reader{strings.NewReader(saved), iotest.OneByteReader(strings.NewReader(saved))} {
			if got, err := readAll(in, ""); got != plain || err != nil {
				t.Errorf("%s from %T: got %q, %v", name, in, got, err)
			}
		}
	}
}

func TestNamedEncodings(t *testing.T) {
	const japanese = "雨上がりの空\n虹が出た𠮷\n"
	const declaration = "<?xml version='1.0' encoding='ISO-8859-2'?>\n"
	ascii := strings.Repeat("more than any sample\n", 10_000)
	for _, c := range []struct{ saved, encoding, want string }{
		{encoded(charmap.Windows1250, plain), "cp1250", plain},
		{encoded(charmap.ISO8859_2, plain), "latin-2", plain},
		{plain, "windows-1250", plain},
		{ascii + plain, "windows-1250", ascii + plain},
		{ascii + encoded(charmap.Windows1250, plain), "windows-1250", ascii + plain},
		{encoded(charmap.ISO8859_2, declaration+plain), "", declaration + plain},
		{declaration + plain, "", declaration + plain},
		{encoded(utf16LE, japanese), "", japanese},
		{encoded(utf16BE, "雨"), "utf-16be", "雨\n"},
	} {
		if got, err := readAll(strings.NewReader(c.saved), c.encoding); got != c.want || err != nil {
			t.Errorf("%.80q as %s: got %.80q, %v", c.saved, c.encoding, got, err)
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for saved, want := range map[string]string{
		"a\n" + encoded(charmap.Windows1250, "kůň"):         `in:2: found byte 0xF9, want UTF-8; if the file is in a legacy encoding, name it with --encoding (windows-1252 reads "kùò", windows-1250 reads "kůň"`,
		"some text\nwith\x00NUL\n":                          "in:2: found a NUL byte",
		"\x7fELF\x02\x01\x01\x00\x00\x00":                   "in:1: found a NUL byte",
		"\xff\xfea\x00\n\x00b":                              "in:2: found the end of the file inside a UTF-16 character",
		"\xff\xfe\x00\xd8a\x00":                             "in:1: found half of a surrogate pair",
		"\xfd7zXZ\x00":                                      "in: found the end of the file inside its xz data",
		"\x04\x22\x4d\x18":                                  "in: found lz4 data",
		"a.txt" + strings.Repeat("\x00", 252) + "ustar\x00": "in: found a tar archive",
		`<?xml version="1.0" encoding="klingon"?>`:          `in: found encoding "klingon"`,
		gzipped("a\n") + "junk, junk":                       "in:2: found damaged gzip data",
	} {
		if _, err := readAll(strings.NewReader(saved), ""); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", saved, err, want)
		}
	}
}

func TestBzip2OfEveryLevel(t *testing.T) {
	const block = "\x31\x41\x59\x26\x53\x59\x28\xcd\xc2\x40\x00\x00\x02\x41\x80\x00\x10\x20\x21\x10\x00\x20\x00\x30\xcd\x00\xc1\xa6\x30\x71\x77\x24\x53\x85\x09\x02\x8c\xdc\x24\x00"
	for _, level := range "123456789" {
		if got, err := readAll(strings.NewReader("BZh"+string(level)+block), ""); got != "rain\n" || err != nil {
			t.Errorf("level %c: got %q, %v", level, got, err)
		}
	}
}

func TestXZCutShortFails(t *testing.T) {
	whole := xzed(plain)
	for n := len("\xfd7zXZ\x00"); n < len(whole); n++ {
		if _, err := readAll(strings.NewReader(whole[:n]), ""); err == nil {
			t.Errorf("%d of %d bytes are read without an error", n, len(whole))
		}
	}
}

func TestMarksThatAreWords(t *testing.T) {
	const text = "\uFEFFa\n\uFEFF\nb \uFEFF c\n"
	for keep, want := range map[bool]string{false: "a\n\nb  c\n3", true: "a\n\uFEFF\nb \uFEFF c\n0"} {
		r, err := NewReader(strings.NewReader(text), "in")
		must.Succeed(t, err)
		if keep {
			r.KeepMarks()
		}
		got, err := io.ReadAll(r)
		if got := string(got) + strconv.Itoa(r.LoneMarkLine()); got != want || err != nil {
			t.Errorf("got %q, %v, want %q", got, err, want)
		}
	}
}

func TestTruncatedStreamsFail(t *testing.T) {
	for _, whole := range []string{gzipped(plain), zstded(plain)} {
		for n := 2; n < len(whole); n++ {
			if got, err := readAll(strings.NewReader(whole[:n]), ""); err == nil || !strings.HasPrefix(plain, got) {
				t.Errorf("%q: got %q, %v, want whole lines and an error", whole[:n], got, err)
			}
		}
	}
}

func TestLimits(t *testing.T) {
	const mebibyte = 1 << 20
	unbroken := zstded(strings.Repeat("a", mebibyte))
	if got, err := readAll(strings.NewReader(strings.Repeat(unbroken, 3)), ""); len(got) != 3*mebibyte+1 || err != nil {
		t.Errorf("a long line has %d bytes, %v", len(got), err)
	}
	for frame, want := range map[string]string{
		unbroken:                               "found a line of more than",
		zstded(strings.Repeat("\n", mebibyte)): "lines plus 10 for each of its bytes",
		zstded(strings.Repeat("a", mebibyte) + "\n"): "found zstd data that expands to more than",
	} {
		r, err := NewReader(strings.NewReader(strings.Repeat(frame, 1000)), "in")
		must.Succeed(t, err)
		for r.Next() {
			continue
		}
		if r.Err() == nil || !strings.Contains(r.Err().Error(), want) {
			t.Errorf("got %v, want %s", r.Err(), want)
		}
	}
}

func TestLineIsReturnedWithoutFurtherReading(t *testing.T) {
	for _, line := range []string{"\n", "(\n", "B\r\n", "\uFEFFa\n", encoded(utf16LE, "a\n")} {
		pipe, sender := io.Pipe()
		go func() { _, _ = io.WriteString(sender, line) }() // and never closes: a further read would hang
		r, err := NewReader(pipe, "pipe")
		must.Succeed(t, err)
		if !r.Next() || r.Ready() {
			t.Errorf("%q: want one line and no more ready", line)
		}
	}
}

func TestFastPathAgreesWithNorm(t *testing.T) {
	letters := []rune("aeo =\u0301\u0323\u0338éåÅ\u212b\u0344かが\u3099\u1100\u1161\u11a8가\u0b47\u0b3e\uf900\ufffd😀")
	r := rand.New(rand.NewPCG(1, 1))
	var c cleaner
	for range 20000 {
		line := make([]rune, r.IntN(12))
		for i := range line {
			line[i] = letters[r.IntN(1+r.IntN(len(letters)))]
		}
		if got, err := c.clean([]byte(string(line))); string(got) != norm.NFC.String(string(line)) || err != nil {
			t.Fatalf("%+q becomes %+q, %v", string(line), got, err)
		}
	}
}

func TestWords(t *testing.T) {
	got := Fields(" a\u3000b\t" + Token("10 000") + "  c ")
	if want := []string{"a\u3000b", "10\u00a0000", "c"}; !slices.Equal(got, want) || Untoken(got[1]) != "10 000" {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzReader(f *testing.F) {
	for _, saved := range savedForms {
		f.Add(saved)
	}
	f.Fuzz(func(t *testing.T, saved string) {
		text, _ := readAll(strings.NewReader(saved), "")
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\x00\r\uFEFF") {
			t.Fatalf("got %q", text)
		}
	})
}

func BenchmarkNext(b *testing.B) {
	for name, line := range map[string]string{
		"ascii":    `vp ( vbd ( "saw" ) x0:np ) ||| x0 "o" "mita" ||| egfp=-0.69314 egfl=-3.14159 p=1 w=2` + "\n",
		"japanese": `vp ( vbd ( "saw" ) x0:np ) ||| x0 "を" "見" "た" ||| egfp=-0.69314 egfl=-3.14159 p=1 w=3` + "\n",
	} {
		b.Run(name, func(b *testing.B) {
			text := bytes.Repeat([]byte(line), 100_000)
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				r, err := NewReader(bytes.NewReader(text), name)
				must.Succeed(b, err)
				for r.Next() {
					continue
				}
			}
		})
	}
}
