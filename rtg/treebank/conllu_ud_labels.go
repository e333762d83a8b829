package treebank

import (
	"cmp"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"
)

var (
	universalTags = strings.Fields("ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X")

	universalRelations = strings.Fields(`acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det
		discourse dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl orphan parataxis punct
		reparandum root vocative xcomp`)

	// nearestTags gives the universal tag that is commonest for a tag of the Penn
	// Treebank, or that replaced a tag of the first version of Universal Dependencies.
	nearestTags = inverted(map[string]string{
		"ADJ":   "JJ JJR JJS AFX",
		"ADP":   "IN RP",
		"ADV":   "RB RBR RBS WRB",
		"AUX":   "MD",
		"CCONJ": "CC CONJ",
		"DET":   "DT PDT WDT",
		"INTJ":  "UH",
		"NOUN":  "NN NNS",
		"NUM":   "CD",
		"PART":  "POS TO",
		"PRON":  "PRP PRP$ WP WP$ EX",
		"PROPN": "NNP NNPS",
		"PUNCT": ". , : `` '' -LRB- -RRB- ( ) HYPH NFP",
		"SYM":   "$ #",
		"VERB":  "VB VBD VBG VBN VBP VBZ",
	})

	// renamedRelations gives the present names of relations of the first version,
	// and of the Stanford dependencies before it.
	renamedRelations = map[string]string{
		"dobj": "obj", "nsubjpass": "nsubj:pass", "csubjpass": "csubj:pass", "auxpass": "aux:pass", "mwe": "fixed",
		"name": "flat", "poss": "nmod:poss", "prt": "compound:prt", "relcl": "acl:relcl", "rcmod": "acl:relcl",
	}

	featurePattern  = lazy.Compile(`^[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?=[A-Z0-9][A-Za-z0-9]*(,[A-Z0-9][A-Za-z0-9]*)*$`)
	relationPattern = lazy.Compile(`^[a-z]+(:[a-z]+)?$`)
)

func inverted(lists map[string]string) map[string]string {
	keys := map[string]string{}
	for key, list := range lists {
		for value := range strings.FieldsSeq(list) {
			keys[value] = key
		}
	}
	return keys
}

// mostlyUniversal reports whether a sentence is annotated in Universal
// Dependencies, but for a few words, such as those copied into a translation.
func mostlyUniversal(words []row) bool {
	tags, relations := 0, 0
	for _, w := range words {
		if w[tagField] != "X" && slices.Contains(universalTags, w[tagField]) {
			tags++
		}
		if main, _, _ := strings.Cut(w[relationField], ":"); slices.Contains(universalRelations, main) {
			relations++
		}
	}
	return 2*tags > len(words) && 4*relations > 3*len(words)
}

// conformWord makes the fields of a word or empty node valid, but for its arcs.
// A tag of another tag set moves to XPOS, and features of another form to MISC.
func conformWord(r *row) {
	// A word that is nothing but white space, such as U+3000, is invalid, but must not be lost.
	r[formField], r[lemmaField] = cmp.Or(singleSpaced(r[formField]), r[formField], unset), cmp.Or(singleSpaced(r[lemmaField]), unset)
	r[fineTagField] = withoutSpaces(r[fineTagField])
	if tag := withoutSpaces(r[tagField]); !slices.Contains(universalTags, tag) {
		if r[fineTagField] == unset {
			r[fineTagField] = tag
		} else if tag != unset && !strings.HasPrefix(r[fineTagField], tag) {
			addMisc(r, "OrigTag", tag)
		}
		r[tagField] = cmp.Or(nearestTags[cmp.Or(valueOf(tag), r[fineTagField])], "X")
	}
	var valid, others []string
	for feature := range strings.SplitSeq(valueOf(r[featsField]), "|") {
		name, values, _ := strings.Cut(feature, "=")
		repeated := slices.ContainsFunc(valid, func(f string) bool { return strings.HasPrefix(f, name+"=") })
		if featurePattern.MatchString(feature) && !repeated {
			valid = append(valid, name+"="+sortedList(strings.Split(values, ","), ","))
		} else if feature != "" {
			others = append(others, feature)
		}
	}
	r[featsField] = cmp.Or(sortedList(valid, "|"), unset)
	if others != nil {
		addMisc(r, "OrigFeats", strings.ReplaceAll(strings.Join(others, ","), "=", ":"))
	}
}

// sortedList joins distinct items in alphabetical order, whatever their case.
func sortedList(items []string, separator string) string {
	slices.SortFunc(items, func(a, b string) int {
		return cmp.Or(cmp.Compare(strings.ToLower(a), strings.ToLower(b)), cmp.Compare(a, b))
	})
	return strings.Join(slices.Compact(items), separator)
}

// conformRelation makes a relation of another scheme a subtype of "dep", the
// relation that says nothing. If even that cannot spell it, it moves to MISC.
func conformRelation(r *row) {
	relation := strings.ToLower(r[relationField])
	relation = cmp.Or(renamedRelations[relation], relation)
	main, _, _ := strings.Cut(relation, ":")
	if !slices.Contains(universalRelations, main) || main == "root" && r[headField] != "0" {
		main, relation = "dep", "dep:"+relation
	}
	if !relationPattern.MatchString(relation) {
		relation = main
		if r[relationField] != unset {
			addMisc(r, "OrigDeprel", r[relationField])
		}
	}
	r[relationField] = relation
}
