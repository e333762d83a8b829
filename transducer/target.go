package transducer

import (
	"strings"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/packed"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// RuleID names a rule of a [Model], or one that a [Chart] made on the fly.
type RuleID = int32

// Token is an element of a rule's yield: a word if it is not negative, or else
// [Break] or a frontier. A word is a form with its factors; the [Chart] knows
// its spelling.
type Token int32

// Break ends one target component and begins the next.
const Break Token = -1

func frontierToken(variable, part int) Token { return Break - 1 - Token(variable*MaxRank+part) }

// Frontier returns the tail, and the component of it, that a token below
// [Break] stands for.
func (t Token) Frontier() (tail, part int) {
	n := uint(Break - 1 - t)
	return int(n / MaxRank), int(n % MaxRank)
}

// A target side is kept in two parts. Searches need only its yield. Its shape
// says how the yield hangs in treelets: three numbers an item, which are its
// arity or leafArity, its label and its role. A side that has no inner nodes and
// no roles has the empty shape.
const leafArity = -1

// factorSeparator joins a word's form and factors into one string.
const factorSeparator = "\x00"

// targetModel gives each rule its target side.
type targetModel struct {
	version uint32       // of its file
	source  []byte       // the fingerprint of the source model
	ruleEnd packed.Array // per group, one past its last rule

	words  blob.Strings
	formOf []Token // per word, the word that has its form and no factors
	yields yields

	labels  blob.Strings
	shapeOf packed.Array
	shapes  lists[int32]

	digest []byte // of all the above
}

func (t *targetModel) fields(c *codec) {
	arrayField(c, &t.source)
	c.numbers(&t.ruleEnd)
	c.strings(&t.words, &t.labels)
	arrayField(c, &t.formOf)
	c.numbers(&t.yields.tokens)
	c.numbers(&t.yields.ends)
	c.numbers(&t.shapeOf)
	listsField(c, &t.shapes)
	arrayField(c, &t.digest)
}

// target rebuilds the target side of a rule.
func (t *targetModel) target(r RuleID) [][]Item {
	return joinTarget(t.yields.at(r), t.shapes.at(int32(t.shapeOf.At(int(r)))),
		func(w Token) string { return t.words.At(int32(w)) }, t.labels.At)
}

func wordKey(form string, factors tree.Factors) string {
	if len(factors) == 0 {
		return form
	}
	return strings.TrimRight(form+factorSeparator+strings.Join(factors, factorSeparator), factorSeparator)
}

func splitWordKey(key string) (form string, factors tree.Factors) {
	form, rest, factored := strings.Cut(key, factorSeparator)
	if factored {
		factors = strings.Split(rest, factorSeparator)
	}
	return form, factors
}

// splitTarget appends the yield and the shape of a target side.
func splitTarget(target [][]Item, yield []Token, shape []int32, word func(*Item) Token, label func(string) int32) ([]Token, []int32) {
	shaped := false
	for _, component := range target {
		for i := range component {
			shaped = shaped || component[i].Kind == Node || component[i].Role != ""
		}
	}
	for c, component := range target {
		if c > 0 {
			yield = append(yield, Break)
			if shaped {
				shape = append(shape, leafArity, 0, 0)
			}
		}
		for i := range component {
			it := &component[i]
			switch it.Kind {
			case Node:
				shape = append(shape, int32(it.Arity), label(it.Label), label(it.Role))
				continue
			case Word:
				yield = append(yield, word(it))
			case Frontier:
				yield = append(yield, frontierToken(it.Var, it.Part))
			}
			if shaped {
				shape = append(shape, leafArity, 0, label(it.Role))
			}
		}
	}
	return yield, shape
}

// joinTarget is the inverse of splitTarget.
func joinTarget(yield []Token, shape []int32, word func(Token) string, label func(int32) string) [][]Item {
	var target [][]Item
	items := make([]Item, 0, max(len(yield), len(shape)/3))
	for len(yield) > 0 || len(shape) > 0 {
		var it Item
		if len(shape) > 0 {
			arity, category, role := shape[0], shape[1], shape[2]
			shape = shape[3:]
			if arity != leafArity {
				items = append(items, Item{Kind: Node, Label: label(category), Arity: int(arity), Role: label(role)})
				continue
			}
			it.Role = label(role)
		}
		token := yield[0]
		yield = yield[1:]
		switch {
		case token == Break:
			target, items = append(target, items[:len(items):len(items)]), items[len(items):]
			continue
		case token < Break:
			it.Kind = Frontier
			it.Var, it.Part = token.Frontier()
		default:
			it.Kind = Word
			it.Label, it.Factors = splitWordKey(word(token))
		}
		items = append(items, it)
	}
	return append(target, items)
}
