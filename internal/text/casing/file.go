package casing

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// Version 2 only added kinds of fact, so one reader serves both.
const header, oldHeader = "coppice casing 2", "coppice casing 1"

// Write writes the model as text: a header, then a sorted line for each fact,
// with its kind, its quoted word, context and conclusion, and its strength.
func (m *Model) Write(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, header)
	for _, k := range slices.SortedFunc(maps.Keys(m.facts), func(a, b key) int {
		return cmp.Or(cmp.Compare(a.word, b.word), cmp.Compare(a.kind, b.kind), cmp.Compare(a.context, b.context))
	}) {
		fmt.Fprintf(out, "%s %q %q %q %d\n", k.kind, k.word, k.context, m.facts[k].text, m.facts[k].strength)
	}
	return out.Flush()
}

// Open reads the model that [Model.Write] wrote to a file.
func Open(path string) (*Model, error) {
	in, err := textio.OpenUnicode(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }() // opened for reading only
	return read(in)
}

func read(in *textio.Reader) (*Model, error) {
	if !in.Next() || textio.Trim(in.Text()) != header && textio.Trim(in.Text()) != oldHeader {
		return nil, cmp.Or(in.Err(), in.Errorf("found %.40q, want %q", in.Text(), header))
	}
	m := &Model{facts: map[key]fact{}}
	for in.Next() {
		line := textio.Trim(in.Text())
		if line == "" {
			continue
		}
		k, f, ok := parseFact(line)
		if !ok {
			return nil, in.Errorf(`found %.60q, want KIND "word" "context" "form" STRENGTH`, line)
		}
		m.add(k, f)
	}
	return m, in.Err()
}

func parseFact(line string) (k key, f fact, ok bool) {
	name, rest := textio.Cut(line)
	k.kind = kind(name)
	for _, field := range []*string{&k.word, &k.context, &f.text} {
		rest = textio.Trim(rest)
		quoted, err := strconv.QuotedPrefix(rest)
		if err != nil {
			return k, f, false
		}
		*field, _ = strconv.Unquote(quoted) // QuotedPrefix has checked it
		rest = strings.TrimPrefix(rest, quoted)
	}
	var err error
	f.strength, err = strconv.Atoi(textio.Trim(rest))
	return k, f, err == nil && slices.Contains(kinds, k.kind)
}
