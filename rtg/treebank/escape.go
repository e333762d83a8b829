package treebank

import (
	"fmt"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/spelling"
	"github.com/coppice-mt/coppice/internal/base/textio"
)

var parenthesesOut = strings.NewReplacer("(", "-LRB-", ")", "-RRB-")

// Unescape returns the word that a token of the Penn Treebank stands for: "("
// for -LRB- or -lrb-, and so on. The Penn and Egret readers apply it, so a
// bracket is the same word in every format. Rules that another program
// extracted from such trees need it too.
func Unescape(token string) string { return spelling.Penn.Undo(token) }

// escape makes a word or label into one atom of a bracketed tree.
func escape(s string) string {
	if strings.ContainsAny(s, "()") {
		s = parenthesesOut.Replace(s)
	}
	return token(s)
}

// token makes s into exactly one token of a line, even if it is empty.
func token(s string) string {
	if s == "" {
		return unset
	}
	return textio.Token(s)
}

// unset stands for an empty field.
const unset = "_"

// entities hides the characters that a format reserves behind references such
// as &#124;. An ampersand is hidden only where it starts such a reference, so
// ordinary words stay as they are.
type entities struct{ out, in *strings.Replacer }

func newEntities(reserved string) entities {
	out, in := []string{"&#38;", "&#38;#38;"}, []string{"&#38;", "&"}
	for _, c := range reserved {
		reference := fmt.Sprintf("&#%d;", c)
		out = append(out, string(c), reference, reference, "&#38;"+reference[1:])
		in = append(in, reference, string(c))
	}
	return entities{strings.NewReplacer(out...), strings.NewReplacer(in...)}
}

func (e entities) hide(s string) string { return e.out.Replace(s) }

func (e entities) restore(s string) string {
	if !strings.Contains(s, "&#") {
		return s
	}
	return e.in.Replace(s)
}
