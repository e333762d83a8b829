package main

import "github.com/urfave/cli/v2"

const highEffort = "high"

func effortFlag() cli.Flag {
	return choiceFlag("effort", "`LEVEL` high adds a small neural network, which trains for minutes", "default", "default", highEffort)
}
