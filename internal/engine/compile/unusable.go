package compile

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// warnings names the rules that cannot apply under the settings. They are only
// warnings, since a table that was filtered or cut has such rules too.
func (s *survey) warnings(settings *model.Settings) []string {
	if settings.Spans > 0 {
		s.checkSpans(settings.Spans)
	} else {
		s.checkBinarization(tree.Binarization(settings.Binarize))
	}
	s.checkTables(settings.Backoff)
	s.links.check(&s.findings, settings.Backoff, s.format != "travatar")
	if s.isTiburon() { // its own trees keep their labels whole
		delete(s.byReason, taggedLabels)
	}
	return s.report(s.name)
}

func (s *survey) checkSpans(width int) {
	for words, at := range s.phrases {
		if words > width {
			s.noteAll(at, fmt.Sprintf("its phrase is longer than the %d words of --spans", width))
		}
	}
	for _, class := range s.links.classes {
		if slices.ContainsFunc(class.ports, func(p port) bool { return p.label != tree.SpanLabel && p.label != "" }) {
			s.noteAll(&class.lines, "--spans replaces the input's trees by nodes labelled "+tree.SpanLabel)
		}
	}
}

func (s *survey) checkBinarization(how tree.Binarization) {
	if how != tree.None {
		s.noteAll(&s.wide, fmt.Sprintf("a source node has three or more children, but the input is binarised (%s); use --binarize none", how))
	}
	const wrongSide = "it has a node such as NP' where only --binarize %s, head or all adds one, but the input is binarised to the %s"
	switch how {
	case tree.Right:
		s.noteAll(&s.addedFirst, fmt.Sprintf(wrongSide, tree.Left, how))
	case tree.Left:
		s.noteAll(&s.addedLast, fmt.Sprintf(wrongSide, tree.Right, how))
	case tree.None:
		if s.wide.count == 0 && !s.isTiburon() { // else the primes may be the grammar's own
			const unbinarized = "it has a node such as NP', which binarisation adds, but --binarize is none"
			s.noteAll(&s.addedFirst, unbinarized)
			s.noteAll(&s.addedLast, unbinarized)
		}
	default: // the others add nodes on both sides
	}
}

// checkTables notes the tables that no step of the chain reads.
func (s *survey) checkTables(chain []string) {
	for table, at := range s.tables {
		var readers []string
		for _, step := range backoff.Names() {
			if slices.Contains(backoff.Learners([]string{step}), learnerOf(table)) {
				readers = append(readers, step)
			}
		}
		switch {
		case len(readers) == 0:
			s.noteAll(at, fmt.Sprintf("no back-off step reads a table [%s]%s", table, model.Suggestion(table, backoff.Learners(backoff.Names()))))
		case !slices.Contains(backoff.Learners(chain), learnerOf(table)):
			s.noteAll(at, fmt.Sprintf("the table [%s] is read only if --backoff has %s", table, strings.Join(readers, " or ")))
		}
	}
}

// learnerOf returns the learner that fills a table. Most tables have its name.
func learnerOf(table string) string {
	kind, _, hasFactors := strings.Cut(table, ":")
	if hasFactors && (strings.HasPrefix(kind, "map") || strings.HasPrefix(kind, "gen")) {
		return "factors"
	}
	return kind
}

// ignoredReordering warns of the reordering tables that Moses's training has left
// beside a phrase table, since its user will expect them to count.
func ignoredReordering(path, format string) (warnings []string) {
	if format != "moses" || textio.IsStandard(path) {
		return nil
	}
	entries, _ := os.ReadDir(filepath.Dir(path)) // a directory that cannot be listed costs only the warning
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), "reordering-table") {
			continue
		}
		const why = "Moses's reordering tables are not read; joins are scored by distortion alone"
		if entry.Name() == filepath.Base(path) {
			warnings = append(warnings, path+": the name is that of a reordering table, but its scores were read as those of a phrase table")
		} else {
			warnings = append(warnings, filepath.Join(filepath.Dir(path), entry.Name())+" is ignored: "+why)
		}
	}
	return warnings
}
