package raw

import (
	"fmt"

	"github.com/coppice-mt/coppice/internal/text/token"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// Parser parses sentences whose words may be classes. The nil parser makes each
// sentence a chain in which every word heads the next, as plain text is read.
type Parser struct{}

// Cutter returns the parser's way to find words, which is nil for the nil parser.
func (p *Parser) Cutter() token.Cutter { return nil }

// Forest returns the parses of a sentence.
func (p *Parser) Forest(words []string) (*tree.Forest, error) { return chain(words).Forest() }

func chain(words []string) tree.Dependencies {
	d := make(tree.Dependencies, len(words))
	for i, word := range words {
		d[i] = tree.Dependency{Word: tree.Symbol{Label: word, Word: true}, Tag: "X", Head: i - 1, Relation: "dep"}
	}
	if len(d) > 0 {
		d[0].Relation = "root"
	}
	return d
}

// OpenParser reads a parser's file.
func OpenParser(path string) (*Parser, error) {
	return nil, fmt.Errorf("%s: this program cannot read a parser", path)
}
