package model

import (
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

func digestFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }() // It is only read.
	if info, err := file.Stat(); err != nil || !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s: found no regular file, want one that a scored store can be tied to", path)
	}
	hash := xxhash.New()
	size, err := io.CopyBuffer(hash, io.LimitReader(file, 1<<62), make([]byte, 128<<10))
	return fmt.Sprintf("%d-%x", size, hash.Sum64()), err
}
