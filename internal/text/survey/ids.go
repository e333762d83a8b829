package survey

import (
	"strings"
	"unicode"
)

// Slip finds the first pair of sentences that, by their ids, do not belong
// together: the ids differ, and one of them stands elsewhere in the other file.
// Ids that have nothing in common say nothing. It returns the pair's number from 0.
//
// Files often add their language to an id, as in en-012 and de-012, so ids with
// numbers are compared by those alone.
func Slip(a, b []string) (pair int, found bool) {
	n := min(len(a), len(b))
	if n == 0 || a[0]+b[0] == "01" || a[0]+b[0] == "10" { // each just counts, but not from the same start
		return 0, false
	}
	for pair < n && (a[pair] == b[pair] || idKey(a[pair]) == idKey(b[pair])) {
		pair++
	}
	if pair == n {
		return 0, false
	}
	inA, inB := keysOf(a), keysOf(b)
	for ; pair < n; pair++ {
		if x, y := idKey(a[pair]), idKey(b[pair]); x != y && x != "" && y != "" && (inB[x] || inA[y]) {
			return pair, true
		}
	}
	return 0, false
}

func keysOf(ids []string) map[string]bool {
	keys := make(map[string]bool, len(ids))
	for _, id := range ids {
		keys[idKey(id)] = true
	}
	return keys
}

// idKey returns the numbers in an id or, if it has none, the id.
func idKey(id string) string {
	numbers := strings.FieldsFunc(id, func(r rune) bool { return !unicode.IsDigit(r) })
	if len(numbers) == 0 {
		return id
	}
	for i, number := range numbers {
		numbers[i] = "#" + strings.TrimLeft(number, "0")
	}
	return strings.Join(numbers, "")
}
