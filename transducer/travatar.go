package transducer

import (
	"errors"
	"fmt"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// Travatar's rules look like this; fields after the features are not needed:
//
//	VP ( VBD ( "saw" ) x0:NP ) ||| x0 "o" "mita" ||| egfp=-0.69 p=1 w=2

const fieldSeparator = "|||"

func looksLikeTravatar(line string) bool {
	return line[0] != '(' && strings.Contains(line, " ( ") && strings.Contains(line, " "+fieldSeparator)
}

func parseTravatar(line string, r *Rule) (bool, error) {
	source, rest, ok := cutField(line)
	target, rest, ok2 := cutField(rest)
	if !ok || !ok2 {
		return false, errors.New("want source ||| target ||| features")
	}
	features, _, _ := cutField(rest)
	if err := parseTravatarSource(source, r); err != nil {
		return false, err
	}
	if err := parseTravatarTarget(target, r.addComponent()); err != nil {
		return false, err
	}
	return true, parseFeatures(features, r)
}

// cutField cuts at the first separator that is a token of its own.
func cutField(line string) (field, rest string, found bool) {
	for from := 0; ; {
		at := strings.Index(line[from:], fieldSeparator)
		if at < 0 {
			return line, "", false
		}
		at += from
		end := at + len(fieldSeparator)
		if (at == 0 || textio.IsSpace(line[at-1])) && (end == len(line) || textio.IsSpace(line[end])) {
			return line[:at], line[end:], true
		}
		from = at + 1
	}
}

// quotedWord takes the quotes off a word. Travatar escapes nothing in them.
func quotedWord(token string) (string, bool) {
	if len(token) < 3 || token[0] != '"' || token[len(token)-1] != '"' {
		return "", false
	}
	return token[1 : len(token)-1], true
}

func parseTravatarSource(text string, r *Rule) error {
	var stack [16]int
	nest := nesting{&r.Source, stack[:0]}
	variables := 0
	for token, rest := textio.Cut(text); token != ""; token, rest = textio.Cut(rest) {
		if next, after := textio.Cut(rest); next == "(" {
			nest.add(Item{Kind: Node, Label: token})
			rest = after
		} else if token == ")" {
			if err := nest.close(); err != nil {
				return err
			}
		} else if word, ok := quotedWord(token); ok {
			nest.add(Item{Kind: Word, Label: treebank.Unescape(word)}) // as the treebank readers do
		} else if n, label, ok := cutVariable(token); ok && n == variables && len(label) > 1 && label[0] == ':' {
			nest.add(Item{Kind: Frontier, Label: label[1:], State: Start})
			variables++
		} else {
			return fmt.Errorf(`found %s in the source, want LABEL (, a "word", x%d:LABEL or )`, token, variables)
		}
	}
	return nest.end()
}

// parseTravatarTarget passes over target labels, as Travatar does by default.
func parseTravatarTarget(text string, items *[]Item) error {
	for token, rest := textio.Cut(text); token != ""; token, rest = textio.Cut(rest) {
		if word, ok := quotedWord(token); ok {
			*items = append(*items, Item{Kind: Word, Label: word})
		} else if n, label, ok := cutVariable(token); ok && (label == "" || label[0] == ':') {
			*items = append(*items, Item{Kind: Frontier, Var: n})
		} else if token == "@" && len(textio.Fields(rest)) == 1 {
			break
		} else if token == "|COL|" || token == "@" && strings.Contains(rest, "|COL|") {
			return errors.New("found several target factors (|COL|), want one: keep the column that is the translation")
		} else {
			return fmt.Errorf(`found %s in the target, want a "word", a variable such as x0, or a final @ LABEL`, token)
		}
	}
	return nil
}
