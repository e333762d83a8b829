package treebank

import (
	"fmt"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/rtg/tree"
)

// The names of the formats.
const (
	penn        = "penn"
	conllu      = "conllu"
	egret       = "egret"
	grammar     = "rtg"
	text        = "text"
	factored    = "factored"
	treex       = "treex"
	tiburonTree = "tiburon"
	raw         = "raw" // written only
)

var formatNames = []string{penn, conllu, egret, grammar, text, factored, treex, tiburonTree}

// format is a format's name with the options that may follow it.
type format struct {
	name       string
	fullLabels bool          // penn:full
	numbered   bool          // penn:numbered
	sgml       bool          // text:sgml
	universal  bool          // conllu:ud and conllu:rooted
	lenient    bool          // conllu:rooted
	headless   bool          // conllu:words
	factors    []tree.Factor // factored:form,tag
	zone       string        // treex:cs
	deep       bool          // treex:cs:t
}

// CheckFormat returns an error unless [NewReader] knows the format.
func CheckFormat(name string) error {
	_, err := parseFormat(name)
	return err
}

func parseFormat(spec string) (format, error) {
	name, option, _ := strings.Cut(spec, ":")
	f := format{name: name}
	var err error
	switch {
	case spec != "" && !slices.Contains(formatNames, name):
		err = fmt.Errorf("found format %q, want one of %s", spec, strings.Join(formatNames, ", "))
	case option == "":
	case spec == "penn:full":
		f.fullLabels = true
	case spec == "penn:numbered":
		f.numbered = true
	case spec == "text:sgml":
		f.sgml = true
	case spec == "conllu:ud":
		f.universal = true
	case spec == "conllu:rooted":
		f.universal, f.lenient = true, true
	case spec == "conllu:words":
		f.headless = true
	case name == factored:
		f.factors, err = parseFactors(option)
	case name == treex:
		var layer string
		f.zone, layer, _ = strings.Cut(option, ":")
		f.deep = layer == "t"
		if !f.deep && layer != "a" && layer != "" {
			err = fmt.Errorf("found Treex layer %q, want a or t, as in treex:cs:t", layer)
		}
	default:
		err = fmt.Errorf("found format %q, but %s has no option %q", spec, name, option)
	}
	return f, err
}

func parseFactors(list string) ([]tree.Factor, error) {
	var factors []tree.Factor
	for name := range strings.SplitSeq(list, ",") {
		factor, err := tree.ParseFactor(name)
		if err != nil {
			return nil, err
		}
		if slices.Contains(factors, factor) {
			return nil, fmt.Errorf("found factor %q twice, want it once", name)
		}
		factors = append(factors, factor)
	}
	return factors, nil
}
