package treebank

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/coppice-mt/coppice/internal/base/spelling"
)

// Evaluation campaigns hand out their sentences in SGML or XML, each within
// <seg>. Such files are seldom well formed, so their own scripts, and we, look
// for the tags alone.

var (
	sgmlStart = lazy.Compile(`(?i)^<(mteval|srcset|refset|tstset|dataset|doc[\t\p{Zs}][^>]*\b(doc)?id|seg)\b`)
	sgmlTag   = lazy.Compile(`(?i)<(seg|doc|src|ref|hyp)([\t\p{Zs}][^>]*)?>`)
	sgmlEnd   = lazy.Compile(`(?i)</seg[\t\p{Zs}]*>`)
	sgmlID    = lazy.Compile(`(?i)[\t\p{Zs}](?:doc)?id[\t\p{Zs}]*=[\t\p{Zs}]*(?:"([^"]*)"|'([^']*)'|([^\t\p{Zs}>]+))`)
)

func looksLikeSGML(sample []string) bool {
	first := slices.IndexFunc(sample, func(line string) bool { return !strings.HasPrefix(line, "<?") && !strings.HasPrefix(line, "<!") })
	return first >= 0 && sgmlStart.MatchString(sample[first])
}

// sgmlCutter yields the text of each <seg>.
type sgmlCutter struct {
	*lines
	rest      string // of the line being read
	line      int    // its number
	document  string
	documents map[string]bool
	versions  int // of the document's text
}

func (c *sgmlCutter) cut() (Chunk, bool) {
	for {
		tag := sgmlTag.FindStringSubmatchIndex(c.rest)
		if tag == nil {
			c.rest = ""
			if !c.readLine() {
				return Chunk{}, false
			}
			continue
		}
		whole, name := c.rest[tag[0]:tag[1]], strings.ToLower(c.rest[tag[2]:tag[3]])
		c.rest = c.rest[tag[1]:]
		id := ""
		if match := sgmlID.FindStringSubmatch(whole); match != nil {
			id = cmp.Or(match[1:]...)
		}
		switch name {
		case "seg":
			return c.segment(id, strings.HasSuffix(whole, "/>"))
		case "doc":
			if c.documents[id] && id != "" {
				return c.fail(-1, fmt.Errorf("found the document %q again, want one translation of it in a file; give each reference a file of its own", excerpt(id)))
			}
			c.document, c.documents[id], c.versions = id, true, 0
		default:
			c.versions++
			if c.versions > 1 {
				return c.fail(-1, fmt.Errorf("found <%s> after another version of the same document, as in WMT's XML; want one in a file, as wmt-unwrap writes them", name))
			}
		}
	}
}

func (c *sgmlCutter) readLine() bool {
	next, ok := c.cutLine()
	c.rest, c.line = next.text, next.line
	return ok
}

// segment reads up to </seg>, over any number of lines.
func (c *sgmlCutter) segment(id string, empty bool) (Chunk, bool) {
	chunk := Chunk{line: c.line, id: strings.TrimPrefix(c.document+"-"+id, "-")}
	var text strings.Builder
	for !empty {
		end := sgmlEnd.FindStringIndex(c.rest)
		if end == nil {
			end = []int{len(c.rest), -1}
		}
		text.WriteString(c.rest[:end[0]] + " ")
		nested := strings.Contains(strings.ToLower(c.rest[:end[0]]), "<seg ")
		if end[1] >= 0 && !nested {
			c.rest = c.rest[end[1]:]
			break
		}
		if nested || text.Len() > maxBytes || !c.readLine() {
			if c.err != nil {
				return Chunk{}, false
			}
			return c.fail(chunk.line-c.number(), errors.New("found a <seg> that does not end, want </seg>"))
		}
	}
	chunk.text = spelling.Moses.Undo(text.String()) // those include the entities of XML
	return chunk, true
}
