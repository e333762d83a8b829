package align

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
)

// Link joins a source word to a target word. Positions count from 0.
type Link struct{ Source, Target int32 }

func compareLinks(a, b Link) int {
	return cmp.Or(cmp.Compare(a.Source, b.Source), cmp.Compare(a.Target, b.Target))
}

// sortLinks orders links by source, then target, and drops repeats.
func sortLinks(links []Link) []Link {
	slices.SortFunc(links, compareLinks)
	return slices.Compact(links)
}

// ParseLinks reads one line in the Pharaoh format: "0-0 2-1", source position
// first. Links written "2?1" or "2p1" are possible, the others sure. Both lists
// come back sorted and without repeats.
func ParseLinks(line []byte) (sure, possible []Link, err error) {
	for field := range bytes.FieldsSeq(line) {
		link, mark, ok := parseLink(field)
		switch {
		case !ok:
			return nil, nil, fmt.Errorf("found %.40q, want a link such as 2-1 (source and target position, from 0)", field)
		case mark == '-':
			sure = append(sure, link)
		default:
			possible = append(possible, link)
		}
	}
	return sortLinks(sure), sortLinks(possible), nil
}

func parseLink(field []byte) (link Link, mark byte, ok bool) {
	at := bytes.IndexAny(field, "-?p")
	if at < 0 {
		return Link{}, 0, false
	}
	source, sourceErr := strconv.ParseUint(string(field[:at]), 10, 31)
	target, targetErr := strconv.ParseUint(string(field[at+1:]), 10, 31)
	return Link{int32(source), int32(target)}, field[at], sourceErr == nil && targetErr == nil
}

// AppendLinks appends links to line in the Pharaoh format, with no line end.
func AppendLinks(line []byte, links []Link) []byte {
	for i, l := range links {
		if i > 0 {
			line = append(line, ' ')
		}
		line = strconv.AppendInt(line, int64(l.Source), 10)
		line = append(line, '-')
		line = strconv.AppendInt(line, int64(l.Target), 10)
	}
	return line
}

// CheckLinks reports the first link that lies outside a pair of sentences with
// so many words.
func CheckLinks(links []Link, sourceWords, targetWords int) error {
	for _, l := range links {
		if l.Source < 0 || l.Target < 0 || int(l.Source) >= sourceWords || int(l.Target) >= targetWords {
			return fmt.Errorf("found link %d-%d, want positions below %d (source) and %d (target); links count from 0, source first",
				l.Source, l.Target, sourceWords, targetWords)
		}
	}
	return nil
}
