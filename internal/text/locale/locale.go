// Package locale compares the codes by which files name their languages.
package locale

import (
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"golang.org/x/text/language"
)

var codePattern = lazy.Compile(`^[a-z]{2,3}(?:-[a-z0-9]{1,12})*$`)

// Normal returns a code as BCP 47 spells it, such as "pt-BR" for "pt_BR.UTF-8" or
// "PT-br". It returns "" for what is no code.
func Normal(code string) string {
	code, modifier, hasModifier := strings.Cut(strings.ToLower(strings.TrimSpace(code)), "@")
	code, _, _ = strings.Cut(code, ".")
	if hasModifier {
		code += "-" + modifier
	}
	code = strings.ReplaceAll(code, "_", "-")
	if !codePattern.MatchString(code) {
		return ""
	}
	const regionLength, scriptLength = 2, 4
	parts := strings.Split(code, "-")
	for i, part := range parts {
		if i > 0 && len(part) == regionLength {
			parts[i] = strings.ToUpper(part)
		} else if i > 0 && len(part) == scriptLength {
			parts[i] = strings.ToUpper(part[:1]) + part[1:]
		}
	}
	return strings.Join(parts, "-")
}

// Related reports whether two normal codes are the same, or one narrows the other, as
// "fr-CA" does "fr".
func Related(a, b string) bool {
	return strings.HasPrefix(a+"-", b+"-") || strings.HasPrefix(b+"-", a+"-")
}

// Same reports whether two normal codes name one variety of a language. A region that
// only repeats the language adds nothing, so "pt-PT" is "pt", while "pt-BR" is not.
func Same(a, b string) bool { return withoutHome(a) == withoutHome(b) }

func withoutHome(code string) string {
	if base, region, _ := strings.Cut(code, "-"); strings.EqualFold(base, region) || homes[base] == region {
		return base
	}
	return code
}

// homes holds the usual region of some languages whose code is not that of their country.
var homes = map[string]string{
	"ca": "ES", "cs": "CZ", "da": "DK", "el": "GR", "en": "US", "et": "EE", "fa": "IR", "he": "IL", "hi": "IN",
	"ja": "JP", "ko": "KR", "nb": "NO", "sl": "SI", "sv": "SE", "uk": "UA", "vi": "VN",
}

// byName knows the names that most often head a column.
var byName = map[string]string{
	"arabic": "ar", "chinese": "zh", "czech": "cs", "danish": "da", "dutch": "nl", "english": "en", "french": "fr",
	"german": "de", "hindi": "hi", "italian": "it", "japanese": "ja", "korean": "ko", "polish": "pl",
	"portuguese": "pt", "russian": "ru", "spanish": "es", "swedish": "sv", "turkish": "tr", "ukrainian": "uk",
}

// Guess returns the code of the language that a text names, or "" if it may as well be
// a word. Nearly any three letters are the code of some language, so only two count.
func Guess(text string) string {
	if code, ok := byName[strings.ToLower(strings.TrimSpace(text))]; ok {
		return code
	}
	code := Normal(text)
	base, _, _ := strings.Cut(code, "-")
	if _, err := language.Parse(code); err != nil || len(base) != 2 || strings.Contains(text, ".") {
		return ""
	}
	return code
}
