package po

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/coppice-mt/coppice/internal/base/lazy"
)

// Plurals says which form of a translation goes with which number.
type Plurals struct {
	// Forms is their number, or 0 if the header does not say.
	Forms int

	rule expression
	// uses counts, for each form, the numbers up to highestTried that take it.
	uses map[int]int
}

const (
	mostForms    = 100
	longestRule  = 2000
	highestTried = 1000
)

// Of returns the form for a number.
func (p Plurals) Of(n int) int { return int(min(p.rule(uint64(n)), mostForms)) }

// isRare reports whether a form serves so few numbers that msgfmt lets it spell them
// out, and so go without some directives.
func (p Plurals) isRare(form int) bool {
	const fewestOfACommonForm = 5
	return p.Forms > 1 && p.uses[form] < fewestOfACommonForm
}

var (
	formsPattern = lazy.Compile(`nplurals\s*=\s*(\d+)`)
	rulePattern  = lazy.Compile(`\bplural\s*=([^;]*)`)
	termPattern  = lazy.Compile(`\d+|[<>=!]=|&&|\|\||\S`)
)

// parsePlurals reads a field such as "nplurals=2; plural=n != 1;".
func parsePlurals(field string) (p Plurals, err error) {
	source := "n != 1"
	if forms, rule := formsPattern.FindStringSubmatch(field), rulePattern.FindStringSubmatch(field); forms != nil && rule != nil {
		if p.Forms, err = strconv.Atoi(forms[1]); err != nil || p.Forms < 1 || p.Forms > mostForms {
			return p, fmt.Errorf("found nplurals=%.20s, want 1 to %d", forms[1], mostForms)
		}
		source = rule[1]
		if len(source) > longestRule {
			return p, fmt.Errorf("found a rule of %d bytes, want at most %d", len(source), longestRule)
		}
	}
	r := ruleReader{terms: termPattern.FindAllString(source, -1)}
	p.rule = r.conditional()
	if r.failed || len(r.terms) > 0 {
		return p, fmt.Errorf("found %.80q, want an expression in n as C writes it", source)
	}
	p.uses = map[int]int{}
	for n := range highestTried + 1 {
		p.uses[p.Of(n)]++
	}
	return p, nil
}

// expression is a part of a rule, as a function of the number.
type expression func(n uint64) uint64

// ruleReader reads a rule by recursive descent.
type ruleReader struct {
	terms  []string
	failed bool
}

// take consumes the next term if it is one of those given, and returns it or "".
func (r *ruleReader) take(terms ...string) string {
	if len(r.terms) == 0 || !slices.Contains(terms, r.terms[0]) {
		return ""
	}
	term := r.terms[0]
	r.terms = r.terms[1:]
	return term
}

func (r *ruleReader) expect(term string) { r.failed = r.take(term) == "" || r.failed }

func (r *ruleReader) conditional() expression {
	condition := r.binary(0)
	if r.take("?") == "" {
		return condition
	}
	then := r.conditional()
	r.expect(":")
	otherwise := r.conditional()
	return func(n uint64) uint64 {
		if condition(n) != 0 {
			return then(n)
		}
		return otherwise(n)
	}
}

// precedence lists the binary operators, from those that bind least.
var precedence = [][]string{{"||"}, {"&&"}, {"==", "!="}, {"<", ">", "<=", ">="}, {"+", "-"}, {"*", "/", "%"}}

func (r *ruleReader) binary(level int) expression {
	if level == len(precedence) {
		return r.operand()
	}
	result := r.binary(level + 1)
	for operator := r.take(precedence[level]...); operator != ""; operator = r.take(precedence[level]...) {
		left := result
		right := r.binary(level + 1)
		apply := operators[operator]
		result = func(n uint64) uint64 { return apply(left(n), right(n)) }
	}
	return result
}

func (r *ruleReader) operand() expression {
	switch r.take("n", "!", "(") {
	case "n":
		return func(n uint64) uint64 { return n }
	case "!":
		negated := r.operand()
		return func(n uint64) uint64 { return truth(negated(n) == 0) }
	case "(":
		inner := r.conditional()
		r.expect(")")
		return inner
	}
	var value uint64
	err := strconv.ErrSyntax
	if len(r.terms) > 0 {
		value, err = strconv.ParseUint(r.terms[0], 10, 64)
		r.terms = r.terms[1:]
	}
	r.failed = r.failed || err != nil
	return func(uint64) uint64 { return value }
}

var operators = map[string]func(a, b uint64) uint64{
	"||": func(a, b uint64) uint64 { return truth(a != 0 || b != 0) },
	"&&": func(a, b uint64) uint64 { return truth(a != 0 && b != 0) },
	"==": func(a, b uint64) uint64 { return truth(a == b) },
	"!=": func(a, b uint64) uint64 { return truth(a != b) },
	"<":  func(a, b uint64) uint64 { return truth(a < b) },
	">":  func(a, b uint64) uint64 { return truth(a > b) },
	"<=": func(a, b uint64) uint64 { return truth(a <= b) },
	">=": func(a, b uint64) uint64 { return truth(a >= b) },
	"+":  func(a, b uint64) uint64 { return a + b },
	"-":  func(a, b uint64) uint64 { return a - b },
	"*":  func(a, b uint64) uint64 { return a * b },
	"/":  func(a, b uint64) uint64 { return a / max(b, 1) },
	"%":  func(a, b uint64) uint64 { return a % max(b, 1) },
}

func truth(holds bool) uint64 {
	if holds {
		return 1
	}
	return 0
}
