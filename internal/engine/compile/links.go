package compile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xrash/smetrics"

	"github.com/coppice-mt/coppice/transducer"
)

// Rules attach to each other by label and state, so a table is a regular tree
// grammar over those pairs. As in any grammar, a rule is useful only if it is
// productive (rules can fill all its frontiers) and reachable (some rule that is
// reachable has a place for it, or the root has).

// port is what a rule offers at its root, or asks for at a frontier.
type port struct {
	label string
	transducer.State
}

// takers returns the ports of the frontiers that take a rule that offers p.
func (p port) takers() [4]port {
	nameless := transducer.State{Rank: p.Rank}
	return [4]port{p, {p.label, nameless}, {transducer.AnyLabel, p.State}, {transducer.AnyLabel, nameless}}
}

// class is all the rules that have the same ports.
type class struct {
	ports []port // of the root, and then of the frontiers
	lines lines
	// open counts the frontiers that nothing is yet known to fill.
	open      int
	reachable bool
}

// links holds the classes of a table's ordinary rules.
type links struct {
	classes []*class
	byKey   map[string]*class
	key     []byte
	// start is the state that the table asks of the root, if it names one.
	start     *transducer.State
	startLine int
}

func (l *links) add(r *transducer.Rule, line int) {
	root := port{r.Source[0].Label, transducer.State{Name: r.State, Rank: len(r.Target)}}
	l.key = root.append(l.key[:0])
	for i := range r.Source {
		if it := &r.Source[i]; it.Kind == transducer.Frontier {
			l.key = port{it.Label, it.State}.append(l.key)
		}
	}
	c := l.byKey[string(l.key)]
	if c == nil {
		c = l.newClass(string(l.key))
	}
	c.lines.add(line)
}

// append spells a port as a part of a key. No name holds a NUL.
func (p port) append(key []byte) []byte {
	key = append(append(key, byte(p.Rank)), p.label...)
	return append(append(append(key, 0), p.Name...), 0)
}

// newClass takes its names from the key, so that it keeps no line of the table alive.
func (l *links) newClass(key string) *class {
	c := new(class)
	for rest := key; rest != ""; {
		p := port{State: transducer.State{Rank: int(rest[0])}}
		p.label, rest, _ = strings.Cut(rest[1:], "\x00")
		p.Name, rest, _ = strings.Cut(rest, "\x00")
		c.ports = append(c.ports, p)
	}
	if l.byKey == nil {
		l.byKey = map[string]*class{}
	}
	l.byKey[key], l.classes = c, append(l.classes, c)
	return c
}

// linkCheck is the grammar of a table, with what is known of it so far.
type linkCheck struct {
	*links
	// offers holds the classes that fit a frontier, and askers those that have it.
	offers, askers map[port][]*class
	// filled holds the frontiers that productive rules fit.
	filled map[port]bool
	// The names that rules offer, and those that frontiers ask for.
	offeredLabels, offeredStates, askedStates []string
	askedLabels                               map[string]bool
	// byCapitals holds the labels that frontiers ask for, under their capitals.
	byCapitals map[string]string
}

