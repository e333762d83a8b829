package rtg

import (
	"fmt"
	"strings"
)

// Tiburon has no escapes, and takes % for a comment even within quotes. So the
// characters that a symbol cannot hold are hidden behind references such as &#37;.
// An ampersand is hidden only where it starts one of those, so that ordinary words
// stay as they are.
var hide, restore = func() (out, in *strings.Replacer) {
	hidden, restored := []string{"&#38;", "&#38;#38;"}, []string{"&#38;", "&"}
	for _, c := range "%\"\n\r\x00\ufeff" {
		reference := fmt.Sprintf("&#%d;", c)
		hidden = append(hidden, string(c), reference, reference, "&#38;"+reference[1:])
		restored = append(restored, reference, string(c))
	}
	return strings.NewReplacer(hidden...), strings.NewReplacer(restored...)
}()

// Quote returns a symbol that stands for any text in UTF-8. It is in quotes, so it
// differs from every state that is not. [Label] is its inverse.
func Quote(label string) string {
	if label == `"` {
		return `"""`
	}
	return `"` + hide.Replace(label) + `"`
}

// Label returns the text that a symbol stands for.
func Label(symbol string) string {
	label := Unquote(symbol)
	if strings.Contains(label, "&#") {
		return restore.Replace(label)
	}
	return label
}
