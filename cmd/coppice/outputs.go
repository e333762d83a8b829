package main

import (
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/base/lock"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/model"
)

// The flags that name a file to be written, and those that name one to be read.
var (
	writtenFlags = []string{"output", "html", "plot", "write-rules", "write-alignment"}
	readFlags    = []string{
		"input", "forests", "reference", "against", "weights", "rules", "rtg", "lm", "lm-text",
		"source", "target", "dev-source", "dev-target", "alignment", "gold", "counts", "parser", "dev",
		"corpus", "glossary", "po",
	}
)

// keepsInputs refuses an output that would replace a file that the command reads,
// under whatever name. Only convert may rewrite its input, which it does whole.
func keepsInputs(c *cli.Context) error {
	outputs := writtenFlags
	if c.Command.Name == "decode" && sharded(c) { // a whole store guards against this itself
		outputs = []string{"forests"}
	}
	for _, written := range outputs {
		path := c.String(written)
		output, err := os.Stat(path)
		if textio.IsStandard(path) || err != nil || !output.Mode().IsRegular() || c.Command.Name == "convert" {
			continue
		}
		isOutput := func(path string) bool {
			input, err := os.Stat(path)
			return err == nil && os.SameFile(input, output)
		}
		for _, read := range readFlags {
			if read != written && slices.ContainsFunc(flagFiles(c, read), isOutput) {
				return usagef("--%s and --%s are the same file, %s, which would be lost", written, read, path)
			}
		}
		if dir := c.String("model"); dir != "" && slices.ContainsFunc(model.Files(dir), isOutput) {
			return usagef("--%s is a part of the model, %s, which would be lost", written, path)
		}
	}
	return nil
}

// keepsOutputs refuses two flags that name one file to be written, which need not
// exist yet. A store counts as written: translate may be about to make it.
func keepsOutputs(c *cli.Context) error {
	flagOf := map[string]string{}
	for _, name := range append(slices.Clip(writtenFlags), "forests") {
		path := c.String(name)
		if info, err := os.Stat(path); textio.IsStandard(path) || err == nil && !info.Mode().IsRegular() {
			continue
		}
		resolved, err := lock.Resolve(path)
		if err != nil {
			return err
		}
		if other, taken := flagOf[resolved]; taken {
			return usagef("--%s and --%s are the same file, %s; want one for each", other, name, path)
		}
		flagOf[resolved] = name
	}
	return nil
}

// flagFiles returns the paths that a flag names, if the command has it.
func flagFiles(c *cli.Context, name string) []string {
	paths := c.StringSlice(name)
	if paths == nil {
		return []string{c.String(name)}
	}
	if name == "lm" {
		models, _ := model.ParseLanguageModels(paths) // the command reports what is wrong
		for _, lm := range models {
			if !slices.Contains(paths, lm.File) {
				paths = append(slices.Clip(paths), lm.File)
			}
		}
	}
	return paths
}
