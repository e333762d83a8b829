package main

import (
	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// listOptions reads the flags that say what to print for each sentence.
func listOptions(c *cli.Context) coppice.ListOptions {
	// Z-MERT keeps only the first derivation of a string, so others would be wasted.
	unique := c.Bool("unique") || c.String("format") == "zmert"
	return coppice.ListOptions{K: c.Int("k"), Unique: unique, Recase: c.Bool("recase"), Detokenize: c.Bool("detokenize")}
}

// printLists prints to the output that the flags name. The file appears if all
// sentences were gone through, even though some of them failed.
func printLists(c *cli.Context, lists *coppice.Lists) error {
	out, err := textio.Create(c.String("output"))
	if err != nil {
		return err
	}
	defer out.Abort()
	return translate.Finish(lists.Print(out, c.String("format")), out.Commit)
}
