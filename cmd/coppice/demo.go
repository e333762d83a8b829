package main

import (
	"os"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/cmd/coppice/internal/demo"
)

func init() {
	register(&cli.Command{
		Name:        "demo",
		Usage:       "train on a small built-in treebank, translate, and see how",
		Description: example("coppice demo", "coppice demo -o tutorial"),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "leave the treebank and the model in `DIRECTORY`"},
		},
		Action: func(c *cli.Context) error { return demo.Run(c.Context, os.Stdout, c.String("output")) },
	})
}
