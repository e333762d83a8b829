// Command coppice translates trees and parse forests with an exact tree
// transducer. Run "coppice help" for its commands.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/base/fault"
	"github.com/coppice-mt/coppice/internal/base/halt"
	"github.com/coppice-mt/coppice/internal/base/progress"
	"github.com/coppice-mt/coppice/internal/base/textio"
)

const programUsage = "exact, forest-based translation with tree transducers"

// commands holds every command. Each has a file that registers it.
var commands []*cli.Command

func register(c *cli.Command) { commands = append(commands, c) }

// usageError is a mistake in the command line, as opposed to the input.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// grace is how long an interrupted command may take to end by itself.
const grace = time.Second

func main() {
	postponeFirstCollection()
	os.Exit(run(os.Args))
}

// run returns the exit status: 0, 1 for bad input or a failed run, 2 for bad usage.
func run(args []string) int {
	interrupted, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	defer context.AfterFunc(interrupted, func() {
		stop() // a second Ctrl-C ends the process at once
		time.Sleep(grace)
		halt.Now(func() {
			fmt.Fprintln(os.Stderr, "coppice:", context.Cause(interrupted))
			os.Exit(1)
		})
	})()
	textio.WaitUntil(interrupted)

	started := false
	err := newApp(&started).RunContext(progress.Wanted(interrupted), spreadCorpus(args))
	if err == nil {
		return 0
	}
	fmt.Fprintln(os.Stderr, "coppice:", err)
	if !started || errors.As(err, new(usageError)) {
		return 2
	}
	return 1
}

// newApp returns the program. It sets *started once a command's flags have
// been accepted: any error before that is one of usage.
func newApp(started *bool) *cli.App {
	slices.SortFunc(commands, func(a, b *cli.Command) int { return strings.Compare(a.Name, b.Name) })
	return &cli.App{
		Name:                      "coppice",
		Usage:                     programUsage,
		Version:                   version(),
		Commands:                  guarded(commands, started),
		DisableSliceFlagSeparator: true,
		OnUsageError:              onUsageError,
		ExitErrHandler:            func(*cli.Context, error) {},
		Action:                    noSuchCommand,
	}
}

// guarded returns copies of the commands that refuse stray arguments, outputs
// that are inputs or each other, and two readers of standard input.
func guarded(commands []*cli.Command, started *bool) []*cli.Command {
	var out []*cli.Command
	for _, original := range commands {
		command := *original
		command.OnUsageError = onUsageError
		command.HideHelpCommand = true
		command.Subcommands = guarded(original.Subcommands, started)
		command.Action = func(c *cli.Context) error {
			if original.Action == nil {
				return noSuchCommand(c)
			}
			if c.Bool(helpAll) {
				printCommandHelp(c.App.Writer, c.Command, true)
				return nil
			}
			if c.Args().Present() && original.ArgsUsage == "" {
				return usagef("found argument %q, want flags only; see %s --help", c.Args().First(), c.Command.HelpName)
			}
			if err := cmp.Or(keepsInputs(c), keepsOutputs(c), readsStandardInputOnce(c)); err != nil {
				return err
			}
			*started = true
			return fault.Catch(func() error { return original.Action(c) })
		}
		out = append(out, &command)
	}
	return out
}

func onUsageError(c *cli.Context, err error, _ bool) error {
	return usagef("%v; see %s --help", err, c.Command.HelpName)
}

func noSuchCommand(c *cli.Context) error {
	if c.Args().Present() {
		return usagef("there is no command %q; see %s --help", c.Args().First(), c.Command.HelpName)
	}
	cli.HelpPrinter(os.Stderr, "{{range .VisibleCommands}}  {{.Name}}\t{{.Usage}}\n{{end}}", c.Command)
	return usagef("name one of these commands; see %s --help", c.Command.HelpName)
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
