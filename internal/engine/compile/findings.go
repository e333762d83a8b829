package compile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// These bound a report, as a learned table may have one fault a million times.
const (
	mostLines   = 10 // named for one reason
	mostReasons = 20
)

// lines counts lines of the table, and keeps the first few in order.
type lines struct {
	first       []int
	count, last int
}

func (l *lines) add(line int) {
	if line == l.last {
		return
	}
	l.count, l.last = l.count+1, line
	if len(l.first) < mostLines {
		l.first = append(l.first, line)
	}
}

func (l *lines) addAll(other *lines) {
	all := slices.Concat(l.first, other.first)
	slices.Sort(all)
	distinct := slices.Compact(all)
	l.count += other.count - (len(l.first) + len(other.first) - len(distinct))
	l.first = distinct[:min(len(distinct), mostLines)]
}

func linesOf[Key comparable](all map[Key]*lines, key Key) *lines {
	if all[key] == nil {
		all[key] = new(lines)
	}
	return all[key]
}

// findings holds the lines of the rules that cannot apply, by the reason.
type findings struct {
	byReason map[string]*lines
}

func (f *findings) at(reason string) *lines {
	if f.byReason == nil {
		f.byReason = map[string]*lines{}
	}
	return linesOf(f.byReason, reason)
}

func (f *findings) note(line int, reason string) { f.at(reason).add(line) }

func (f *findings) noteAll(at *lines, reason string) {
	if at.count > 0 {
		f.at(reason).addAll(at)
	}
}

// report returns a warning for each reason, in the order of the named table.
func (f *findings) report(name string) (warnings []string) {
	reasons := slices.SortedFunc(maps.Keys(f.byReason), func(a, b string) int {
		return cmp.Or(f.byReason[a].first[0]-f.byReason[b].first[0], strings.Compare(a, b))
	})
	for i, reason := range reasons {
		at := f.byReason[reason]
		if i == mostReasons {
			return append(warnings, fmt.Sprintf("%s:%d: from here on, rules cannot apply for %d more reasons", name, at.first[0], len(reasons)-i))
		}
		warnings = append(warnings, fmt.Sprintf("%s:%d: the rule cannot apply as written: %s%s", name, at.first[0], reason, at.others()))
	}
	return warnings
}

// others names the lines after the first.
func (l *lines) others() string {
	var numbers []string
	for _, line := range l.first[1:] {
		numbers = append(numbers, strconv.Itoa(line))
	}
	switch unnamed := l.count - len(l.first); {
	case unnamed > 0:
		return fmt.Sprintf(" (likewise lines %s and %d more)", strings.Join(numbers, ", "), unnamed)
	case len(numbers) > 1:
		return " (likewise lines " + strings.Join(numbers, ", ") + ")"
	case len(numbers) == 1:
		return " (likewise line " + numbers[0] + ")"
	}
	return ""
}
