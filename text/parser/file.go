package parser

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/text/parser/internal/lemma"
	"github.com/coppice-mt/coppice/text/parser/internal/segment"
	"github.com/coppice-mt/coppice/text/parser/internal/syntax"
)

// A parser's file has one array: its tables in MessagePack, each struct as the list
// of its fields. The tables mean nothing without the code that computes features
// and layers, so a change to that code needs a new version too.
var format = blob.Format{Magic: "COPPARSE", Version: 1, Name: "parser"}

type tables struct {
	Segmenter segment.Tables
	Syntax    syntax.Tables
	Lemmas    lemma.Tables
}

func fromTables(t tables) (*Parser, error) {
	p := &Parser{tables: t}
	var errs [3]error
	p.segmenter, errs[0] = segment.New(t.Segmenter)
	p.syntax, errs[1] = syntax.New(t.Syntax)
	p.lemmas, errs[2] = lemma.New(t.Lemmas)
	if err := errors.Join(errs[:]...); err != nil {
		return nil, err
	}
	return p, nil
}

// Open reads a file that [Parser.Save] or [Parser.Write] made.
func Open(path string) (*Parser, error) {
	file, err := format.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // the tables are copies
	p, err := decode(file.Arrays)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, format.Damaged(err.Error()))
	}
	return p, nil
}

func decode(arrays [][]byte) (*Parser, error) {
	if len(arrays) != 1 {
		return nil, errors.New("it has no tables")
	}
	// A first pass stores nothing. It shows that no list claims more than is there.
	if err := msgpack.NewDecoder(bytes.NewReader(arrays[0])).Skip(); err != nil {
		return nil, err
	}
	var t tables
	if err := msgpack.Unmarshal(arrays[0], &t); err != nil {
		return nil, err
	}
	return fromTables(t)
}

// Write writes the parser's file, which has a version and a checksum.
func (p *Parser) Write(w io.Writer) error {
	var packed bytes.Buffer
	encoder := msgpack.NewEncoder(&packed)
	encoder.UseArrayEncodedStructs(true)
	encoder.UseCompactInts(true)
	if err := encoder.Encode(&p.tables); err != nil {
		return err
	}
	return format.Write(w, packed.Bytes())
}

// Save writes the parser's file at path, whole or not at all.
func (p *Parser) Save(path string) error { return textio.WriteFile(path, p.Write) }
