package textio

import "strings"

// noBreakSpace stands for a space inside a word, as in Stanford's tools.
const noBreakSpace = "\u00A0"

// IsSpace reports whether c separates words. Only the ASCII space and tab do,
// so the ideographic space and the no-break space stay inside words.
func IsSpace(c byte) bool { return c == ' ' || c == '\t' }

// Cut returns the first word of a line and what follows it. The word is empty
// if the line is blank.
func Cut[Text string | []byte](line Text) (word, rest Text) {
	from := 0
	for from < len(line) && IsSpace(line[from]) {
		from++
	}
	to := from
	for to < len(line) && !IsSpace(line[to]) {
		to++
	}
	return line[from:to], line[to:]
}

// Fields returns the words of a line, which share its memory.
func Fields[Text string | []byte](line Text) []Text { return AppendFields(nil, line) }

// AppendFields appends the words of a line to words.
func AppendFields[Text string | []byte](words []Text, line Text) []Text {
	for word, rest := Cut(line); len(word) > 0; word, rest = Cut(rest) {
		words = append(words, word)
	}
	return words
}

// Trim returns a line without the spaces and tabs at its ends.
func Trim[Text string | []byte](line Text) Text {
	for len(line) > 0 && IsSpace(line[0]) {
		line = line[1:]
	}
	for len(line) > 0 && IsSpace(line[len(line)-1]) {
		line = line[:len(line)-1]
	}
	return line
}

var joiner = strings.NewReplacer(" ", noBreakSpace, "\t", noBreakSpace, "\n", noBreakSpace, "\r", noBreakSpace)

// Token makes one token of a word that holds spaces, such as "10 000" in a
// treebank, by turning them into no-break spaces. The treebank readers apply it,
// so their words are safe in any format that splits lines at spaces.
func Token(word string) string {
	for i := range len(word) {
		if word[i] <= ' ' {
			return joiner.Replace(word)
		}
	}
	return word
}

// Untoken undoes [Token], for formats whose words may hold spaces.
func Untoken(token string) string { return strings.ReplaceAll(token, noBreakSpace, " ") }