// check notes the rules that are not useful. Any back-off step fills a frontier that
// asks for nothing but a label, so such a one is at fault only if there is no step,
// or if labels are suspect and it looks like a slip. A step that does more than copy
// also moves rules between states and ranks, and then only names are checked.
func (l *links) check(f *findings, chain []string, suspectLabels bool) {
	k := newLinkCheck(l)
	movesRules := slices.ContainsFunc(chain, func(step string) bool {
		return !strings.HasPrefix(step, "unknown") && !strings.HasPrefix(step, "join")
	})
	k.findProductive(func(p port) bool {
		switch {
		case len(chain) == 0:
			return false
		case p.Name != "" || p.Rank > 1:
			return movesRules && (p.Name == "" || slices.Contains(k.offeredStates, p.Name))
		}
		return len(k.offers[p]) > 0 || movesRules || !suspectLabels || nearMiss(p.label, k.offeredLabels) == ""
	})
	k.findReachable()
	if l.start != nil && len(k.offers[port{transducer.AnyLabel, *l.start}]) == 0 {
		f.note(l.startLine, "no rule has the start state @"+l.start.Name+nearMiss(l.start.Name, k.offeredStates))
		return
	}
	reasons := map[port]string{}
	for _, c := range l.classes {
		if c.open > 0 {
			p := k.firstCause(c)
			if reasons[p] == "" {
				reasons[p] = k.whyUnfilled(p)
			}
			f.noteAll(&c.lines, reasons[p])
		} else if !c.reachable && !movesRules {
			if reason := k.whyUnreachable(c.ports[0]); reason != "" {
				f.noteAll(&c.lines, reason)
			}
		} else if meant := k.labelInOtherCase(c.ports[0].label); meant != "" && suspectLabels {
			f.noteAll(&c.lines, "no frontier asks for its label "+c.ports[0].label+" (misspelt for "+meant+"?)")
		}
	}
}

func newLinkCheck(l *links) *linkCheck {
	k := &linkCheck{links: l, offers: map[port][]*class{}, askers: map[port][]*class{}, filled: map[port]bool{}, askedLabels: map[string]bool{}}
	k.byCapitals = map[string]string{}
	for _, c := range l.classes {
		for _, p := range c.ports[0].takers() {
			k.offers[p] = append(k.offers[p], c)
		}
		k.offeredLabels = append(k.offeredLabels, c.ports[0].label)
		k.offeredStates = append(k.offeredStates, c.ports[0].Name)
		for _, p := range c.ports[1:] {
			k.askers[p], k.askedLabels[p.label] = append(k.askers[p], c), true
			k.byCapitals[strings.ToUpper(p.label)] = p.label
		}
	}
	for p := range k.askers {
		k.askedStates = append(k.askedStates, p.Name)
	}
	for _, names := range []*[]string{&k.offeredLabels, &k.offeredStates, &k.askedStates} {
		slices.Sort(*names)
		*names = slices.Compact(*names)
	}
	return k
}

// findProductive works from the leaves up. The frontiers that are given count as
// filled from the start.
func (k *linkCheck) findProductive(given func(port) bool) {
	var productive []*class
	for _, c := range k.classes {
		c.open = len(c.ports) - 1
		if c.open == 0 {
			productive = append(productive, c)
		}
	}
	fill := func(p port) {
		if k.filled[p] {
			return
		}
		k.filled[p] = true
		for _, c := range k.askers[p] {
			c.open--
			if c.open == 0 {
				productive = append(productive, c)
			}
		}
	}
	for p := range k.askers {
		if given(p) {
			fill(p)
		}
	}
	for i := 0; i < len(productive); i++ {
		for _, p := range productive[i].ports[0].takers() {
			fill(p)
		}
	}
}

// usualRoots holds the labels that treebanks give to whole sentences.
var usualRoots = []string{"ROOT", "TOP", "S1", "S", "X"}

// findReachable works from the root down. It passes through rules that are not
// productive too, lest one slip be reported at every rule below it.
//
// Without a start state any rule of rank 1 may stand at the root. But where frontiers
// ask for its label and none takes it, it was hardly meant for the root alone, unless
// it has the label of the table's first rule or one that roots usually have.
func (k *linkCheck) findReachable() {
	var reached []*class
	reach := func(c *class) {
		if !c.reachable {
			c.reachable, reached = true, append(reached, c)
		}
	}
	for _, c := range k.classes {
		root := c.ports[0]
		if k.start != nil && k.start.Name != "" {
			if root.State == *k.start {
				reach(c)
			}
		} else if root.Rank == 1 && (!k.askedLabels[root.label] || root.label == k.classes[0].ports[0].label || slices.Contains(usualRoots, root.label)) {
			reach(c)
		}
	}
	followed := map[port]bool{}
	for i := 0; i < len(reached); i++ {
		for _, p := range reached[i].ports[1:] {
			if followed[p] {
				continue
			}
			followed[p] = true
			for _, c := range k.offers[p] {
				reach(c)
			}
		}
	}
}

