package backoff

import (
	"slices"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/heads"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

// maxSkipped is how many dependents a match may pass over in all, to reach those
// that stand further from their head. It keeps the matches at a node few, however
// many dependents look alike.
const maxSkipped = 3

// host is a word of a matched elementary tree.
type host struct {
	*heads.Frame
	// taken has a bit for each of its dependents that the tree holds too.
	taken [2]uint64
}

// holdable is how many dependents on each side of a word [host] has bits for.
const holdable = 64

// full reports whether the word has no dependent outside the elementary tree.
func (h *host) full() bool { return h.start().done(h.Frame) }

// elementaryMatch is one way in which an elementary tree fits the input.
type elementaryMatch struct {
	group int32
	hosts []host // in the order of the key, the root first
	// variable is set if the root is unlexicalised, and opened if the group is
	// that with slots, as some word below the root has more dependents.
	variable, opened bool
	skipped          int32
}

// parse returns the score of the input edges that the match covers below the
// root's phrase.
func (m *elementaryMatch) parse() (sum float64) {
	if !m.variable {
		sum = m.hosts[0].WordParse
	}
	for _, h := range m.hosts[1:] {
		sum += h.Parse + h.WordParse
	}
	return sum
}

// elementaryMatcher grows keys word by word, as long as the table has any that
// begin so.
type elementaryMatcher struct {
	site    *transducer.Site
	frames  map[tree.NodeID]*heads.Frame
	key     []transducer.Item
	current elementaryMatch
	found   []elementaryMatch
}

// matchElementary returns the matches that are rooted at the head of a frame.
func matchElementary(s *transducer.Site, root *heads.Frame) []elementaryMatch {
	m := elementaryMatcher{site: s, key: make([]transducer.Item, 0, 8)}
	m.enter(root, tables.Any, m.record)
	m.current.variable = true
	m.enter(root, tables.Any, m.record)
	return m.found
}

// enter adds a word with any number of its dependents, and calls then for each way.
func (m *elementaryMatcher) enter(frame *heads.Frame, label string, then func()) {
	input, length, index := m.site.Input(), len(m.key), len(m.current.hosts)
	m.current.hosts = append(m.current.hosts, host{Frame: frame})
	for count := range min(len(frame.Dependents[heads.Left])+len(frame.Dependents[heads.Right]), holdable) + 1 {
		if index == 0 && m.current.variable {
			m.key = tables.AppendVariableRoot(m.key[:length], input.Node(frame.Preterminal).Label, count)
		} else {
			m.key = tables.AppendHead(m.key[:length], label, input.Node(frame.Word).Label, count)
		}
		if m.site.Begins(tables.Tree, m.key) {
			m.choose(index, count, heads.Left, 0, then)
		}
	}
	m.key, m.current.hosts = m.key[:length], m.current.hosts[:index]
}

// choose adds count more dependents of a host, from the given place on.
func (m *elementaryMatcher) choose(index, count int, side heads.Side, from int, then func()) {
	if count == 0 {
		then()
		return
	}
	dependents, before := m.current.hosts[index].Dependents[side], m.current.skipped
	for i := from; i < min(len(dependents), holdable) && m.current.skipped <= maxSkipped; i++ {
		if frame := m.frame(dependents[i]); frame != nil {
			m.current.hosts[index].taken[side] |= 1 << i
			m.enter(frame, tables.SideLabels[side], func() { m.choose(index, count-1, side, i+1, then) })
			m.current.hosts[index].taken[side] &^= 1 << i
		}
		m.current.skipped++
	}
	if m.current.skipped = before; side == heads.Left {
		m.choose(index, count, heads.Right, 0, then)
	}
}

func (m *elementaryMatcher) frame(n tree.NodeID) *heads.Frame {
	frame, known := m.frames[n]
	if !known {
		if f, ok := heads.Of(m.site.Input(), n); ok {
			frame = &f
		}
		if m.frames == nil {
			m.frames = map[tree.NodeID]*heads.Frame{}
		}
		m.frames[n] = frame
	}
	return frame
}

// record keeps the finished match, if the table has the tree in the form it needs.
func (m *elementaryMatcher) record() {
	match, key := m.current, m.key
	if match.opened = slices.ContainsFunc(match.hosts[1:], func(h host) bool { return !h.full() }); match.opened {
		key = tables.Opened(key)
	}
	if match.group = find(m.site, tables.Tree, key); match.group != forest.NoGroup {
		match.hosts = slices.Clone(match.hosts)
		m.found = append(m.found, match)
	}
}
