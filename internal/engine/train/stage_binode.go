package train

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/rerank/binode"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// binodeWeight is the untuned weight of each of a binode model's three values.
// They are small, for the word penalty does not know of them.
const binodeWeight = 0.01

func (o *Options) binodeViews() (views []tree.View, err error) {
	for i, text := range o.Factors.Binodes {
		view, err := tree.ParseView(text)
		if err != nil {
			return nil, err
		}
		if slices.Contains(o.Factors.Binodes[:i], text) {
			return nil, fmt.Errorf("found two binode models over %s, want one", text)
		}
		views = append(views, view)
	}
	if len(views) > 0 && !o.anyLearner(writesTrees) {
		return nil, fmt.Errorf("found --binode, but %s writes strings: want a learner that writes trees, such as stsg or mbot", strings.Join(o.Learners, ", "))
	}
	return views, nil
}

func planBinodes(ctx context.Context, r *run) error {
	views, err := r.binodeViews()
	if err != nil {
		return err
	}
	for _, view := range views {
		if target := r.corpus.target; !target.hasTrees() {
			return fmt.Errorf("%s: found plain text, want trees for --binode", target.name)
		}
		if err := r.needInRules(ctx, "--binode", view...); err != nil {
			return err
		}
		name := "binode_" + strings.ReplaceAll(view.String(), "+", "_")
		file := name + ".bin"
		r.settings.Binodes = append(r.settings.Binodes, model.Binode{Name: name, File: file})
		for _, feature := range binode.Names(name) {
			r.weights[feature] = binodeWeight
		}
		r.plan(stage{name: name, inTask: true, after: r.afterCasing(), settings: r.caseName(),
			make: func(ctx context.Context, dir string) (result, error) {
				return r.estimateBinode(ctx, view, filepath.Join(modelFiles(dir), file))
			}})
	}
	return nil
}

func (r *run) estimateBinode(ctx context.Context, view tree.View, path string) (result, error) {
	change, err := r.changeOfCase(targetCasingFile)
	if err != nil {
		return result{}, err
	}
	m, err := binode.Estimate(r.corpus.target.trees(ctx, change), view)
	if err != nil {
		return result{}, err
	}
	return result{Account: counted(m.NumArcs(), "distinct arc")}, textio.WriteFile(path, m.Write)
}
