//go:build unix

package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// corpus is one of the reference systems, made ready for both sides.
type corpus struct {
	*setup
	name string
	err  error // the first
}

// untuned holds the weights that Travatar's training writes.
const untuned = "egfp=0.05 egfl=0.05 fgep=0.05 fgel=0.05 lm=0.3 w=0.3 p=-0.15 unk=0 parse=1"

func (s *setup) newCorpus(name string) *corpus {
	c := &corpus{setup: s, name: name}
	c.err = os.Mkdir(c.path(""), 0o777)
	for _, file := range []string{"test.trees", "test.ref", "dev.trees", "dev.ref", "lm.arpa"} {
		c.write(file, c.read(c.reference(file+".gz")))
	}
	c.once(c.compile("model", c.reference("weights.txt")), c.decode("test"))
	if s.travatar != "" {
		c.once(command{args: []string{filepath.Join(s.kenlm, "build_binary"), c.path("lm.arpa"), c.path("lm.bin")}})
		c.write("rules.ini", "[tm_file]\n"+c.reference("rules.gz")+"\n")
	}
	return c
}

func (c *corpus) path(file string) string { return filepath.Join(c.work, c.name, file) }

func (c *corpus) reference(file string) string {
	return filepath.Join(c.data, "reference", c.name, file)
}

func (c *corpus) read(path string) string {
	in, err := textio.Open(path, "")
	if c.err = cmp.Or(c.err, err); err != nil {
		return ""
	}
	text, err := io.ReadAll(in)
	c.err = cmp.Or(c.err, errors.Join(err, in.Close()))
	return string(text)
}

func (c *corpus) write(file, text string) {
	c.err = cmp.Or(c.err, os.WriteFile(c.path(file), []byte(text), 0o666))
}

// ours is a Coppice command on the compiled reference model.
func (c *corpus) ours(name string, threads int, args ...string) command {
	return command{args: append([]string{c.coppice, name, "-m", c.path("model"), "--threads", strconv.Itoa(threads)}, args...)}
}

func (c *corpus) compile(model, weights string) command {
	return command{args: []string{c.coppice, "compile", "--rules", c.reference("rules.gz"), "--lm", c.path("lm.arpa"), "--weights", weights, "-m", c.path(model)}}
}

func (c *corpus) decode(set string) command {
	return c.ours("decode", 1, "-i", c.path(set+".trees"), "-f", c.path(set+".forests"))
}

// theirs is Travatar on the test set, with the same rules and weights.
func (c *corpus) theirs(args ...string) command {
	weights := strings.Join(strings.Fields(c.read(c.reference("weights.txt"))), " ")
	program := []string{filepath.Join(c.travatar, "src", "bin", "travatar"), "-config_file", c.path("rules.ini"), "-weight_vals", weights}
	return command{args: append(program, args...), in: c.path("test.trees")}
}

// meanScore averages one field of an n-best list that has a line a sentence.
func (c *corpus) meanScore(file string, field int) float64 {
	sum, count := 0.0, 0
	for line := range strings.Lines(c.read(c.path(file))) {
		score, err := strconv.ParseFloat(strings.TrimSpace(strings.Split(line, "|||")[field]), 64)
		sum, count, c.err = sum+score, count+1, cmp.Or(c.err, err)
	}
	return sum / float64(count)
}

// row prints a comparison in which less is better.
func (c *corpus) row(job string, peer, ours float64, unit string) {
	if c.err != nil {
		return
	}
	fmt.Printf("| %s | %s %s | %s %s | %.1f |\n", job, threeDigits(peer), unit, threeDigits(ours), unit, peer/ours)
}

func threeDigits(v float64) string {
	if v >= 100 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return fmt.Sprintf("%#.3g", v)
}
