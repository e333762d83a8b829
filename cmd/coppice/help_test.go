package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

func TestHelpOfTrainFitsOnTwoScreens(t *testing.T) {
	const screenLines = 24
	rows := 0
	for line := range strings.Lines(succeed(t, t.TempDir(), "", "train", "--help")) {
		rows += max(1, (len(line)-1+helpWidth-1)/helpWidth)
	}
	if rows > 2*screenLines {
		t.Errorf("train --help takes %d rows, want at most %d", rows, 2*screenLines)
	}
}

func TestHelpShowsEveryFlagAndCommand(t *testing.T) {
	overview := succeed(t, t.TempDir(), "", "--help")
	if strings.Contains(overview, "Other commands") {
		t.Errorf("a command is in no group:\n%s", overview)
	}
	walk(commands, func(c *cli.Command) {
		if len(c.Subcommands) > 0 || c.Hidden {
			return
		}
		var page strings.Builder
		printCommandHelp(&page, c, true)
		words := strings.Fields(page.String())
		for _, f := range c.Flags {
			name := f.Names()[0]
			if name != helpAll && name != "help" && !slices.Contains(words, strings.Repeat("-", min(len(name), 2))+name) {
				t.Errorf("the help of %s lacks %s", c.Name, name)
			}
		}
	})
	if all := succeed(t, t.TempDir(), "", "train", "--help-all"); !strings.Contains(all, "--gibbs-alpha") {
		t.Errorf("train --help-all lacks the rare flags:\n%s", all)
	}
}
