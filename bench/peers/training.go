//go:build unix

package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// trainingFiles returns the source trees and the target text.
func (c *corpus) trainingFiles() (source, target string) {
	if c.name == "enja" { // the reference system holds no copy of them
		dir := filepath.Join(c.data, "corpora", c.name)
		return filepath.Join(dir, "train.en.trees.gz"), filepath.Join(dir, "train.ja.txt.gz")
	}
	return c.reference("train.trees.gz"), c.reference("train.ref.gz")
}

// theirModel holds the flags of train for Travatar's rules and one language model.
const theirModel = `--learner ghkm --binarize right --compose 4 --max-frontiers 2 --max-words 10 --whole 10 --whole-at-end
	--attach top --features egfp,fgep,egfl,fgel,p,w --smoothing none --lexical all --max-targets 20
	--context=false --classes 0 --backoff unknown`

func (c *corpus) compareTraining() {
	source, target := c.trainingFiles()
	c.write("train.trees", c.read(source))
	c.write("train.ref", c.read(target))
	source, target = c.path("train.trees"), c.path("train.ref")
	c.once(command{args: []string{c.coppice, "convert", "-i", source, "--to", "text", "-o", c.path("train.words")}})
	var bitext strings.Builder
	targets := strings.Split(c.read(target), "\n")
	for i, words := range strings.Split(strings.TrimSuffix(c.read(c.path("train.words")), "\n"), "\n") {
		fmt.Fprintf(&bitext, "%s ||| %s\n", words, targets[min(i, len(targets)-1)])
	}
	c.write("bitext", bitext.String())

	aligner := filepath.Join(c.fastAlign, "fast_align")
	theirs := []command{
		{args: []string{aligner, "-i", c.path("bitext"), "-d", "-o", "-v"}, out: c.path("forward")},
		{args: []string{aligner, "-i", c.path("bitext"), "-d", "-o", "-v", "-r"}, out: c.path("reverse")},
		{args: []string{filepath.Join(c.fastAlign, "atools"), "-i", c.path("forward"), "-j", c.path("reverse"), "-c", "grow-diag-final-and"}, out: c.path("links")},
		{args: []string{filepath.Join(c.kenlm, "lmplz"), "-o", "4", "--discount_fallback", "-S", "1G", "-T", c.path("")}, in: target, out: c.path("trained.arpa")},
		{args: []string{filepath.Join(c.kenlm, "build_binary"), c.path("trained.arpa"), c.path("trained.bin")}},
		{args: []string{
			filepath.Join(c.travatar, "script", "train", "train-travatar.pl"), "-work_dir", c.path("their-model"), "-lm_file", c.path("trained.bin"),
			"-src_file", source, "-trg_file", target, "-align_file", c.path("links"), "-travatar_dir", c.travatar, "-threads", "2",
		}, fresh: c.path("their-model")}, // the script refuses an old one
	}
	train := []string{c.coppice, "train", "--source", source, "--target", target, "-m", c.path("our-model"), "--threads", "2"}
	took := c.medians(theirs, []command{{args: slices.Concat(train, strings.Fields(theirModel))}}, []command{{args: train}})
	c.row("training the same kind of model, two threads", took[0].seconds, took[1].seconds, "s")
	c.row("that with Coppice's default model", took[0].seconds, took[2].seconds, "s")
}

// compareTuning starts both from the reference rules and Travatar's untuned weights.
func (c *corpus) compareTuning() {
	weights := strings.ReplaceAll(untuned, " ", "\n") + "\n"
	c.write("untuned.txt", weights)
	c.write("untuned.ini", c.read(c.path("rules.ini"))+"\n[lm_file]\n"+c.path("lm.bin")+"\n\n[weight_vals]\n"+weights)
	peer := c.once(command{args: []string{
		filepath.Join(c.travatar, "script", "mert", "mert-travatar.pl"), "-travatar-config", c.path("untuned.ini"), "-nbest", "200",
		"-src", c.path("dev.trees"), "-ref", c.path("dev.ref"), "-travatar-dir", c.travatar, "-working-dir", c.path("their-tuning"),
		"-threads", "2", "-max-iters", "8", "-no-filter-rt",
	}})
	c.once(c.compile("tuned", c.path("untuned.txt")))
	ours := c.once(c.decode("dev"), command{args: []string{
		c.coppice, "tune", "-m", c.path("tuned"), "-f", c.path("dev.forests"), "--reference", c.path("dev.ref"), "--threads", "2",
	}})
	c.row("tuning, two threads", peer.seconds, ours.seconds, "s")
}
