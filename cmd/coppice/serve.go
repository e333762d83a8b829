package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/cmd/coppice/internal/server"
	"github.com/coppice-mt/coppice/cmd/coppice/internal/viewer"
	"github.com/coppice-mt/coppice/internal/base/halt"
	"github.com/coppice-mt/coppice/internal/base/logline"
	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

func init() {
	register(&cli.Command{
		Name:  "serve",
		Usage: "answer translators' editors over HTTP, and show a live page",
		Description: "Speaks the protocols of LibreTranslate and of Apertium's APy. Its page explains any sentence that is typed into it.\n\n" +
			example("coppice serve -m model", "coppice serve -m en-fr -m en-de --listen 0.0.0.0:5000 --key-file key.txt"),
		Flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "model", Aliases: []string{"m"}, KeepSpace: true, Usage: "serve the model in `DIRECTORY`; repeat for each pair of languages"},
			&cli.StringSliceFlag{Name: "languages", Usage: "call a model's languages `SOURCE,TARGET`; give it once for each model", DefaultText: "the model's"},
			&cli.StringSliceFlag{Name: "glossary", KeepSpace: true, Usage: "translate the terms in the TSV `FILE` as it says; give it once for all models, or once for each"},
			&cli.StringFlag{Name: "listen", Value: "127.0.0.1:5000", Usage: "listen on `HOST:PORT`; any host but loopback needs a key"},
			&cli.StringFlag{Name: "key-file", Usage: "answer only requests that bring the key in `FILE`"},
			threadsFlag(),
		},
		Action: runServe,
	})
}

func runServe(c *cli.Context) (err error) {
	dirs, languages := c.StringSlice("model"), c.StringSlice("languages")
	if len(dirs) == 0 {
		return usagef("--model is required; see %s --help", c.Command.HelpName)
	}
	if len(languages) > 0 && len(languages) != len(dirs) {
		return usagef("found %d of --languages and %d of --model, want as many of each", len(languages), len(dirs))
	}
	if glossaries := len(c.StringSlice("glossary")); glossaries > 1 && glossaries != len(dirs) {
		return usagef("found %d of --glossary and %d of --model, want one glossary or as many of each", glossaries, len(dirs))
	}
	o := server.Options{Threads: parallel.Threads(c.Int("threads")), Limits: server.DefaultLimits, Log: messages}
	if o.Key, err = serverKey(c); err != nil {
		return err
	}
	for i, dir := range dirs {
		served, err := openServed(c, dir, glossaryOf(c, i))
		if err != nil {
			return err
		}
		defer served.close()
		pair := server.Pair{Model: served.model, Explain: served.explain}
		pair.Source, pair.Target = served.model.Languages()
		if len(languages) > 0 {
			pair.Source, pair.Target, _ = strings.Cut(languages[i], ",")
		}
		if err := nameLanguages(&pair, dir, len(languages) > 0); err != nil {
			return err
		}
		o.Pairs = append(o.Pairs, pair)
	}
	return serve(c, o)
}

// nameLanguages sees to it that a pair has two codes.
func nameLanguages(pair *server.Pair, dir string, areGiven bool) error {
	switch {
	case pair.Source != "" && pair.Target != "" && !strings.Contains(pair.Target, ","):
		return nil
	case areGiven:
		return usagef("--languages: want two codes, such as en,fr")
	}
	// The page needs no languages, so such a model is still of use.
	pair.Source, pair.Target = "source", "target"
	messages.Warn(dir + `: the model does not name its languages, so they are called "source" and "target"; editors need --languages, such as en,fr`)
	return nil
}

// serverKey reads the key, which only a server on loopback may do without.
func serverKey(c *cli.Context) (string, error) {
	address := c.String("listen")
	if _, _, err := net.SplitHostPort(address); err != nil {
		return "", usagef("found --listen %q, want HOST:PORT, such as 127.0.0.1:5000", address)
	}
	path := c.String("key-file")
	if path == "" && !server.IsLoopback(address) {
		return "", usagef("--listen %s lets other machines in, so it needs --key-file", address)
	} else if path == "" {
		return "", nil
	}
	var key []string
	err := withText(c, path, func(file coppice.Input) error {
		text, err := io.ReadAll(file)
		key = strings.Fields(string(text))
		return err
	})
	if err == nil && len(key) != 1 {
		return "", fmt.Errorf("%s: found %d words, want the key alone", path, len(key))
	}
	return strings.Join(key, ""), err
}

func serve(c *cli.Context, o server.Options) error {
	s, err := server.New(o)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", c.String("listen"))
	if err != nil {
		return err
	}
	for _, pair := range o.Pairs {
		messages.Info("serving " + pair.String())
	}
	messages.Info("listening on http://" + listener.Addr().String())
	// Other commands are ended a second after a stop signal. This one ends by itself,
	// within the time limit of its last request.
	halt.Delay()
	return s.Serve(c.Context, listener)
}

// servedModel is a model that is open for editors and, once the page is first used,
// for the viewer.
type servedModel struct {
	model    *coppice.Model
	weighing func() (*translate.Weighing, error)
	viewed   *translate.Model
}

// glossaryOf returns the glossary for the model at a place among the flags, or "".
func glossaryOf(c *cli.Context, place int) string {
	paths := c.StringSlice("glossary")
	if len(paths) == 0 {
		return ""
	}
	return paths[min(place, len(paths)-1)]
}

func openServed(c *cli.Context, dir, glossary string) (*servedModel, error) {
	// A model's warnings may quote its input, so they are shown only while it starts.
	warnings := &gate{w: os.Stderr}
	defer warnings.isShut.Store(true)

	// Requests share the threads, so each works on one.
	o := modelOptions(c)
	o.Log = logline.Logger(warnings)
	o.Threads = 1
	o.Glossary = glossary
	model, err := coppice.OpenWith(dir, o)
	if err != nil {
		return nil, err
	}
	// Translating nothing opens all of the model's files, so that a fault in one of
	// them shows now.
	if err := model.TranslateSegments(c.Context, []string{""}, coppice.ListOptions{}).Print(io.Discard, ""); err != nil {
		return nil, errors.Join(err, model.Close())
	}
	s := &servedModel{model: model}
	s.weighing = sync.OnceValues(func() (*translate.Weighing, error) {
		options, err := engineOptions(o)
		if err != nil {
			return nil, err
		}
		if s.viewed, err = translate.OpenModel(dir, options, nil); err != nil {
			return nil, err
		}
		weights, err := s.viewed.OwnWeights()
		return s.viewed.Weigh(weights), err
	})
	return s, nil
}

func (s *servedModel) explain(ctx context.Context, w io.Writer, form viewer.Form) error {
	weighing, err := s.weighing()
	if err != nil {
		return err
	}
	return viewer.Live(ctx, w, weighing, form)
}

// close ignores errors, since the files were only read.
func (s *servedModel) close() {
	_ = s.model.Close()
	if s.viewed != nil {
		_ = s.viewed.Close()
	}
}

// gate passes writes on until it is shut.
type gate struct {
	w      io.Writer
	isShut atomic.Bool
}

func (g *gate) Write(text []byte) (int, error) {
	if g.isShut.Load() {
		return len(text), nil
	}
	return g.w.Write(text)
}
