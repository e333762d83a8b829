package raw

import (
	"cmp"
	"slices"

	"github.com/coppice-mt/coppice/internal/text/token"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/text/parser"
)

// Parser parses sentences whose words may be classes. The nil parser makes each
// sentence a chain in which every word heads the next, as plain text is read.
type Parser struct {
	parser *parser.Parser
	parses int
}

// OpenParser reads a parser's file. Its forests pack so many of the best parses, and
// at least one.
func OpenParser(path string, parses int) (*Parser, error) {
	p, err := parser.Open(path)
	if err != nil {
		return nil, err
	}
	return &Parser{parser: p, parses: parses}, nil
}

// Cutter returns the parser's way to find words, which is nil for the nil parser.
func (p *Parser) Cutter() token.Cutter {
	if p == nil {
		return nil
	}
	return func(text string) (cuts []token.Cut) {
		words := slices.Concat(p.parser.Split(text)...)
		for i, word := range words {
			cut := token.Cut{From: word.From, To: word.To}
			if i > 0 && words[i-1].Span == word.Span || i+1 < len(words) && words[i+1].Span == word.Span {
				cut.Word = word.Form
			}
			cuts = append(cuts, cut)
		}
		return cuts
	}
}

// standIns are what the parser reads in place of the words that no treebank has.
var standIns = map[string]string{
	token.Number: "25", token.One: "1", token.Year: "1998",
	token.URL: "http://www.example.com", token.Address: "ann@example.com", token.Tag: "*",
	token.OpenQuote: `"`, token.CloseQuote: `"`, token.OpenInnerQuote: "'", token.CloseInnerQuote: "'",
}

// unknownName stands in for any other class.
const unknownName = "Xanto"

func standIn(word string) string {
	if class, isClass := Unnumbered(word); isClass {
		return cmp.Or(standIns[class], unknownName)
	}
	return cmp.Or(standIns[word], word)
}

// Forest returns the parses of a sentence. One with paired tags gets only its best.
func (p *Parser) Forest(words []string) (*tree.Forest, error) {
	var forms []string
	var positions []int // of the forms among the words
	for i, word := range words {
		if class, _ := Unnumbered(word); !token.IsPaired(class) {
			forms, positions = append(forms, standIn(word)), append(positions, i)
		}
	}
	if p == nil || len(forms) == 0 {
		return chain(words).Forest()
	}
	var f *tree.Forest
	var err error
	if len(forms) < len(words) {
		f, err = p.parseAroundTags(words, forms, positions)
	} else if p.parses > 1 {
		f, err = p.parser.Forest(p.parses, forms)
	} else {
		f, err = p.parser.Parse(forms)
	}
	if err != nil {
		return nil, err
	}
	return f.MapWords(func(w *tree.Symbol, position int) {
		if word := words[position]; word != w.Label {
			lemma, _ := Unnumbered(word)
			w.Label, w.Factors = word, w.Factors.With(tree.Lemma, lemma)
		}
	}), nil
}

// parseAroundTags parses a sentence without its paired tags, which no treebank has,
// and then hangs each pair on the head of what it encloses.
func (p *Parser) parseAroundTags(words, forms []string, positions []int) (*tree.Forest, error) {
	parses, err := p.parser.KBest(1, forms)
	if err != nil {
		return nil, err
	}
	d := make(tree.Dependencies, len(words))
	for i, word := range parses[0].Words {
		if word.Head >= 0 {
			word.Head = positions[word.Head]
		}
		d[positions[i]] = word
	}
	classes := make([]token.Token, len(words))
	for i, word := range words {
		classes[i].Word, _ = Unnumbered(word)
	}
	for i, partner := range partners(classes) {
		if !token.IsPaired(classes[i].Word) {
			continue
		}
		if partner < 0 {
			partner = i
		}
		from := min(i, partner)
		to := max(i, partner)
		first, _ := slices.BinarySearch(positions, from)
		head := positions[min(first, len(positions)-1)]
		for above := d[head].Head; from < above && above < to; above = d[head].Head {
			head = above
		}
		factors := tree.Factors{}.With(tree.Lemma, classes[i].Word).With(tree.Tag, "PUNCT").With(tree.Relation, "punct")
		d[i] = tree.Dependency{Word: tree.Symbol{Label: words[i], Factors: factors, Word: true}, Tag: "PUNCT", Head: head, Relation: "punct"}
	}
	return d.Forest()
}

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
