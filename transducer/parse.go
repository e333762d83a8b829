package transducer

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// Coppice's own rule format, which docs/rules.md describes:
//
//	rule      = [ "[" name "]" ] source "->" component { "|" component } [ "@" name ] [ ";" { name "=" number } ]
//	source    = word | "(" name { source | variable ":" name [ "@" name ] } ")"
//	component = { target }
//	target    = "(" name [ role ] { target } ")" | word [ factors ] [ role ] | variable [ "." part ] [ role ]
//	factors   = "{" { name "=" word } "}"
//	role      = "/" name

// reserved holds the characters that a name must be quoted to contain.
const reserved = " \t()[]{}\"|@/;=#\\"

// ruleParser reads one line. After its first error it reads nothing more.
type ruleParser struct {
	rest string
	err  error
}

func parseRule(line string, r *Rule) (bool, error) {
	p := ruleParser{rest: line}
	if p.atEnd() {
		return false, nil
	}
	if p.accept("[") {
		r.Table = p.name("a table name")
		p.expect("]")
	}
	p.source(r)
	p.expect("->")
	for more := true; more; more = p.accept("|") {
		p.component(r.addComponent())
	}
	if p.accept("@") {
		r.State = p.name("a state")
	}
	if p.accept(";") {
		for !p.atEnd() {
			p.feature(r)
		}
	}
	if !p.atEnd() {
		p.want(`a "word", a variable, (, |, @state or ; features`)
	}
	if p.err != nil {
		return false, p.err
	}
	inferRanks(r)
	return true, nil
}

// inferRanks gives each source frontier as many components as the target names.
func inferRanks(r *Rule) {
	var frontiers []*Item
	for i := range r.Source {
		if r.Source[i].Kind == Frontier {
			frontiers = append(frontiers, &r.Source[i])
		}
	}
	for _, component := range r.Target {
		for _, it := range component {
			if it.Kind == Frontier && it.Var < len(frontiers) {
				state := &frontiers[it.Var].State
				state.Rank = max(state.Rank, it.Part+1)
			}
		}
	}
}

func (p *ruleParser) source(r *Rule) {
	nest := nesting{items: &r.Source}
	if p.peek(`"`) {
		nest.add(Item{Kind: Word, Label: p.word()})
		return
	}
	p.expect("(")
	nest.add(Item{Kind: Node, Label: p.name("a label")})
	for variables := 0; len(nest.open) > 0 && p.err == nil; {
		if p.accept("(") {
			nest.add(Item{Kind: Node, Label: p.name("a label")})
		} else if p.accept(")") {
			p.fail(nest.close())
		} else if p.peek(`"`) {
			nest.add(Item{Kind: Word, Label: p.word()})
		} else if p.accept("x" + strconv.Itoa(variables) + ":") {
			frontier := Item{Kind: Frontier, Label: p.name(`a label, or "" for any`), State: Start}
			if p.accept("@") {
				frontier.State.Name = p.name("a state")
			}
			nest.add(frontier)
			variables++
		} else {
			p.want(fmt.Sprintf(`(, a "word", x%d:LABEL or )`, variables))
		}
	}
}

func (p *ruleParser) component(items *[]Item) {
	nest := nesting{items: items}
	for !p.atEnd() {
		var it Item
		if p.accept(")") {
			p.fail(nest.close())
			continue
		} else if p.accept("(") {
			it = Item{Kind: Node, Label: p.name("a label")}
		} else if p.peek(`"`) {
			it = Item{Kind: Word, Label: p.word(), Factors: p.factors()}
		} else if n, rest, ok := cutVariable(p.rest); ok {
			it, p.rest = Item{Kind: Frontier, Var: n}, rest
			if p.accept(".") {
				if it.Part, p.rest, ok = cutNumber(p.rest); !ok {
					p.want("the number of a component")
				}
			}
		} else {
			break
		}
		if p.accept("/") {
			it.Role = p.name("a role")
		}
		nest.add(it)
	}
	if len(nest.open) > 0 {
		p.want(`a "word", a variable, ( or )`)
	}
}

func (p *ruleParser) factors() (factors tree.Factors) {
	if !p.accept("{") {
		return nil
	}
	for p.err == nil && !p.accept("}") {
		factor, err := tree.ParseFactor(p.name("a factor or }"))
		if p.fail(err); factor == tree.Form {
			p.fail(errors.New("found a form among the factors, want it before the {"))
			return nil
		}
		p.expect("=")
		factors = factors.With(factor, p.name("a value"))
	}
	return factors
}

func (p *ruleParser) feature(r *Rule) {
	name := p.name("a feature as name=value")
	if strings.ContainsAny(name, " \t") {
		p.fail(fmt.Errorf("found feature %q, want a name without spaces", name))
	}
	p.expect("=")
	var value string
	value, p.rest = textio.Cut(p.rest)
	f, err := parseFeature(name, value)
	p.fail(err)
	r.Features = append(r.Features, f)
}

// word reads a quoted word, whose spaces become no-break spaces as in treebanks.
func (p *ruleParser) word() string {
	word := p.name("a word")
	if word == "" {
		p.fail(errors.New("found an empty word"))
	}
	return textio.Token(word)
}

// name reads a bare or quoted name.
func (p *ruleParser) name(what string) string {
	if p.peek(`"`) {
		quoted, err := strconv.QuotedPrefix(p.rest)
		if err != nil {
			p.want(`a closed string, with \" for a quote and \\ for a backslash`)
			return ""
		}
		p.rest = p.rest[len(quoted):]
		name, _ := strconv.Unquote(quoted)
		if strings.ContainsAny(name, "\x00\n\r") {
			p.fail(fmt.Errorf("found %s, want no line break or NUL in it", quoted))
		}
		return name
	}
	end := strings.IndexAny(p.rest, reserved)
	if end < 0 {
		end = len(p.rest)
	}
	if end == 0 {
		p.want(what)
	}
	name := p.rest[:min(end, len(p.rest))]
	p.rest = p.rest[len(name):]
	return name
}

func (p *ruleParser) peek(token string) bool {
	p.rest = strings.TrimLeft(p.rest, " \t")
	return strings.HasPrefix(p.rest, token)
}

func (p *ruleParser) accept(token string) bool {
	found := p.peek(token)
	if found {
		p.rest = p.rest[len(token):]
	}
	return found
}

func (p *ruleParser) expect(token string) {
	if !p.accept(token) {
		p.want(token)
	}
}

// atEnd reports whether nothing but a comment is left.
func (p *ruleParser) atEnd() bool { return p.peek("#") || p.rest == "" }

func (p *ruleParser) want(what string) {
	found, _ := textio.Cut(p.rest)
	if found == "" {
		found = "the end of the line"
	}
	p.fail(fmt.Errorf("found %.40s, want %s", found, what))
}

func (p *ruleParser) fail(err error) {
	if err != nil && p.err == nil {
		p.err, p.rest = err, ""
	}
}
