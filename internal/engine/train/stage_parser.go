package train

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/raw"
	"github.com/coppice-mt/coppice/rtg/treebank"
	textparser "github.com/coppice-mt/coppice/text/parser"
)

// sourceParser is the parser that a model keeps. Its zero value is none.
type sourceParser struct {
	*raw.Parser
	path, digest string
}

// obtainParser copies the parser that was named into the model, or learns one from
// the treebank that was.
func (r *run) obtainParser(ctx context.Context) (p sourceParser, err error) {
	if r.Text.Parser == "" {
		return p, nil
	}
	path, err := rereadable(r.Text.Parser, filepath.Join(r.work.scratch(), "parser"))
	if err != nil {
		return p, err
	}
	var isParser bool
	if p.digest, isParser, err = examineParserFile(path); err != nil {
		return p, err
	}
	s := &stage{name: "parser", settings: p.digest + r.Encoding, make: func(ctx context.Context, dir string) (result, error) {
		kept := filepath.Join(modelFiles(dir), parserFile)
		if !isParser {
			return r.learnParser(ctx, path, kept)
		}
		if _, err := textparser.Open(path); err != nil {
			return result{}, err
		}
		return result{Account: "kept a copy of " + r.Text.Parser}, copyFile(path, kept)
	}}
	if err := r.runEarly(ctx, s); err != nil {
		return p, err
	}
	r.reportEarly(s)
	r.settings.Parser = parserFile
	p.path = filepath.Join(modelFiles(s.dir), parserFile)
	p.Parser, err = raw.OpenParser(p.path, 1)
	return p, err
}

// examineParserFile returns the digest of a file, and whether it starts as a
// parser's does.
func examineParserFile(path string) (digest string, isParser bool, err error) {
	file, err := os.Open(path)
	if err != nil {
		return "", false, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return "", false, err
	}
	start := make([]byte, len(parserMagic))
	_, _ = file.ReadAt(start, 0) // A shorter file is no parser.
	return hex.EncodeToString(hash.Sum(nil)), string(start) == parserMagic, nil
}

const parserMagic = "COPPARSE"

func (r *run) learnParser(ctx context.Context, treebankPath, parserPath string) (_ result, err error) {
	in, err := textio.OpenAs(treebankPath, r.Text.Parser, r.Encoding)
	if err != nil {
		return result{}, err
	}
	defer func() { err = errors.Join(err, in.Close()) }()
	trees, err := treebank.NewReader(in, in.Name(), "")
	if err != nil {
		return result{}, err
	}
	if trees.Format() != "conllu" {
		return result{}, fmt.Errorf("%s: found the format %s, want a parser or a treebank in CoNLL-U", in.Name(), trees.Format())
	}
	count := 0
	sentences := func(yield func(treebank.Sentence, error) bool) {
		for s, err := range trees.Sentences() {
			if err == nil && s.Err != nil && r.SkipBad {
				continue
			}
			count++
			if !yield(s, err) {
				return
			}
		}
	}
	var bar Meter = idleMeter{}
	defer func() { bar.Done() }()
	p, err := textparser.Train(ctx, sentences, textparser.TrainOptions{Threads: r.Threads, Progress: func(done, epochs int) {
		if done == 0 {
			bar = r.Progress.start("learning a parser", epochs)
		} else {
			bar.Add(1)
		}
	}})
	if err != nil {
		return result{}, err
	}
	return result{Account: "learned from " + counted(count, "sentence") + " of " + in.Name()}, p.Save(parserPath)
}
