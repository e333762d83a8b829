package carry

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/internal/base/lazy"
)

// longestMarkup bounds the search for the end of a tag or of quoted code, so
// that a line full of openings with no ends is not read again for each of them.
const longestMarkup = 4096

func anchored(pattern string) *lazy.Regexp { return lazy.Compile(`^(?:` + pattern + `)`) }

const (
	// A URL ends at a space, a quotation mark, markup, or a script without spaces.
	urlBody = `[^\s\pZ<>"\x60\p{Pi}\p{Pf}\x{3000}-\x{9FFF}\x{FF00}-\x{FFEF}]+`
	// name is a part of a path.
	name = `[\w.~+@%$-]*[\w*]`
	// printf leaves out the flag that is a space, for the sake of "50% of".
	printf = `%(?:\([^()\s]+\)|\d+\$)?[-+#0']*(?:\d+|\*)?(?:\.(?:\d+|\*))?(?:hh|ll|[hlLqjzt])?[a-zA-Z@]`
)

var (
	urlPattern     = anchored(`(?:[a-zA-Z][a-zA-Z0-9+]{1,15}://|mailto:|www\.)` + urlBody)
	addressPattern = anchored(`[\w.+-]{1,64}@[a-zA-Z0-9-]+(?:\.[a-zA-Z0-9-]+)+`)
	pathPattern    = anchored(`(?:~|\.\.?)?/[a-zA-Z_.](?:` + name + `)?(?:/` + name + `)*/?` + // from the root or from home
		`|(?:[A-Za-z]:|\\)(?:\\` + name + `)+\\?` + // on Windows
		`|[\w.-]+(?:/[\w.-]+)*/[\w-]{2,}(?:\.[\w-]+)*\.[a-z][a-z0-9]{0,4}\b`) // relative, and known by its extension
	rolePattern     = anchored("(?::[a-zA-Z][\\w+.-]{0,30}){1,3}:`")
	optionPattern   = anchored(`--[a-zA-Z][\w]*(?:-\w+)*(?:=[\w-]+)?|-[a-z]\b`)
	footnotePattern = anchored(`\[[#*]?[\w-]{0,40}\]_`)
	percentPattern  = anchored(printf + `|%%|%\{\w+\}|%\d\d?`)
	bracePattern    = anchored(`\{\{[^{}]{1,100}\}\}|\{%[^{}]{1,100}%\}|\{[\w.\[\]]*(?:![rsa])?(?::(?:[^{}\s]|\{\w*\})*)?\}`)
	dollarPattern   = anchored(`\$\{[^{}\s]{1,100}\}|\$\(\w+\)|\$[a-zA-Z_]\w+`)
	barPattern      = anchored(`\|[a-zA-Z][\w-]*\|`)
	escapePattern   = anchored(`\\[nt]`)
	colourPattern   = anchored(`\x1b\[[0-9;]*m`)
	entityPattern   = anchored(`&(?:[a-zA-Z][a-zA-Z0-9]{1,30}|#\d{1,7}|#[xX][0-9a-fA-F]{1,6});`)
	tagPattern      = anchored(`</?(?:[a-zA-Z][\w:.-]*|\d{1,3})(?:\s+[\w:.@-]+(?:\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'<>]+))?)*\s*/?>|<!--[^<]*?-->`)
)

// match returns the thing that starts at text[at], or a length of 0.
func match(text string, at int) (Kind, int) {
	rest := text[at:]
	near := rest[:min(len(rest), longestMarkup)]
	before, _ := utf8.DecodeLastRuneInString(text[:at])
	switch rest[0] {
	case '`':
		if before == '`' {
			return 0, 0
		}
		return Code, quotedCode(near)
	case ':':
		return Code, codeWithRole(near)
	case '<':
		return Tag, length(tagPattern, near)
	case '\x1b':
		return Tag, length(colourPattern, near)
	case '&':
		return Tag, length(entityPattern, near)
	case '[':
		return Code, length(footnotePattern, near)
	case '{':
		return Placeholder, length(bracePattern, near)
	case '$':
		return Placeholder, length(dollarPattern, near)
	case '|':
		return Placeholder, length(barPattern, near)
	case '%':
		return Placeholder, percent(before, near)
	}
	if !continuesWord(before) {
		if kind, n := matchWord(rest); n > 0 {
			return kind, n
		}
	}
	if rest[0] == '\\' {
		return Placeholder, length(escapePattern, near)
	}
	return 0, 0
}

