package main

import (
	"slices"

	"github.com/urfave/cli/v2"
)

// readsStandardInputOnce refuses two inputs that are both standard input, of which
// the second would seem to be empty.
func readsStandardInputOnce(c *cli.Context) error {
	var readers []string
	hasInput := slices.ContainsFunc(c.Command.Flags, func(f cli.Flag) bool { return f.Names()[0] == "input" })
	if hasInput && c.String("input") == "" {
		readers = append(readers, "input")
	}
	for _, name := range readFlags {
		for _, path := range flagFiles(c, name) {
			if path == "-" && name != "forests" { // a store is refused there in any case
				readers = append(readers, name)
			}
		}
	}
	if len(readers) > 1 {
		return usagef("--%s and --%s both read standard input; give one of them a file", readers[0], readers[1])
	}
	return nil
}
