// Package shard cuts a run into parts that may go to different machines, and
// checks that their results fit together.
//
// Sentences are dealt out in turn, like cards. So no shard needs to know how long
// the input is, and all get much the same work even from a sorted input.
//
// The result of a shard is one file: a magic, a version byte, and an S2 stream,
// with a checksum on each block, of msgpack values. These are a [Header], each
// [Item], and nil.
package shard

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"
)

// MaxCount is the most shards of one run. A merge holds a file open for each.
const MaxCount = 1000

// Part is shard Number of Count, from 1. The zero value is the whole.
type Part struct{ Number, Count int }

// Parse reads a part that is written as I/N.
func Parse(text string) (Part, error) {
	before, after, _ := strings.Cut(text, "/")
	number, numberErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	if p := (Part{number, count}); numberErr == nil && countErr == nil && p.valid() {
		return p, nil
	}
	return Part{}, fmt.Errorf("found %q, want I/N with I from 1 to N, and N at most %d", text, MaxCount)
}

func (p Part) valid() bool { return 1 <= p.Number && p.Number <= p.Count && p.Count <= MaxCount }

func (p Part) String() string { return fmt.Sprintf("%d/%d", p.Number, p.Count) }

// Has reports whether a sentence, counted from 0, falls to this part.
func (p Part) Has(sentence int) bool { return p.Count == 0 || sentence%p.Count == p.Number-1 }

// Kind names the command that made a shard.
type Kind string

// The kinds of shard.
const (
	Decode    Kind = "decode"
	Translate Kind = "translate"
	Train     Kind = "train"
)

// Run identifies the run that shards belong to.
type Run struct {
	Kind Kind
	// Input is a digest of the sentences, and Settings one of all else that
	// decides the result.
	Input, Settings string
}

// Header starts a shard file.
type Header struct {
	Run  Run
	Part Part
	// Preamble is the same in all shards of a run, and is for their merger.
	Preamble []byte
}

// Item is the result for one sentence, or a part of a stream.
type Item struct {
	Data []byte `msgpack:"d"`
	// Problem says why the sentence failed.
	Problem string `msgpack:"p,omitempty"`
	// Notes holds the other lines that it put in the log.
	Notes []string `msgpack:"n,omitempty"`
	// Edges and Ordinary are the size of its forest, and whether that has a
	// derivation with no back-off.
	Edges    int  `msgpack:"e,omitempty"`
	Ordinary bool `msgpack:"o,omitempty"`
}

// Digest returns a digest of some strings and of this program's version.
func Digest(parts ...string) string {
	hash := sha256.New()
	if info, ok := debug.ReadBuildInfo(); ok {
		parts = append([]string{info.Main.Version, info.Main.Sum}, parts...)
	}
	hash.Write(fmt.Appendf(nil, "%q", parts))
	return hex.EncodeToString(hash.Sum(nil)[:10])
}

// DigestFile returns a digest of a file's content. A pipe is refused, since
// reading would use it up.
func DigestFile(path string) (string, error) {
	if info, err := os.Stat(path); path == "-" || err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s: found no regular file, want one that every shard can read", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }() // it was only read
	hash := xxhash.New()
	size, err := io.Copy(hash, file)
	return fmt.Sprintf("%d-%x", size, hash.Sum64()), err
}
