package tuning

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/engine/output"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// ZMERTConfig is the file that Z-MERT is started with.
const ZMERTConfig = "zmert.cfg"

// zmertList is the length of the lists that Z-MERT asks for.
const zmertList = 100

// zmertConfig names files relative to their directory, where Z-MERT must be
// started: its reader cannot take a path with a space or a "#" in it.
const zmertConfig = `# Start Z-MERT in this directory, with this file as its argument.
-r reference.txt
-rps %d
-txtNrm 0
-p params.txt
-m BLEU 4 closest
-cmd ./decode.sh
-dcfg decoder.cfg
-decOut output.nbest
-N %d
-maxIt %d
-seed %d
`

// zmertDecoder goes on after sentences that could not be decoded. The status is
// then 1, but the list is written, and it appears whole or not at all.
const zmertDecoder = `#!/bin/sh
# Z-MERT runs this in each round, after it has put new weights in decoder.cfg.
cd -- "$(dirname -- "$0")" || exit
rm -f output.nbest
%s rerank -m %s -f %s --weights decoder.cfg -k %d --format zmert -o output.nbest
test -s output.nbest
`

// WriteZMERT writes into dir all that Z-MERT (Zaidan 2009) needs to tune the model
// with "rerank" as its decoder, which it reaches through the given program. The
// model is not changed.
func WriteZMERT(dir, program string, data *Data, o Options) error {
	set, err := newSet(data)
	if err != nil {
		return err
	}
	engine, err := data.Weighing.Engine(data.Store, translate.AllFeatures)
	if err != nil {
		return err
	}
	files, err := set.zmertFiles(engine, program, o)
	if err != nil {
		return err
	}
	if err := prepareZMERT(dir); err != nil {
		return err
	}
	for _, file := range files {
		if err := textio.WriteFile(filepath.Join(dir, file.name), func(w io.Writer) error {
			_, err := io.WriteString(w, file.text)
			return err
		}); err != nil {
			return err
		}
	}
	return os.Chmod(filepath.Join(dir, "decode.sh"), 0o755)
}

// prepareZMERT makes dir, and refuses one whose files are not ours to replace.
func prepareZMERT(dir string) error {
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		if _, err := os.Stat(filepath.Join(dir, ZMERTConfig)); err != nil {
			return fmt.Errorf("%s: found other files, want a new or empty directory", dir)
		}
	}
	return os.MkdirAll(dir, 0o777)
}

type file struct{ name, text string }

func (s *set) zmertFiles(e *translate.Engine, program string, o Options) ([]file, error) {
	modelDir, err := filepath.Abs(e.Model.Dir)
	if err != nil {
		return nil, err
	}
	store, err := filepath.Abs(e.Forests.Name())
	if err != nil {
		return nil, err
	}
	references := len(s.sentences[0].references)
	params, weights := zmertWeights(named(e.Weights.List, e.Scorer, e.Scorer.Weights()))
	return append([]file{
		{ZMERTConfig, fmt.Sprintf(zmertConfig, references, zmertList, o.Rounds, o.Seed&math.MaxInt64)},
		{"decode.sh", fmt.Sprintf(zmertDecoder, shellQuote(program), shellQuote(modelDir), shellQuote(store), zmertList)},
		{"params.txt", params},
		{"decoder.cfg", weights},
	}, s.zmertReferences(references)...), nil
}

// zmertWeights lists the weights in one order as Z-MERT's parameters and as the
// decoder's weights file, whose order is that of the values in its lists.
func zmertWeights(ws model.Weights) (params, weights string) {
	var p, w strings.Builder
	for _, weight := range ws {
		value := strconv.FormatFloat(weight.Value, 'f', -1, 64)
		fmt.Fprintf(&p, "%s ||| %s Opt -Inf +Inf -1 1\n", weight.Name, value)
		fmt.Fprintf(&w, "%s %s\n", weight.Name, value)
	}
	return p.String() + "normalization = none\n", w.String()
}

// zmertReferences writes several references in both layouts: one file with each
// sentence's references in a row, which Z-MERT alone reads, and a file for each,
// which the version in Joshua reads.
func (s *set) zmertReferences(count int) []file {
	var all strings.Builder
	each := make([]strings.Builder, count)
	for _, sentence := range s.sentences {
		for k, words := range sentence.references {
			line := output.EscapeSeparator(strings.Join(words, " ")) + "\n"
			all.WriteString(line)
			each[k].WriteString(line)
		}
	}
	files := []file{{"reference.txt", all.String()}}
	for k := 0; k < count && count > 1; k++ {
		files = append(files, file{fmt.Sprint("reference.txt.", k), each[k].String()})
	}
	return files
}

func shellQuote(s string) string { return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'" }
