package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

const (
	// helpWidth is that of a standard terminal.
	helpWidth = 80
	// usageColumn is where the description of a flag or command starts.
	usageColumn = 26
	// fewFlags is the most flags that need no headings.
	fewFlags = 12

	helpAll = "help-all"
)

// The library sorts groups and flags by their names. Ours put the common ones first.
func init() {
	libraryPrinter := cli.HelpPrinter
	cli.HelpPrinter = func(w io.Writer, template string, subject any) {
		command, isCommand := subject.(*cli.Command)
		switch {
		case template == cli.AppHelpTemplate:
			printProgramHelp(w)
		case isCommand && len(command.VisibleCommands()) == 0:
			printCommandHelp(w, command, false)
		default:
			libraryPrinter(w, template, subject)
		}
	}
}

func helpAllFlag() cli.Flag {
	return &cli.BoolFlag{Name: helpAll, Usage: "show all flags"}
}

// helpEntry is a flag or a command as the help shows it.
type helpEntry struct{ name, spelling, usage string }

func printProgramHelp(w io.Writer) {
	var entries []helpEntry
	for _, c := range commands {
		if !c.Hidden {
			entries = append(entries, helpEntry{c.Name, c.Name, c.Usage})
		}
	}
	var page strings.Builder
	fmt.Fprintf(&page, "coppice: %s\n\nUsage: coppice COMMAND [FLAGS]\n", programUsage)
	writeGroups(&page, entries, slices.Concat(commandGroups, []helpGroup{{title: "Other commands"}}), true)
	page.WriteString("\ncoppice COMMAND --help describes a command; coppice --version gives the version.\n")
	_, _ = io.WriteString(w, page.String()) // There is nowhere else to report a failure.
}

// printCommandHelp describes a command. Unless all is set, a command that has
// --help-all leaves out its rare flags.
func printCommandHelp(w io.Writer, c *cli.Command, all bool) {
	var entries []helpEntry
	for _, f := range c.VisibleFlags() {
		if name := f.Names()[0]; name != "help" && name != helpAll {
			entries = append(entries, flagEntry(f))
		}
	}
	groups := []helpGroup{{title: "Flags"}}
	hasRareFlags := slices.ContainsFunc(c.Flags, func(f cli.Flag) bool { return f.Names()[0] == helpAll })
	if hasRareFlags {
		groups = slices.Concat(trainFlagGroups, []helpGroup{{title: "Other flags", rare: true}})
	} else if len(entries) > fewFlags {
		groups = slices.Concat(flagGroups, []helpGroup{{title: "Other flags"}})
	}

	var page strings.Builder
	fmt.Fprintf(&page, "%s: %s\n\n", c.HelpName, c.Usage)
	fmt.Fprintf(&page, "Usage: %s\n\n", strings.TrimSpace(c.HelpName+" [FLAGS] "+c.ArgsUsage))
	writeDescription(&page, c.Description)
	if left := writeGroups(&page, entries, groups, all); left > 0 {
		fmt.Fprintf(&page, "\n%s --%s shows %d more flags.\n", c.HelpName, helpAll, left)
	}
	_, _ = io.WriteString(w, page.String()) // There is nowhere else to report a failure.
}

// flagEntry takes apart the line that the library makes of a flag.
func flagEntry(f cli.Flag) helpEntry {
	spelling, usage, _ := strings.Cut(f.String(), "\t")
	spelling, _, _ = strings.Cut(spelling, " [ ") // It spells a flag that may be repeated twice.
	if long, short, hasShort := strings.Cut(spelling, ", "); hasShort {
		letter, _, _ := strings.Cut(short, " ")
		spelling = letter + ", " + long
	}
	return helpEntry{f.Names()[0], spelling, strings.TrimSuffix(usage, " (default: false)")}
}

// writeDescription wraps the prose of a description, and keeps its examples whole
// so that they can be copied.
func writeDescription(page *strings.Builder, description string) {
	prose, examples, hasExamples := strings.Cut(description, "Example:\n\n")
	for paragraph := range strings.SplitSeq(strings.TrimSpace(prose), "\n\n") {
		if paragraph != "" {
			writeWrapped(page, "", 0, paragraph)
			page.WriteString("\n")
		}
	}
	if hasExamples {
		page.WriteString("Example:\n" + examples + "\n")
	}
}

// writeGroups writes each entry under the first group that names it, or else under
// the last group. It returns how many it left out as rare.
func writeGroups(page *strings.Builder, entries []helpEntry, groups []helpGroup, all bool) (left int) {
	type placed struct {
		helpEntry
		position int
	}
	members := make([][]placed, len(groups))
	for _, entry := range entries {
		for i, g := range groups {
			if position, ok := g.has(entry.name); ok || i == len(groups)-1 {
				members[i] = append(members[i], placed{entry, position})
				break
			}
		}
	}
	for i, g := range groups {
		if g.rare && !all || len(members[i]) == 0 {
			left += len(members[i])
			continue
		}
		page.WriteString("\n" + g.title + ":\n")
		slices.SortStableFunc(members[i], func(a, b placed) int { return cmp.Compare(a.position, b.position) })
		for _, entry := range members[i] {
			writeWrapped(page, "  "+entry.spelling+" ", usageColumn, entry.usage)
		}
	}
	return left
}

// writeWrapped writes a start, and then a text that is indented to a column.
func writeWrapped(page *strings.Builder, start string, column int, text string) {
	line := start
	if len(line) > column {
		page.WriteString(strings.TrimRight(line, " ") + "\n")
		line = ""
	}
	line = fmt.Sprintf("%-*s", column, line)
	for _, word := range unbrokenWords(text) {
		hasWords := len(line) > column
		switch {
		case hasWords && len(line)+1+len(word) > helpWidth:
			page.WriteString(line + "\n")
			line = strings.Repeat(" ", column)
		case hasWords:
			line += " "
		}
		line += word
	}
	page.WriteString(line + "\n")
}

// unbrokenWords cuts a text where a line may end. A short default is never cut.
func unbrokenWords(text string) []string {
	if at := strings.LastIndex(text, "(default: "); at >= 0 && len(text)-at <= helpWidth-usageColumn {
		return append(strings.Fields(text[:at]), text[at:])
	}
	return strings.Fields(text)
}
