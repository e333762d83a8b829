package casing

import (
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"
)

// Tokenisers such as Moses's cut addresses, times and dates at their signs. No
// language writes these with spaces, whatever its habit at such signs elsewhere.

var (
	schemes     = []string{"http", "https", "ftp", "ftps", "sftp", "file", "ssh", "git"}
	hostPattern = lazy.Compile(`^[a-z0-9-]+(\.[a-z0-9-]+)*\.[a-z]{2,}$`)
	// endings follow a full stop that a tokeniser has cut from an address.
	endings = strings.Fields("com org net edu gov info io eu uk fr cz ca html htm php pdf")
)

// unbroken says for each gap between words, which are in lower case, whether
// it lies inside such a unit.
func unbroken(words []string) []bool {
	inside := make([]bool, max(len(words)-1, 0))
	for i := 0; i < len(words); {
		n := max(1, addressLength(words[i:]), numberLength(words[i:]))
		for gap := i; gap < i+n-1; gap++ {
			inside[gap] = true
		}
		i += n
	}
	return inside
}

// addressLength returns how many words at the start form an address of the web
// or of electronic mail, or 0.
func addressLength(words []string) int {
	at := func(i int) string { return wordAt(words, i) }
	n := 0
	switch {
	case slices.Contains(schemes, at(0)):
		for mark := ""; mark != "://"; mark += at(n) {
			n++
			if at(n) == "" || !strings.HasPrefix("://", mark) {
				return 0
			}
		}
		n++
		for at(n) == "/" { // as in file:///home
			n++
		}
	case at(1) == "@" && hostPattern.MatchString(at(2)):
		return 3
	case at(0) == "www", strings.HasPrefix(at(0), "www."), at(1) == "/" && hostPattern.MatchString(at(0)):
	default:
		return 0
	}
	// Word n is a part of the address. More follows if a sign ties it on.
	for query := false; ; n += 2 {
		sign, next := at(n+1), at(n+2)
		if !isAlphanumeric(firstRune(next)) {
			if sign == "/" && (next == "~" || next == "?" || next == "#" || next == "_") {
				n, sign, next = n+1, next, at(n+3)
			} else if sign == "/" {
				return n + 2
			}
		}
		switch {
		case !isAlphanumeric(firstRune(next)):
			return min(n+1, len(words))
		case sign == "?" && at(n+3) == "=":
			query = true
		case sign == ".":
			if at(n) != "www" && !slices.Contains(endings, next) && !slices.Contains(endings, at(n+4)) {
				return n + 1
			}
		case sign == ":" && isDigits(next, 2, 5), query && (sign == "&" || sign == "="):
		case words[n+1] == "@-@":
		case len(sign) != 1 || !strings.Contains("/_#~%+@", sign):
			return n + 1
		}
	}
}

// numberLength returns how many words at the start form a time, a score, a date
// or a fraction, or 0.
func numberLength(words []string) int {
	sign, longest := wordAt(words, 1), 0
	switch sign {
	case ":":
		longest = 2
	case "/":
		longest = 4
	}
	if !isDigits(words[0], 1, longest) {
		return 0
	}
	n := 1
	for wordAt(words, n) == sign && isDigits(withoutMeridiem(wordAt(words, n+1)), 1, longest) {
		n += 2
	}
	return n
}

// withoutMeridiem takes the end from the minutes of "10:30am".
func withoutMeridiem(word string) string {
	return strings.TrimSuffix(strings.TrimSuffix(word, "am"), "pm")
}

func isDigits(word string, least, most int) bool {
	return least <= len(word) && len(word) <= most && strings.Trim(word, "0123456789") == ""
}

func wordAt(words []string, i int) string {
	if i >= len(words) {
		return ""
	}
	return plain(words[i])
}
