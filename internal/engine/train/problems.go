package train

import (
	"errors"
	"fmt"
)

// shownProblems is how many problems of one kind are spelt out.
const shownProblems = 10

// problems gathers the faults of an input, so that one run shows several, but a
// file that is wrong throughout does not flood the terminal.
type problems struct {
	shown []error
	count int
}

func (p *problems) add(err error) {
	p.count++
	if p.count <= shownProblems {
		p.shown = append(p.shown, err)
	}
}

func (p *problems) list() []error {
	if more := p.count - len(p.shown); more > 0 {
		return append(p.shown, fmt.Errorf("and %d more like these", more))
	}
	return p.shown
}

func (p *problems) err() error { return errors.Join(p.list()...) }

func (p *problems) warn(warn func(string)) {
	for _, err := range p.list() {
		warn(err.Error())
	}
}

// counted returns a number with its noun: "1 pair", "2 pairs".
func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
