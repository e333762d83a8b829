// Package toy has a tiny aligned corpus whose translations depend on their context.
package toy

import (
	"strings"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn"
)

// Phrase returns the tree of a verb with its object.
func Phrase(verb, adjective, noun string) *tree.Forest {
	tagged := func(tag, form string) *tree.Tree { return tree.NewNode(tag, tree.NewWord(form)) }
	return tree.NewNode("VP", tagged("VB", verb), tree.NewNode("NP", tagged("JJ", adjective), tagged("NN", noun))).Forest()
}

// Corpus is in a language in which the object decides how "play" is translated,
// and the adjective whether it comes first. It never has "big" with "flute", nor
// "red" with "golf".
func Corpus(yield func(*learn.Pair, error) bool) {
	verbs := map[string]string{"flute": "toca", "piano": "toca", "golf": "juega", "chess": "juega"}
	for range 10 {
		for _, noun := range []string{"flute", "piano", "golf", "chess"} {
			for _, adjective := range []string{"big", "red"} {
				if both := adjective + noun; both == "bigflute" || both == "redgolf" {
					continue
				}
				words, links := []string{verbs[noun], strings.ToUpper(adjective), strings.ToUpper(noun)}, "0-0 1-1 2-2"
				if adjective == "red" {
					words[1], words[2], links = words[2], words[1], "0-0 1-2 2-1"
				}
				sure, _, err := align.ParseLinks([]byte(links))
				if !yield(&learn.Pair{Source: Phrase("play", adjective, noun), Words: words, Alignments: []learn.Alignment{{Links: sure}}}, err) {
					return
				}
			}
		}
	}
}
