package treebank

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// maxBundle is lower than maxBytes, as elements take more room than their text.
const maxBundle = 8 << 20

// element is an XML element with the attributes that Treex uses.
type element struct {
	name, id string
	zone     string // language, with "_" and the selector if there is one
	text     string
	line     int
	children []*element
}

// child returns the first child of the given name, or nil. A nil element has none.
func (e *element) child(name string) *element {
	if e != nil {
		for _, c := range e.children {
			if c.name == name {
				return c
			}
		}
	}
	return nil
}

func (e *element) value(name string) string {
	if c := e.child(name); c != nil {
		return c.text
	}
	return ""
}

// members returns the members of a list. Each is wrapped in an LM element,
// except that a list of one may be its own member.
func (e *element) members() []*element {
	switch {
	case e == nil || len(e.children) == 0:
		return nil
	case e.child("LM") != nil, e.child("zone") != nil:
		return e.children
	}
	return []*element{e}
}

// treexCutter reads one bundle at a time. Broken XML ends the file, because
// nothing after the break can be trusted.
type treexCutter struct {
	*lines
	format  *format
	decoder *xml.Decoder
	rest    string // of the line being read
	start   int64  // offset of the current bundle
	inside  bool   // between <bundles> and </bundles>
	listID  string // the id of <bundles>, which a single bundle puts there
	seen    bool   // <treex_document> has been met
	chosen  bool   // the format's zone is known to exist
}

func newTreexCutter(l *lines, f *format) *treexCutter {
	c := &treexCutter{lines: l, format: f}
	c.decoder = xml.NewDecoder(c)
	// The text is UTF-8 by now, whatever its declaration says.
	c.decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return c
}

// Read feeds the decoder.
func (c *treexCutter) Read(p []byte) (int, error) {
	if c.decoder.InputOffset()-c.start > maxBundle {
		return 0, fmt.Errorf("found a bundle of more than %d MiB, which is the limit", maxBundle>>20)
	}
	if c.rest == "" {
		chunk, ok := c.cutLine()
		if !ok {
			return 0, io.EOF
		}
		c.rest = chunk.text + "\n"
	}
	n := copy(p, c.rest)
	c.rest = c.rest[n:]
	return n, nil
}

func (c *treexCutter) cut() (Chunk, bool) {
	bundle, err := c.nextBundle()
	if err == nil && !c.chosen {
		err = c.chooseZone(bundle)
	}
	if err == nil {
		return Chunk{line: bundle.line, bundle: bundle}, true
	}
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		err = fmt.Errorf("found broken XML: %s", syntax.Msg)
	}
	if !errors.Is(err, io.EOF) && c.err == nil {
		line, _ := c.decoder.InputPos()
		c.err = &textio.Error{Name: c.in.Name(), Line: line, Err: err}
	}
	return Chunk{}, false
}

// chooseZone checks the wanted zone against the first bundle that has any.
func (c *treexCutter) chooseZone(bundle *element) error {
	zones := bundle.child("zones").members()
	if len(zones) == 0 {
		return nil
	}
	c.chosen = true
	if findZone(bundle, c.format.zone) != nil {
		return nil
	}
	var names []string
	for _, z := range zones {
		names = append(names, z.zone)
	}
	return fmt.Errorf("found the zones %s, want one of them named in the format, as in --from treex:%s:a", strings.Join(names, ", "), names[0])
}

func (c *treexCutter) nextBundle() (*element, error) {
	for {
		c.start = c.decoder.InputOffset()
		token, err := c.decoder.Token()
		if errors.Is(err, io.EOF) && !c.seen && c.start > 0 {
			return nil, errors.New("found no XML element, want <treex_document>")
		} else if err != nil {
			return nil, err
		}
		if end, ok := token.(xml.EndElement); ok && end.Name.Local == "bundles" {
			c.inside = false
		}
		start, ok := token.(xml.StartElement)
		switch name := start.Name.Local; {
		case !ok:
		case !c.seen && name != "treex_document":
			return nil, fmt.Errorf("found <%s>, want <treex_document>: of XML, only Treex and the <seg> of test sets are read as sentences; for plain text use --from text", excerpt(name))
		case name == "bundles":
			c.inside, c.listID = true, c.newElement(start).id
		case c.inside:
			e, err := c.readElement(start, 1)
			if err != nil || name == "LM" {
				return e, err
			} else if name == "zones" {
				return &element{id: c.listID, line: e.line, children: []*element{e}}, nil
			}
		case name != "treex_document":
			if _, err := c.readElement(start, 1); err != nil {
				return nil, err
			}
		}
		c.seen = c.seen || ok
	}
}

func (c *treexCutter) newElement(start xml.StartElement) *element {
	e := &element{name: start.Name.Local}
	e.line, _ = c.decoder.InputPos()
	for _, a := range start.Attr {
		switch {
		case a.Name.Local == "id":
			e.id = a.Value
		case a.Name.Local == "language":
			e.zone = a.Value + e.zone
		case a.Name.Local == "selector" && a.Value != "":
			e.zone += "_" + a.Value
		}
	}
	return e
}

func (c *treexCutter) readElement(start xml.StartElement, depth int) (*element, error) {
	if depth > maxDepth {
		return nil, errTooDeep
	}
	e := c.newElement(start)
	var text []byte
	for {
		token, err := c.decoder.Token()
		if err != nil {
			return nil, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			child, err := c.readElement(token, depth+1)
			if err != nil {
				return nil, err
			}
			e.children = append(e.children, child)
		case xml.CharData:
			if len(e.children) == 0 {
				text = append(text, token...)
			}
		case xml.EndElement:
			e.text = strings.Trim(string(text), " \t\n")
			return e, nil
		}
	}
}
