package main

import (
	"errors"
	"math"
	"os"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/base/logline"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/engine/outside"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// This file turns flags into the models, stores and readers of package coppice.

// messages takes the warnings and reports of every command.
var messages = logline.Logger(os.Stderr)

// checkModelFlags refuses flags that name no usable model or store.
func checkModelFlags(c *cli.Context) error {
	if _, err := model.ParseLanguageModels(c.StringSlice("lm")); err != nil {
		return usagef("--lm: %w", err)
	}
	if c.String("forests") == "-" {
		return usagef("a store must be a file, since it is read in any order; translate needs no store")
	}
	return require(c, "model")
}

// modelOptions reads whichever of the flags for a model a command has.
func modelOptions(c *cli.Context) coppice.Options {
	o := coppice.Options{
		Log: messages, Threads: c.Int("threads"), Binarize: c.String("binarize"),
		LanguageModels: c.StringSlice("lm"), Encoding: c.String("encoding"), Glossary: c.String("glossary"),
		Scorers: c.StringSlice("scorer"), ScorerTimeout: time.Duration(min(c.Int("scorer-timeout"), math.MaxInt32)) * time.Second,
	}
	if c.IsSet("backoff") {
		o.Backoff = []string{c.String("backoff")}
	}
	return o
}

// withModel runs a job on the model that the flags describe.
func withModel(c *cli.Context, job func(*coppice.Model) error) error {
	if err := checkModelFlags(c); err != nil {
		return err
	}
	o := modelOptions(c)
	if path := c.String("weights"); path != "" {
		err := withText(c, path, func(text coppice.Input) error {
			weights, err := coppice.ReadWeights(text)
			o.Weights = &weights
			return err
		})
		if err != nil {
			return err
		}
	}
	return withOpenModel(c, o, job)
}

func withOpenModel(c *cli.Context, o coppice.Options, job func(*coppice.Model) error) error {
	m, err := coppice.OpenWith(c.String("model"), o)
	if err != nil {
		return err
	}
	return errors.Join(job(m), m.Close())
}

// withStore runs a job on the store that the flags describe.
func withStore(c *cli.Context, job func(*coppice.Store) error) error {
	if err := require(c, "model", "forests"); err != nil {
		return err
	}
	return withModel(c, func(m *coppice.Model) error {
		store, err := m.OpenStore(c.String("forests"))
		if err != nil {
			return err
		}
		return errors.Join(job(store), store.Close())
	})
}

// withText runs a job on a text file, in the encoding and format that the flags give.
func withText(c *cli.Context, path string, job func(coppice.Input) error) error {
	text, err := textio.Open(path, c.String("encoding"))
	if err != nil {
		return err
	}
	return errors.Join(job(coppice.Input{Reader: text, Format: c.String("from")}), text.Close())
}

// engineFiles is what withModel and withStore open, for the workflows that only the
// command has: shards, the viewer, and the files for Z-MERT.
func engineFiles(c *cli.Context) (translate.Files, error) {
	if err := checkModelFlags(c); err != nil {
		return translate.Files{}, err
	}
	options, err := engineOptions(modelOptions(c))
	return translate.Files{
		Model: c.String("model"), Weights: c.String("weights"), Store: c.String("forests"),
		Input: c.String("input"), From: c.String("from"), Options: options,
	}, err
}

func engineOptions(o coppice.Options) (translate.Options, error) {
	languageModels, err := model.ParseLanguageModels(o.LanguageModels)
	scorers, scorersErr := outside.Parse(o.Scorers, o.ScorerTimeout)
	return translate.Options{
		Backoff: o.Backoff, Binarize: o.Binarize, LanguageModels: languageModels, Scorers: scorers, Encoding: o.Encoding, Threads: o.Threads,
		Glossary: o.Glossary,
	}, errors.Join(err, scorersErr)
}

// withEngineFiles runs a job on the open files of engineFiles.
func withEngineFiles(c *cli.Context, job func(*translate.Opened) error) error {
	files, err := engineFiles(c)
	if err != nil {
		return err
	}
	opened, err := files.Open(messages)
	if err != nil {
		return err
	}
	return errors.Join(job(opened), opened.Close())
}
