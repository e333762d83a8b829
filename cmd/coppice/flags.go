package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// The flags that many commands share. Each call makes a new flag, because a
// flag remembers whether it was set.

func modelFlag() cli.Flag {
	return &cli.StringFlag{Name: "model", Aliases: []string{"m"}, Usage: "the model `DIRECTORY`"}
}

func storeFlag() cli.Flag {
	return &cli.StringFlag{Name: "forests", Aliases: []string{"f"}, Usage: "the forest `STORE`"}
}

func inputFlag(what string) cli.Flag {
	return &cli.StringFlag{Name: "input", Aliases: []string{"i"}, Usage: "read " + what + " from `FILE`", DefaultText: "standard input"}
}

func outputFlag() cli.Flag {
	return &cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write to `FILE`", DefaultText: "standard output"}
}

func threadsFlag() cli.Flag {
	return &cli.IntFlag{Name: "threads", Usage: "work on `N` threads", DefaultText: "all cores", Action: atLeast("threads", 0)}
}

func encodingFlag() cli.Flag {
	return checkedFlag("encoding", "read text files in the legacy encoding `NAME`, such as windows-1250", "UTF-8 or UTF-16", textio.CheckEncoding)
}

// choiceFlag is a flag whose value must be one of the choices.
func choiceFlag(name, usage, value string, choices ...string) cli.Flag {
	return &cli.StringFlag{
		Name: name, Value: value, Usage: usage + ": " + strings.Join(choices, ", "),
		Action: func(_ *cli.Context, got string) error {
			if !slices.Contains(choices, got) {
				return usagef("found --%s %q, want one of %s", name, got, strings.Join(choices, ", "))
			}
			return nil
		},
	}
}

// atLeast is the action of an integer flag that has a lower limit.
func atLeast(name string, least int) func(*cli.Context, int) error {
	return func(_ *cli.Context, got int) error {
		if got < least {
			return usagef("found --%s %d, want at least %d", name, got, least)
		}
		return nil
	}
}

// require reports the first of the named flags that has no value.
func require(c *cli.Context, names ...string) error {
	for _, name := range names {
		if !c.IsSet(name) || c.String(name) == "" {
			return usagef("--%s is required; see %s --help", name, c.Command.HelpName)
		}
	}
	return nil
}

// example formats command lines for a command's description.
func example(lines ...string) string { return "Example:\n\n   " + strings.Join(lines, "\n   ") }