func length(pattern *lazy.Regexp, text string) int { return len(pattern.FindString(text)) }

// continuesWord reports whether what follows r is the middle of a word or path.
// Scripts that are written without spaces may stand right before a URL.
func continuesWord(r rune) bool {
	const firstUnspaced = 0x0E00 // Thai; the alphabets of Europe and India come before it
	return r < firstUnspaced && (unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(`_./\@+-~`, r))
}

// matchWord matches the things that can only start where a word does.
func matchWord(text string) (Kind, int) {
	// Nearly every word is plain letters, and needs no pattern.
	afterLetters := strings.TrimLeftFunc(text, func(r rune) bool { return 'a' <= r|0x20 && r|0x20 <= 'z' })
	if afterLetters == "" || afterLetters[0] <= ' ' || afterLetters[0] >= utf8.RuneSelf {
		return 0, 0
	}
	if url := urlPattern.FindString(text); url != "" {
		return URL, len(trimURL(url))
	}
	text = text[:min(len(text), longestMarkup)]
	if n := length(addressPattern, text); n > 0 {
		return Address, n
	}
	if path := pathPattern.FindString(text); path != "" {
		if next, _ := utf8.DecodeRuneInString(text[len(path):]); !unicode.Is(unicode.Latin, next) {
			return Path, len(strings.TrimRight(path, "."))
		}
	}
	return Code, length(optionPattern, text)
}

// trimURL gives back to the sentence the punctuation after a URL, and the
// closing brackets that the URL did not open.
func trimURL(url string) string {
	const closing, opening = ")]}", "([{"
	var unopened [len(closing)]int
	for i := range unopened {
		unopened[i] = strings.Count(url, closing[i:i+1]) - strings.Count(url, opening[i:i+1])
	}
	for {
		last := url[len(url)-1]
		if bracket := strings.IndexByte(closing, last); bracket >= 0 && unopened[bracket] > 0 {
			unopened[bracket]--
		} else if !strings.ContainsRune(".,;:!?'*", rune(last)) {
			return url
		}
		url = url[:len(url)-1]
	}
}

// percent matches a placeholder of printf or Qt. After a digit the sign is that
// of a percentage, as in the German "5%ig". With a hyphen and a word after it,
// it is part of a compound, as in "%-formatting".
func percent(before rune, text string) int {
	n := length(percentPattern, text)
	isHyphenated := n == len("%-f") && text[1] == '-'
	if next, _ := utf8.DecodeRuneInString(text[n:]); unicode.IsLetter(next) && (unicode.IsDigit(before) || isHyphenated) {
		return 0
	}
	return n
}

// quotedCode matches code between two equal runs of backticks, with the
// underscores that make it a link in reStructuredText.
func quotedCode(text string) int {
	body := strings.TrimLeft(text, "`")
	fence := text[:len(text)-len(body)]
	code, rest, closed := strings.Cut(body, fence)
	// TeX and old Unix messages quote `like this', which the next `one' does not close.
	if !closed || strings.TrimSpace(code) == "" || strings.Contains(code, "'") && strings.HasSuffix(code, " ") {
		return 0
	}
	rest = strings.TrimLeft(rest, "`")
	return len(text) - len(strings.TrimPrefix(strings.TrimPrefix(rest, "_"), "_"))
}

// codeWithRole matches a role of reStructuredText with its code.
func codeWithRole(text string) int {
	role := length(rolePattern, text) - len("`")
	if role < 0 {
		return 0
	}
	if code := quotedCode(text[role:]); code > 0 {
		return role + code
	}
	return 0
}
