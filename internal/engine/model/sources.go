package model

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/coppice-mt/coppice/forest/store"
)

// Sources returns a digest of each part of the model that gives a derivation its
// words or its feature values. A scored store holds as long as these stay the same.
// The replacements are those of [Model.Features].
func (m *Model) Sources(replacements []LanguageModel) (sources []store.Source, err error) {
	add := func(name, path, setting string) {
		if err == nil {
			var digest string
			digest, err = digestFile(path)
			sources = append(sources, store.Source{Name: name, Digest: digest + setting})
		}
	}
	add("the target model", m.Path("target.bin"), "")
	add("the weight model", m.Path("weight.bin"), "")
	if m.Settings.Context != "" {
		add("the context model", m.Path(m.Settings.Context), "")
	}
	if m.Settings.Near != "" {
		add("the index of near matches", m.Path(m.Settings.Near), "")
	}
	if m.Settings.Network != "" {
		add("the network", m.Path(m.Settings.Network), "")
	}
	addLanguageModel := func(lm LanguageModel, path string) {
		factor, _ := lm.factor() // Opening it reports a wrong one.
		add("the language model "+lm.Name, path, " "+factor.String())
	}
	for _, lm := range m.Settings.LanguageModels {
		if !slices.ContainsFunc(replacements, func(r LanguageModel) bool { return r.Name == lm.Name }) {
			addLanguageModel(lm, m.Path(lm.File))
		}
	}
	for _, lm := range replacements {
		addLanguageModel(lm, lm.File)
	}
	for _, b := range m.Settings.Binodes {
		add("the binode model "+b.Name, m.Path(b.File), "")
	}
	return sources, err
}

// digestedEnd is how much is digested of the end of a file that package blob wrote.
const digestedEnd = 64 << 10

// isBlob reports whether a file starts as those of package blob do.
func isBlob(file *os.File) bool {
	magic := make([]byte, 8)
	_, err := file.ReadAt(magic, 0)
	return err == nil && (bytes.HasPrefix(magic, []byte("Coppice")) || bytes.HasPrefix(magic, []byte("CP")))
}

func digestFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }() // It is only read.
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s: found no regular file, want one that a scored store can be tied to", path)
	}
	// Coppice's own files end with a checksum of all their content. Reading them whole
	// would take longer than answering from a scored store.
	var from int64
	if isBlob(file) {
		from = max(info.Size()-digestedEnd, 0)
	}
	hash := xxhash.New()
	_, err = io.Copy(hash, io.NewSectionReader(file, from, info.Size()-from))
	return fmt.Sprintf("%d-%x", info.Size(), hash.Sum64()), err
}
