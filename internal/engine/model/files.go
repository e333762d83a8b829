package model

import (
	"cmp"
	"slices"
)

// ruleFiles are the files of the compiled rules.
var ruleFiles = []string{"source.bin", "target.bin", "weight.bin"}

// Files returns the paths of all the files that the model in dir is made of.
func Files(dir string) []string {
	settings, _ := ReadSettings(dir) // settings that cannot be read claim no file
	m := Model{Dir: dir}
	var paths []string
	for _, name := range append(settings.DataFiles(), settingsFile, WeightsFile, ConfidenceFile, cmp.Or(settings.FirstPass, FirstPassFile)) {
		paths = append(paths, m.Path(name))
	}
	return paths
}

// DataFiles names the files on which translations depend, beside the settings
// and the weights, in alphabetical order.
func (s *Settings) DataFiles() []string {
	names := append(slices.Clone(ruleFiles), s.Truecaser, s.Casing, s.Text, s.Memory, s.Near, s.Parser, s.Context, s.Network)
	for _, lm := range s.LanguageModels {
		names = append(names, lm.File)
	}
	for _, b := range s.Binodes {
		names = append(names, b.File)
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return name == "" })
}

// wrote reports whether Coppice wrote the named file of a model's directory. A
// language model that it did not name, such as an ARPA file, is the user's.
func (s *Settings) wrote(name string) bool {
	borrowed := func(lm LanguageModel) bool { return name == lm.File && name != lm.Name+".bin" }
	return name == FirstPassFile || name == ConfidenceFile || slices.Contains(s.DataFiles(), name) && !slices.ContainsFunc(s.LanguageModels, borrowed)
}
