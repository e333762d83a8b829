package treebank

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// universalizer makes sentences obey the rules that Universal Dependencies sets
// for all languages, which its validator checks at level 2. A valid sentence
// stays as it is. Some of the rules span the file, hence the state.
type universalizer struct {
	// lenient keeps the labels of a sentence that is annotated in another scheme,
	// and keeps an empty sentence empty.
	lenient bool

	ids map[string]int // how often each has been used
	// enhanced says whether the first sentence had an enhanced graph. Either all
	// sentences of a file have one, or none has.
	enhanced bool
	// glued says that no space follows the last sentence, so no paragraph can start.
	glued bool
}

// placeholder is the only word of an empty sentence, which Universal Dependencies
// does not allow. It is read back as the empty sentence.
var placeholder = row{"1", unset, unset, "X", unset, unset, "0", "root", unset, "EmptySentence=Yes"}

func (u *universalizer) conform(b *block) {
	if len(b.words) == 0 {
		if u.lenient {
			b.id = u.uniqueID(b.id)
			return
		}
		b.words = []row{placeholder}
	}
	keepOneRoot(b.words)
	if !u.lenient || mostlyUniversal(b.words) {
		for i := range b.words {
			conformWord(&b.words[i])
			conformRelation(&b.words[i])
		}
	}
	u.conformGraph(b)
	u.conformComments(b)
	u.conformTokens(b)
	b.id = u.uniqueID(b.id)
}

// keepOneRoot leaves one word without a head, and it alone with the relation "root".
func keepOneRoot(words []row) {
	root := slices.IndexFunc(words, func(w row) bool { return w[headField] == "0" && w[relationField] == "root" })
	if root < 0 {
		root = slices.IndexFunc(words, func(w row) bool { return w[headField] == "0" })
	}
	for i := range words {
		w := &words[i]
		if i == root {
			w[relationField] = "root"
			continue
		}
		if w[headField] == "0" {
			w[headField] = words[root][idField]
		}
		if strings.EqualFold(w[relationField], "root") {
			w[relationField] = "dep"
		}
	}
}

// uniqueID returns an ID without spaces, with at most one slash, that no earlier
// sentence has.
func (u *universalizer) uniqueID(id string) string {
	id = withoutSpaces(id)
	if strings.Count(id, "/") > 1 {
		id = strings.ReplaceAll(id, "/", "-")
	}
	for base := id; u.ids[id] > 0; {
		u.ids[base]++
		id = base + "-" + strconv.Itoa(u.ids[base])
	}
	u.ids[strings.Clone(id)] = 1
	return id
}

// conformComments keeps at most one start of a document and one of a paragraph.
func (u *universalizer) conformComments(b *block) {
	seen := map[string]bool{"newdoc": u.glued, "newpar": u.glued}
	b.comments = slices.DeleteFunc(slices.Clone(b.comments), func(comment string) bool {
		key, _ := cutComment(comment)
		key = strings.TrimSuffix(key, " id")
		surplus, isStart := seen[key]
		if isStart {
			seen[key] = true
		}
		return surplus
	})
}

// conformTokens makes the tokens, with their SpaceAfter, spell the text.
func (u *universalizer) conformTokens(b *block) {
	b.multiwords = slices.DeleteFunc(b.multiwords, func(m Multiword) bool { return strings.ContainsFunc(m.Form, isWhite) })
	tokens := b.tokens()
	if !takeSpacing(tokens, b.text) || !holdsForms(b.text, tokens) {
		b.text = spell(tokens)
	}
	b.text = cmp.Or(strings.TrimRightFunc(b.text, isWhite), b.text)
	multiwords := b.multiwords
	for _, t := range tokens {
		misc := &b.words[t.From][miscField]
		if len(multiwords) > 0 && multiwords[0].From == t.From {
			for i := t.From; i < t.To; i++ {
				b.words[i][miscField] = conformMisc(b.words[i][miscField], true)
			}
			m := &multiwords[0]
			if m.Feats != "Typo=Yes" {
				m.Feats = ""
			}
			misc, multiwords = &m.Misc, multiwords[1:]
		}
		*misc = conformMisc(*misc, t.SpaceAfter)
		u.glued = !t.SpaceAfter
	}
}

// holdsForms reports whether a text has the very spaces that its tokens have
// inside them, and not no-break spaces in their place.
func holdsForms(text string, tokens []Token) bool {
	return !slices.ContainsFunc(tokens, func(t Token) bool { return strings.Contains(t.Form, " ") && !strings.Contains(text, t.Form) })
}

// singleAttributes may stand only once in MISC.
var singleAttributes = []string{"SpaceAfter", "Lang", "Translit", "LTranslit", "Gloss", "LId", "LDeriv", "Ref"}

// conformMisc returns MISC with SpaceAfter=No exactly if no space follows.
func conformMisc(misc string, spaceAfter bool) string {
	var kept, names []string
	for attribute := range strings.SplitSeq(valueOf(singleSpaced(misc)), "|") {
		name, _, _ := strings.Cut(attribute, "=")
		switch {
		case attribute == "", slices.Contains(singleAttributes, name) && slices.Contains(names, name):
		case strings.HasSuffix(name, "SpaceAfter") && (spaceAfter || attribute != noSpaceAfter):
		default:
			kept, names = append(kept, attribute), append(names, name)
		}
	}
	if !spaceAfter && !slices.Contains(kept, noSpaceAfter) {
		kept = append(kept, noSpaceAfter)
	}
	return cmp.Or(singleSpaced(strings.Join(kept, "|")), unset)
}

// addMisc notes an attribute that has no place in another field.
func addMisc(r *row, name, value string) {
	attribute := name + "=" + strings.ReplaceAll(value, "|", ",")
	if misc := valueOf(r[miscField]); misc != "" {
		attribute = misc + "|" + attribute
	}
	r[miscField] = attribute
}

// isWhite is white space as the validator sees it, which includes four controls.
func isWhite(r rune) bool { return unicode.IsSpace(r) || 0x1c <= r && r <= 0x1f }

func singleSpaced(s string) string  { return joinFields(s, " ") }
func withoutSpaces(s string) string { return cmp.Or(joinFields(s, "_"), unset) }

func joinFields(s, separator string) string {
	if !strings.ContainsFunc(s, isWhite) {
		return s
	}
	return strings.Join(strings.FieldsFunc(s, isWhite), separator)
}
