package transducer

import (
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/rtg/tree"
)

// String returns the rule in Coppice's own format, which [ReadRules] reads.
func (r *Rule) String() string {
	var line []byte
	if r.Table != "" {
		line = append(appendName(append(line, '['), r.Table), "] "...)
	}
	var ranks []int
	line = appendTreelets(line, r.Source, func(line []byte, it *Item) []byte {
		line = strconv.AppendInt(append(line, 'x'), int64(len(ranks)), 10)
		ranks = append(ranks, it.State.Rank)
		return appendMark(appendName(append(line, ':'), it.Label), "@", it.State.Name)
	})
	separator := " ->"
	for _, component := range r.Target {
		if line = append(line, separator...); len(component) > 0 {
			line = append(line, ' ')
		}
		line = appendTreelets(line, component, func(line []byte, it *Item) []byte {
			line = strconv.AppendInt(append(line, 'x'), int64(it.Var), 10)
			if it.Var < len(ranks) && ranks[it.Var] > 1 {
				line = strconv.AppendInt(append(line, '.'), int64(it.Part), 10)
			}
			return line
		})
		separator = " |"
	}
	line = appendMark(line, " @", r.State)
	if len(r.Features) > 0 {
		line = append(line, " ;"...)
	}
	for _, f := range r.Features {
		line = append(appendName(append(line, ' '), f.Name), '=')
		line = strconv.AppendFloat(line, f.Value, 'g', -1, 64)
	}
	return string(line)
}

func appendTreelets(line []byte, items []Item, frontier func([]byte, *Item) []byte) []byte {
	var owed []int // the children that each open node still lacks
	for i := range items {
		if i > 0 {
			line = append(line, ' ')
		}
		if len(owed) > 0 {
			owed[len(owed)-1]--
		}
		it := &items[i]
		switch it.Kind {
		case Node:
			line, owed = appendName(append(line, '('), it.Label), append(owed, it.Arity)
		case Word:
			line = appendFactors(appendQuoted(line, it.Label), it.Factors)
		case Frontier:
			line = frontier(line, it)
		}
		line = appendMark(line, "/", it.Role)
		for len(owed) > 0 && owed[len(owed)-1] == 0 {
			line, owed = append(line, ')'), owed[:len(owed)-1]
		}
	}
	return line
}

func appendFactors(line []byte, factors tree.Factors) []byte {
	separator := byte('{')
	for i, value := range factors {
		if value != "" {
			line = appendMark(append(append(line, separator), tree.Factor(i+1).String()...), "=", value)
			separator = ' '
		}
	}
	if separator == '{' {
		return line
	}
	return append(line, '}')
}

// appendMark appends a mark and a name, unless the name is empty.
func appendMark(line []byte, mark, name string) []byte {
	if name == "" {
		return line
	}
	return appendName(append(line, mark...), name)
}

func appendName(line []byte, name string) []byte {
	if name == "" || strings.ContainsAny(name, reserved) {
		return appendQuoted(line, name)
	}
	return append(line, name...)
}

// appendQuoted escapes only what it must, so that words stay readable.
func appendQuoted(line []byte, text string) []byte {
	line = append(line, '"')
	for i := range len(text) {
		if text[i] == '"' || text[i] == '\\' {
			line = append(line, '\\')
		}
		line = append(line, text[i])
	}
	return append(line, '"')
}
