// Package tmx reads translation memories in TMX, versions 1.1 to 1.4.
//
// An inline code gives the markup that it stands for, so that a segment reads as it did
// in its document. No entity is ever expanded but those of XML itself, and no other
// file is opened: a file that declares an entity is refused.
package tmx

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// File is the content of a memory.
type File struct {
	// Source is the header's source language, or "" if any may be the source.
	Source string
	Units  []Unit
}

// Unit is one text in several languages.
type Unit struct {
	Line     int
	Variants []Variant
}

// Variant is a unit's text in one language.
type Variant struct{ Language, Text string }

// deepest bounds the nesting of elements. Real files stay under ten.
const deepest = 100

// Read reads a memory, which messages call by the given name. The encoding, if it is
// not empty, is that of a file that is not Unicode.
func Read(in io.Reader, name, encoding string) (*File, error) {
	text, err := textio.Verbatim(in, encoding)
	if err != nil {
		return nil, &textio.Error{Name: name, Err: err}
	}
	r := reader{decoder: xml.NewDecoder(text)}
	r.decoder.CharsetReader = func(_ string, converted io.Reader) (io.Reader, error) { return converted, nil }
	if err := r.readFile(); err != nil {
		if syntax := new(xml.SyntaxError); errors.As(err, &syntax) {
			err = fmt.Errorf("found XML that is not well formed: %s", syntax.Msg)
		}
		return nil, &textio.Error{Name: name, Line: r.line(), Err: err}
	}
	return &r.file, nil
}

type reader struct {
	decoder *xml.Decoder
	file    File
	// open holds the names of the elements around the present token.
	open []string
}

func (r *reader) line() int {
	line, _ := r.decoder.InputPos()
	return line
}

// next returns the next token, which lasts until the next call.
func (r *reader) next() (xml.Token, error) {
	token, err := r.decoder.Token()
	switch t := token.(type) {
	case xml.Directive:
		if bytes.Contains(t, []byte("ENTITY")) {
			return nil, errors.New("found the declaration of an entity, which could expand without end or read another file; want none")
		}
	case xml.StartElement:
		r.open = append(r.open, t.Name.Local)
		if len(r.open) > deepest {
			return nil, fmt.Errorf("found elements nested over %d deep, which is the limit", deepest)
		}
	case xml.EndElement:
		r.open = r.open[:len(r.open)-1]
	}
	return token, err
}

func (r *reader) readFile() error {
	hasRoot, language := false, ""
	for {
		token, err := r.next()
		switch {
		case errors.Is(err, io.EOF) && hasRoot:
			return nil
		case errors.Is(err, io.EOF):
			return errors.New("found no element, want <tmx>")
		case err != nil:
			return err
		}
		element, isStart := token.(xml.StartElement)
		if !isStart {
			continue
		}
		switch path := strings.Join(r.open, "/"); {
		case r.open[0] != "tmx":
			return fmt.Errorf("found <%s>, want <tmx>", r.open[0])
		case path == "tmx/header":
			if source := attribute(element, "srclang"); !strings.EqualFold(source, "*all*") {
				r.file.Source = source
			}
		case path == "tmx/body/tu":
			r.file.Units = append(r.file.Units, Unit{Line: r.line()})
		case path == "tmx/body/tu/tuv":
			language = attribute(element, "lang")
			if language == "" {
				return errors.New("found a <tuv> with no language, want xml:lang")
			}
		case path == "tmx/body/tu/tuv/seg":
			text, err := r.readContent()
			if err != nil {
				return err
			}
			unit := &r.file.Units[len(r.file.Units)-1]
			unit.Variants = append(unit.Variants, Variant{language, text})
		case element.Name.Local == "tu" || element.Name.Local == "tuv" || element.Name.Local == "seg":
			return fmt.Errorf("found <%s> in %s, want each in its place in tmx/body/tu/tuv/seg", element.Name.Local, strings.Join(r.open[:len(r.open)-1], "/"))
		}
		hasRoot = true
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// readContent returns the text up to the end of the present element, with its codes.
func (r *reader) readContent() (string, error) {
	var text strings.Builder
	for {
		token, err := r.next()
		if err != nil {
			return "", err
		}
		switch t := token.(type) {
		case xml.CharData:
			text.Write(t)
		case xml.EndElement:
			return text.String(), nil
		case xml.StartElement:
			inner, err := r.readContent()
			if err != nil {
				return "", err
			}
			text.WriteString(cmp.Or(inner, tagFor(t)))
		}
	}
}

// tagFor makes up a tag for a code whose writer has left the markup out.
func tagFor(code xml.StartElement) string {
	number := func(name string) string {
		return strings.Map(func(r rune) rune {
			if r < '0' || r > '9' {
				return -1
			}
			return r
		}, attribute(code, name))
	}
	switch code.Name.Local {
	case "bpt":
		return "<g" + number("i") + ">"
	case "ept":
		return "</g" + number("i") + ">"
	case "ph", "it", "ut":
		return "<x" + number("x") + "/>"
	}
	return ""
}
