package main

import (
	"cmp"
	"errors"
	"io"
	"os"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/catalog"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// This file holds what the commands do for translators' PO files and glossaries.

func glossaryFlags() []cli.Flag { return []cli.Flag{glossaryFlag()} }

func glossaryFlag() cli.Flag {
	return &cli.StringFlag{Name: "glossary", Usage: "translate the terms in `FILE` as it says; it is TSV, with a term and its translation on each line"}
}

var catalogName = lazy.Compile(`(?i)\.pot?(?:\.(?:gz|zst|xz|bz2))?$`)

// inputIsCatalog reports whether the input is a PO file.
func inputIsCatalog(c *cli.Context) bool {
	return c.String("from") == catalog.Format || c.String("from") == "" && catalogName.MatchString(c.String("input"))
}

// checkCatalogFlags refuses the flags that have no meaning for a PO file, if there is one.
func checkCatalogFlags(c *cli.Context) error {
	if catalogToFill(c) == "-" && c.IsSet("forests") && c.Command.Name == "translate" {
		return usagef("a PO file is read twice with --forests, so it cannot be standard input")
	}
	if flag := firstSet(c, "k", "format", "shard", "slurm"); flag != "" && catalogToFill(c) != "" {
		return usagef("a PO file is filled whole, with one translation for each entry, so %s does not apply", flag)
	}
	return nil
}

// withCatalog runs a job on the bytes of a PO file, which names its own encoding.
func withCatalog(path string, job func(coppice.Input) error) error {
	if textio.IsStandard(path) {
		return job(coppice.Input{Reader: os.Stdin, Name: "standard input", Format: catalog.Format})
	}
	file, err := os.Open(path)
	if err != nil {
		return &textio.Error{Name: path, Err: errors.Unwrap(err)}
	}
	return errors.Join(job(coppice.Input{Reader: file, Format: catalog.Format}), file.Close())
}

// withInput runs a job on the input, which is text, trees or a PO file.
func withInput(c *cli.Context, job func(coppice.Input) error) error {
	if inputIsCatalog(c) {
		return withCatalog(c.String("input"), job)
	}
	return withText(c, c.String("input"), job)
}

// catalogToFill returns the PO file that a command is to fill, or "" if it prints lists.
func catalogToFill(c *cli.Context) string {
	if inputIsCatalog(c) {
		return cmp.Or(c.String("input"), "-")
	}
	return c.String("po")
}

// printCatalog writes a filled PO file to the output that the flags name.
func printCatalog(c *cli.Context, fill func(io.Writer, coppice.Input) error) error {
	out, err := textio.Create(c.String("output"))
	if err != nil {
		return err
	}
	defer out.Abort()
	return translate.Finish(withCatalog(catalogToFill(c), func(in coppice.Input) error { return fill(out, in) }), out.Commit)
}

func checkInputFormat(format string) error {
	if format == catalog.Format {
		return nil
	}
	return translate.CheckFormat(format)
}
