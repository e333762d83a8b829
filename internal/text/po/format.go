package po

import (
	"maps"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"
)

// Format is the syntax of the directives in one language's format strings. The nil
// format has none.
type Format struct {
	// directive matches one. Its group "argument", if that takes part, is the number or
	// name of its argument, and its group "type" says what the argument must be.
	directive *lazy.Regexp
	// signs holds the characters that may only stand in a directive.
	signs string
	// literals holds the directives that stand for a character, and take no argument.
	literals []string
	// numbered says that "%2$s" takes the second argument, wherever it stands.
	numbered bool
	// doublesApostrophes says that a single apostrophe starts a quotation.
	doublesApostrophes bool
}

func newFormat(signs, literals, directive string) *Format {
	return &Format{directive: lazy.Compile(directive), signs: signs, literals: strings.Fields(literals)}
}

func (f *Format) withNumbers() *Format {
	numbered := *f
	numbered.numbered = true
	return &numbered
}

const (
	printfNumber = `(?:(?P<argument>\d+)\$)?`
	printfWidth  = `[-+ #0'I,(]*(?:\d+|\*(?:\d+\$)?)?(?:\.(?:\d+|\*(?:\d+\$)?)?)?`
	printfType   = `(?P<type>(?:hh|ll|[hlLqjzZt])?[a-zA-Z@]|<PRI\w+>)`
)

var (
	printf = newFormat("%", "%% %m", `%%|%`+printfNumber+printfWidth+printfType)
	python = newFormat("%", "%%", `%%|%(?:\((?P<argument>[^()]*)\))?`+printfWidth+`[hlL]?(?P<type>[a-zA-Z])`)
	braces = newFormat("{}", "{{ }}", `\{\{|\}\}|\{(?P<argument>[^{}:!,]*)(?:[^{}]|\{[^{}]*\})*\}`)
	qt     = newFormat("", "", `%L?(?P<argument>\d\d?|n)`)
	lisp   = newFormat("~", "~~ ~% ~&", `~(?:[-+\d,#vV:@]|'.)*(?P<type>(?s:.))`)
	// The compiler's diagnostics quote with %< and %>, and with the flag q.
	diagnostics = newFormat("%", "%% %< %> %' %m", `%[%<>']|%`+printfNumber+`[q+#]*(?:\.(?:\d+|\*))?(?P<type>(?:ll|[lw])?[a-zA-Z])`)
)

// formats goes by the word before "-format" in a flag. Any other is taken for printf.
var formats = map[string]*Format{
	"c": printf.withNumbers(), "objc": printf.withNumbers(), "awk": printf.withNumbers(), "perl": printf.withNumbers(),
	"php": printf.withNumbers(), "tcl": printf.withNumbers(), "javascript": printf.withNumbers(),
	"java-printf": newFormat("%", "%% %n", `%%|%`+printfNumber+`<?`+printfWidth+`(?P<type>[tT]?[a-zA-Z])`).withNumbers(),
	"boost":       newFormat("%", "%%", `%%|%(?P<argument>\d+)%|%\|[^|]*\||%`+printfNumber+printfWidth+printfType),
	"ruby":        newFormat("%", "%%", `%%|%\{(?P<argument>\w+)\}|%(?:<(?P<argument>\w+)>)?`+printfNumber+printfWidth+`(?P<type>[a-zA-Z])`),
	"python":      python, "python-brace": braces, "csharp": braces, "rust": braces, "c++": braces,
	"java":       {directive: braces.directive, signs: braces.signs, doublesApostrophes: true},
	"perl-brace": newFormat("", "", `\{(?P<argument>[a-zA-Z_]\w*)\}`),
	"sh":         newFormat("$", "", `\$\{(?P<argument>\w+)\}|\$(?P<argument>[a-zA-Z_]\w*)`),
	"qt":         qt, "qt-plural": qt, "kde": qt, "kde-kuit": qt,
	"smalltalk": newFormat("%", "%%", `%%|%(?P<argument>\d)`), "ycp": newFormat("%", "%%", `%%|%(?P<argument>\d)`),
	"lisp": lisp, "scheme": lisp, "gcc-internal": diagnostics.withNumbers(), "gfc-internal": diagnostics.withNumbers(),
}

// Format returns the syntax that the entry's flags name, or nil. Where they name
// several, as "python-format, python-brace-format" does, it has the directives of all.
func (e *Entry) Format() *Format {
	var format *Format
	for _, flag := range e.Flags {
		language, isFormat := strings.CutSuffix(strings.TrimPrefix(flag, "possible-"), "-format")
		if !isFormat || strings.HasPrefix(language, "no-") {
			continue
		}
		named, known := formats[language]
		if !known {
			named = printf
		}
		if format == nil || format == named {
			format = named
		} else {
			literals := strings.Join(format.literals, " ") + " " + strings.Join(named.literals, " ")
			format = newFormat(format.signs+named.signs, literals, format.directive.String()+"|"+named.directive.String())
		}
	}
	return format
}

// directive is a place in a format string where an argument goes.
type directive struct {
	text string
	// argument is the number or name of its argument, if it gives one.
	argument string
	kind     string
	// inTurn says that it takes the next argument, so that its place in the order matters.
	inTurn bool
}

// sameKind maps each conversion of printf to the first that takes the same type.
var sameKind = strings.NewReplacer("i", "d", "x", "u", "X", "u", "o", "u", "F", "f", "e", "f", "E", "f", "g", "f", "G", "f")

// parse returns the directives of a text, and the plain text before, between and after them.
func (f *Format) parse(text string) (directives []directive, plain []string) {
	end := 0
	for _, match := range f.directive.FindAllStringSubmatchIndex(text, -1) {
		d := directive{text: text[match[0]:match[1]]}
		for group, name := range f.directive.SubexpNames() {
			if from, to := match[2*group], match[2*group+1]; from >= 0 && name == "argument" {
				d.argument = text[from:to]
			} else if from >= 0 && name == "type" {
				d.kind = sameKind.Replace(text[from:to])
			}
		}
		d.inTurn = d.argument == "" && !strings.Contains(" "+strings.Join(f.literals, " ")+" ", " "+d.text+" ")
		directives = append(directives, d)
		plain = append(plain, text[end:match[0]])
		end = match[1]
	}
	return directives, append(plain, text[end:])
}

// arguments returns the kind of each argument that a text takes, and whether the text
// is a format string at all.
func (f *Format) arguments(text string) (kinds map[string]string, valid bool) {
	directives, plain := f.parse(text)
	kinds = map[string]string{}
	turn := 0
	for _, d := range directives {
		if d.inTurn {
			turn++
			kinds[strconv.Itoa(turn)] = d.kind
		} else if d.argument != "" {
			kinds[d.argument] = d.kind
		}
	}
	rest := strings.Join(plain, " ")
	quotes := f.doublesApostrophes && strings.Count(rest, "'")%2 == 1
	return kinds, !quotes && !strings.ContainsAny(rest, f.signs)
}

// fits reports whether a translation takes the arguments of its source or, if it may
// omit some, no others. Like msgfmt, it asks nothing where the source is not valid.
func (f *Format) fits(source, translation string, mayOmit bool) bool {
	if f == nil {
		return true
	}
	want, isFormat := f.arguments(source)
	got, valid := f.arguments(translation)
	// Python's % must use up a tuple.
	if _, takesTuple := want["1"]; mayOmit && (f != python || !takesTuple) {
		maps.DeleteFunc(want, func(argument, _ string) bool {
			_, taken := got[argument]
			return !taken
		})
	}
	return !isFormat || valid && maps.Equal(want, got)
}
