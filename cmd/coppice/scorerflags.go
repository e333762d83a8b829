package main

import (
	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/engine/outside"
)

func scorerFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringSliceFlag{
			Name:  "scorer",
			Usage: "add the feature `NAME=COMMAND`: the command reads lines of source, tab and candidate, and prints a number for each; may be repeated",
			Action: func(_ *cli.Context, options []string) error {
				if _, err := outside.Parse(options, 0); err != nil {
					return usagef("--scorer: %w", err)
				}
				return nil
			},
		},
		&cli.IntFlag{
			Name: "scorer-timeout", Value: int(outside.DefaultTimeout.Seconds()), Action: atLeast("scorer-timeout", 1),
			Usage: "stop if a scorer gives no answer for so many `SECONDS`",
		},
	}
}