// firstCause returns a frontier that cannot be filled: one that no rule fits, if any.
func (k *linkCheck) firstCause(c *class) (cause port) {
	for _, p := range c.ports[1:] {
		if !k.filled[p] && len(k.offers[p]) == 0 {
			return p
		} else if !k.filled[p] {
			cause = p
		}
	}
	return cause
}

func (k *linkCheck) whyUnfilled(p port) string {
	_, stateExists := slices.BinarySearch(k.offeredStates, p.Name)
	_, labelExists := slices.BinarySearch(k.offeredLabels, p.label)
	switch {
	case len(k.offers[p]) > 0:
		return fmt.Sprintf("it asks for %s, and none of the rules for that can be completed", p)
	case p.Name != "" && !stateExists:
		return "no rule has the state @" + p.Name + nearMiss(p.Name, k.offeredStates)
	case p.label != transducer.AnyLabel && !labelExists:
		return "no rule translates a node labelled " + p.label + nearMiss(p.label, k.offeredLabels)
	}
	for rank := 1; rank <= transducer.MaxRank; rank++ {
		if other := (port{p.label, transducer.State{Name: p.Name, Rank: rank}}); len(k.offers[other]) > 0 {
			return fmt.Sprintf("it asks for %s, but the rules for that have rank %d, not %d", p, rank, p.Rank)
		}
	}
	return fmt.Sprintf("it asks for %s, and no rule has both that label and that state", p)
}

// whyUnreachable returns "" for a rule that has a place in another that is reported.
func (k *linkCheck) whyUnreachable(p port) string {
	takers := p.takers()
	_, stateAsked := slices.BinarySearch(k.askedStates, p.Name)
	switch {
	case slices.ContainsFunc(takers[:], func(taker port) bool { return len(k.askers[taker]) > 0 }):
		if k.start == nil {
			return ""
		}
		return "no derivation from the start state comes to ask for its label and its state @" + p.Name
	case p.Name != "" && !stateAsked:
		return "no frontier asks for its state @" + p.Name + nearMiss(p.Name, k.askedStates)
	case p.Rank > 1:
		return fmt.Sprintf("no frontier takes %s, and the rule at the root must have rank 1", p)
	case p.Name == "":
		return fmt.Sprintf("it has no state, and every frontier for %s asks for a state or another rank", p)
	}
	return fmt.Sprintf("no frontier takes %s", p)
}

// labelInOtherCase returns what frontiers ask for in place of a label that they do not.
func (k *linkCheck) labelInOtherCase(label string) string {
	if k.askedLabels[label] || k.askedLabels[transducer.AnyLabel] {
		return ""
	}
	return k.byCapitals[strings.ToUpper(label)]
}

func (p port) String() string {
	text := p.label
	if p.label == transducer.AnyLabel {
		text = "any node"
	}
	if p.Name != "" {
		text += " in the state @" + p.Name
	}
	if p.Rank > 1 {
		text += fmt.Sprintf(" with %d components", p.Rank)
	}
	return text
}

// nearMiss names the candidate that a name is one slip of the hand away from: in its
// case, by one letter, or by the order of two. Short names are all that close.
func nearMiss(name string, candidates []string) string {
	const mostCandidates = 5000 // more are no hand's work
	for _, c := range candidates[:min(len(candidates), mostCandidates)] {
		if c == name || len(c) > len(name)+1 || len(name) > len(c)+1 {
			continue
		}
		if strings.EqualFold(name, c) || max(len(name), len(c)) > 2 && smetrics.WagnerFischer(name, c, 1, 1, 1) == 1 || isTransposed(name, c) {
			return " (misspelt for " + c + "?)"
		}
	}
	return ""
}

func isTransposed(a, b string) bool {
	if len(a) != len(b) {
		return false
	}
	for i := 0; i+1 < len(a); i++ {
		if a[i] != b[i] {
			return a[i] == b[i+1] && a[i+1] == b[i] && a[i+2:] == b[i+2:]
		}
	}
	return false
}
