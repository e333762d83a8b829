//go:build linux

package main

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/synthetic"
)

// These benchmarks measure whole processes, on a made-up corpus.

var trainingPairs = flag.Int("pairs", 1_000_000, "the size of the corpus of BenchmarkTrainWithinMemory")

// usage is what a process took.
type usage struct {
	seconds, peakMiB float64
	log              []byte
}

func measure(b *testing.B, args ...string) usage {
	b.Helper()
	var log bytes.Buffer
	cmd := exec.Command("coppice", args...)
	if cmd.Stderr = &log; cmd.Run() != nil {
		b.Fatalf("%q failed:\n%s", args, &log)
	}
	state := cmd.ProcessState
	return usage{(state.UserTime() + state.SystemTime()).Seconds(), float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024, log.Bytes()}
}

func benchmarkProcess(b *testing.B, name string, report func(*testing.B, usage), args ...string) {
	b.Run(name, func(b *testing.B) {
		var u usage
		for b.Loop() {
			u = measure(b, args...)
		}
		b.ReportMetric(u.seconds, "CPU-s")
		b.ReportMetric(u.peakMiB, "peak-MiB")
		report(b, u)
	})
}

func writeCorpus(b *testing.B, c synthetic.Corpus) (source, target string) {
	dir := b.TempDir()
	source, target = filepath.Join(dir, "source"), filepath.Join(dir, "target")
	if err := c.Write(source, target); err != nil {
		b.Fatal(err)
	}
	return source, target
}

func BenchmarkTrainWithinMemory(b *testing.B) {
	source, target := writeCorpus(b, synthetic.Corpus{Pairs: *trainingPairs, Shortest: 3, Longest: 6})
	bounded, free := b.TempDir(), b.TempDir()
	benchmarkProcess(b, "2G", func(b *testing.B, u usage) {
		if b.Logf("\n%s", u.log); u.peakMiB > 2048 {
			b.Error("the bound was passed")
		}
	}, "train", "--source", source, "--target", target, "-m", bounded, "--memory", "2G")
	benchmarkProcess(b, "unbounded", func(b *testing.B, _ usage) {
		size, _ := exec.Command("du", "-sh", free).Output()
		if differences, err := exec.Command("diff", "-r", bounded, free).CombinedOutput(); err != nil {
			b.Errorf("the models differ: %s", differences)
		}
		b.Logf("the model takes %s", size)
	}, "train", "--source", source, "--target", target, "-m", free)
}

func trainedOn(b *testing.B, pairs int) string {
	source, target := writeCorpus(b, synthetic.Corpus{Pairs: pairs, Shortest: 5, Longest: 15})
	model := b.TempDir()
	measure(b, "train", "--source", source, "--target", target, "-m", model)
	return model
}

// BenchmarkStreaming shows that memory does not grow with the input.
func BenchmarkStreaming(b *testing.B) {
	model, store := trainedOn(b, 2000), filepath.Join(b.TempDir(), "store")
	for _, sentences := range []int{1000, 100_000} {
		input, _ := writeCorpus(b, synthetic.Corpus{Pairs: sentences, Shortest: 5, Longest: 15, Seed: 1})
		nothing := func(*testing.B, usage) {}
		benchmarkProcess(b, fmt.Sprint("decode/", sentences), nothing, "decode", "-m", model, "-i", input, "-f", store)
		benchmarkProcess(b, fmt.Sprint("rerank/", sentences), nothing, "rerank", "-m", model, "-f", store, "-o", os.DevNull, "--beam", "20")
	}
}

var edgesDecoded = regexp.MustCompile(`into (\d+) edges`)

// BenchmarkGrowth shows that time grows with the forests, and no faster, when
// sentences or the corpus behind the table are ten times the size.
func BenchmarkGrowth(b *testing.B) {
	small, large, store := trainedOn(b, 5000), trainedOn(b, 50_000), filepath.Join(b.TempDir(), "store")
	for _, c := range []struct {
		name, model string
		words       int
	}{{"usual", small, 20}, {"long-sentences", small, 200}, {"large-table", large, 20}} {
		input, _ := writeCorpus(b, synthetic.Corpus{Pairs: 100_000 / c.words, Shortest: c.words, Longest: c.words, Seed: 1})
		var edges float64
		perEdge := func(b *testing.B, u usage) {
			if match := edgesDecoded.FindSubmatch(u.log); match != nil {
				edges, _ = strconv.ParseFloat(string(match[1]), 64)
			}
			b.ReportMetric(edges, "edges")
			b.ReportMetric(1e9*u.seconds/edges, "CPU-ns/edge")
		}
		benchmarkProcess(b, c.name+"/decode", perEdge, "decode", "-m", c.model, "-i", input, "-f", store)
		benchmarkProcess(b, c.name+"/kbest", perEdge, "kbest", "-m", c.model, "-f", store, "-o", os.DevNull)
		benchmarkProcess(b, c.name+"/rerank", perEdge, "rerank", "-m", c.model, "-f", store, "-o", os.DevNull, "--beam", "20")
	}
}
