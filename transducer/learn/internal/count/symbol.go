// Package count turns rule instances into scored rules: a [Sink] counts them
// and a [Table] gives each its features.
//
// Every part of a rule is one interned symbol, so an instance is a short key:
//
//	table  source items  0  frontier states  root state  target items  0  learner  details
//
// What comes before the second 0 tells rules apart. The details are the word
// links and the factors of the target words, of which a rule keeps the
// commonest, or else the name of a feature whose values are being summed.
// Word links are counted beside the rules, for the lexical weights:
//
//	0  table  source word or 0  target word or 0
package count

import (
	"encoding/binary"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// Symbol is a part of a rule. Only the sink that made it knows its meaning.
type Symbol = uint32

// separator is the symbol that sorts before all others.
const separator Symbol = 0

// class says what a symbol is. All classes borrow the fields of an item.
type class uint8

const (
	classItem    class = iota + 1
	classTable         // Label
	classState         // State
	classGap           // the border between two target components
	classLearner       // Label
	classLink          // Var is the source word, Part the target word
	classFeature       // Label
)

// meaning is a decoded symbol.
type meaning struct {
	class class
	transducer.Item
}

func (m *meaning) is(kind transducer.Kind) bool { return m.class == classItem && m.Kind == kind }

func appendSymbol(b []byte, c class, it *transducer.Item) []byte {
	b = append(b, byte(c), byte(it.Kind))
	for _, text := range [...]string{it.Label, it.Role, it.State.Name} {
		b = appendText(b, text)
	}
	for _, n := range [...]int{it.Arity, it.State.Rank, it.Var, it.Part} {
		b = binary.AppendUvarint(b, uint64(n))
	}
	for _, text := range it.Factors {
		b = appendText(b, text)
	}
	return b
}

func appendText(b []byte, text string) []byte {
	return append(binary.AppendUvarint(b, uint64(len(text))), text...)
}

// parseSymbol undoes appendSymbol. The separator, and anything malformed, has class 0.
func parseSymbol(s string) meaning {
	if len(s) < 2 || s[1] > byte(transducer.Frontier) {
		return meaning{}
	}
	m := meaning{class: class(s[0])}
	m.Kind, s = transducer.Kind(s[1]), s[2:]
	number := func() int {
		value, n := binary.Uvarint([]byte(s[:min(len(s), binary.MaxVarintLen32)]))
		if n <= 0 || value >= 1<<31 {
			m.class, s = 0, ""
			return 0
		}
		s = s[n:]
		return int(value)
	}
	text := func() (value string) {
		if n := number(); n <= len(s) {
			value, s = s[:n], s[n:]
		} else {
			m.class, s = 0, ""
		}
		return value
	}
	m.Label, m.Role, m.State.Name = text(), text(), text()
	m.Arity, m.State.Rank, m.Var, m.Part = number(), number(), number(), number()
	for s != "" && len(m.Factors) < int(tree.NumFactors)-1 {
		m.Factors = append(m.Factors, text())
	}
	return m
}

// FactorSet is a set of factors.
type FactorSet uint16

// With returns the set with f added.
func (s FactorSet) With(f tree.Factor) FactorSet { return s | 1<<f }

// pick appends to buffer the factors that are in the set, leaving the others unset.
func (s FactorSet) pick(buffer, factors tree.Factors) tree.Factors {
	used := 0
	for i, value := range factors {
		if s&(2<<i) == 0 {
			value = ""
		}
		buffer = append(buffer, value)
		if value != "" {
			used = i + 1
		}
	}
	return buffer[:used]
}
