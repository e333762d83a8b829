package train

import (
	"context"
	"os"

	"github.com/coppice-mt/coppice/internal/base/halt"
	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/learn"
)

// WithPairs reads, cases and aligns a corpus as [Run] does, and gives it to use
// without making a model. It has a pair for each of the input, empty if that is
// left out.
func WithPairs(ctx context.Context, o Options, use func(learn.Corpus) error) error {
	dir, err := os.MkdirTemp("", "coppice-pairs-")
	if err != nil {
		return err
	}
	defer halt.Temporary(dir)()
	r := &run{Options: &o, work: &workDir{path: dir}}
	if err := os.Mkdir(r.work.scratch(), 0o777); err != nil {
		return err
	}
	if err := r.prepare(ctx, planAlignment, planCasing); err != nil {
		return err
	}
	if err := r.execute(ctx); err != nil {
		return err
	}
	pairs, err := r.pairs(shard.Part{})
	if err != nil {
		return err
	}
	return use(pairs)
}

// pairs returns the pairs of a shard, cased and aligned, as learners take them;
// those left out are empty. Each pass reads the spools anew.
func (r *run) pairs(part shard.Part) (learn.Corpus, error) {
	c := r.corpus
	d := pairDecoder{targetTrees: c.target.format != "text", hasClasses: r.Text.Raw}
	var err error
	if d.source, err = r.changeOfCase(sourceCasingFile); err != nil {
		return nil, err
	}
	if d.target, err = r.changeOfCase(targetCasingFile); err != nil {
		return nil, err
	}
	return func(yield func(*learn.Pair, error) bool) {
		bar := r.Progress.start("learning rules", c.len())
		defer bar.Done()
		n := -1
		for items, err := range together(c.len(), c.source.records, c.target.records, linksIn(r.stage("align").dir)) {
			if err != nil {
				yield(nil, err)
				return
			}
			bar.Add(1)
			switch n++; {
			case !part.Has(n):
			case !c.kept[n]:
				if !yield(&learn.Pair{Source: new(tree.Forest)}, nil) {
					return
				}
			case !yield(d.decode(items[0], items[1], items[2])):
				return
			}
		}
	}, nil
}

type pairDecoder struct {
	source, target caseChange
	targetTrees    bool
	hasClasses     bool
}

func (d *pairDecoder) decode(source, target, links []byte) (*learn.Pair, error) {
	var p learn.Pair
	for c := (cursor{record(links)}); c.rest != ""; {
		links := c.links()
		if d.hasClasses {
			links = linkClasses(links, (&cursor{record(source)}).words(nil), (&cursor{record(target)}).words(nil))
		}
		p.Alignments = append(p.Alignments, learn.Alignment{Links: links})
	}
	var err error
	if p.Source, err = d.source.forest(&cursor{record(source)}); err != nil {
		return nil, err
	}
	if !d.targetTrees {
		p.Words = d.target.words(&cursor{record(target)})
		return &p, nil
	}
	f, err := d.target.forest(&cursor{record(target)})
	if err != nil {
		return nil, err
	}
	p.Target = f.Best()
	return &p, nil
}
