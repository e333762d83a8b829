package main

import (
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/cmd/coppice/internal/completion"
)

func init() {
	register(&cli.Command{
		Name:        "completion",
		Usage:       "print a script that completes commands and flags in a shell",
		ArgsUsage:   strings.Join(completion.Shells, "|"),
		Description: example("source <(coppice completion bash)", "coppice completion fish | source"),
		Action: func(c *cli.Context) error {
			if c.NArg() != 1 || !slices.Contains(completion.Shells, c.Args().First()) {
				return usagef("name one shell: %s", strings.Join(completion.Shells, ", "))
			}
			return completion.Write(os.Stdout, c.Args().First(), offers(c.App.Name, c.App.Flags, commands))
		},
	})
}

// offers lists what may follow a command, and each command below it.
func offers(path string, flags []cli.Flag, subcommands []*cli.Command) []completion.Offer {
	own := completion.Offer{Path: path, Flags: []string{"--help"}}
	for _, flag := range flags {
		for _, name := range flag.Names() {
			if name != "help" && name != "h" {
				own.Flags = append(own.Flags, strings.Repeat("-", min(len(name), 2))+name)
			}
		}
	}
	var below []completion.Offer
	for _, command := range subcommands {
		own.Commands = append(own.Commands, command.Name)
		below = append(below, offers(path+" "+command.Name, command.Flags, command.Subcommands)...)
	}
	return append([]completion.Offer{own}, below...)
}
