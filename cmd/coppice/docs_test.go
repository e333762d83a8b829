package main

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

const repository = "../.."

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readText(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
}

func pages(t *testing.T) []string {
	t.Helper()
	paths, err := filepath.Glob(repository + "/docs/*.md")
	must(t, err)
	return append(paths, repository+"/README.md")
}

var fence = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")

// shown is a command line of a page, with the output that the page gives for it.
type shown struct {
	line, output string
	checked      bool // it stands in a console block, so the output is all of it
}

func shownBlocks(page string) (blocks [][]shown) {
	for _, m := range fence.FindAllStringSubmatch(page, -1) {
		var block []shown
		for line := range strings.Lines(strings.ReplaceAll(m[2], "\\\n", " ")) {
			if command, prompted := strings.CutPrefix(line, "$ "); prompted || m[1] != "console" {
				block = append(block, shown{line: strings.TrimSpace(command), checked: prompted})
			} else if len(block) > 0 {
				block[len(block)-1].output += line
			}
		}
		blocks = append(blocks, block)
	}
	return blocks
}

var (
	substitution = regexp.MustCompile(`[<$]\([^)]*\)`)
	shellWord    = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|[^\s'"])+`)
)

// pipelineOf cuts a line of simple shell into commands, less redirections and comments.
func pipelineOf(line string) (stages [][]string) {
	line = strings.Replace(substitution.ReplaceAllString(line, "FILE"), "go run ./cmd/coppice", "coppice", 1)
	var stage []string
	words := shellWord.FindAllString(line, -1)
	for i := 0; i < len(words) && words[i][0] != '#'; i++ {
		switch word := words[i]; word {
		case "|", "&&", "&", "do":
			stages, stage = append(stages, stage), nil
		case ">", "<", "2>":
			i++
		default:
			stage = append(stage, unquoted(word))
		}
	}
	return slices.DeleteFunc(append(stages, stage), func(stage []string) bool { return len(stage) == 0 })
}

// unquoted returns a word of the shell as a program gets it.
func unquoted(word string) string {
	if len(word) > 1 && word[0] == '\'' && word[len(word)-1] == '\'' {
		return word[1 : len(word)-1]
	}
	return strings.Trim(word, `'";`)
}

// parseOnly checks a command line against the real flags, and runs nothing.
func parseOnly(args []string) error {
	app := newApp(new(bool))
	app.Writer, app.ErrWriter = io.Discard, io.Discard
	walk(app.Commands, func(c *cli.Command) {
		if len(c.Subcommands) == 0 {
			c.Action = func(ctx *cli.Context) error {
				if ctx.Args().Present() && c.ArgsUsage == "" {
					return usagef("stray argument %s", ctx.Args().First())
				}
				return nil
			}
		}
	})
	return app.Run(spreadCorpus(args))
}

func walk(commands []*cli.Command, visit func(*cli.Command)) {
	for _, c := range commands {
		visit(c)
		walk(c.Subcommands, visit)
	}
}

// checkLine parses the coppice commands of a line, and counts them.
func checkLine(t *testing.T, where, line string) (found int) {
	t.Helper()
	for _, args := range pipelineOf(line) {
		if args[0] != "coppice" {
			continue
		}
		found++
		// The value of a shell variable is not known, so a complaint about one is no fault.
		if err := parseOnly(args); err != nil && !strings.Contains(err.Error(), "$") {
			t.Errorf("%s: %s: %v", where, line, err)
		}
	}
	return found
}

func TestShownCommandsParse(t *testing.T) {
	for _, page := range pages(t) {
		for _, s := range slices.Concat(shownBlocks(readText(t, page))...) {
			checkLine(t, page, s.line)
		}
	}
	if parseOnly([]string{"coppice", "translate", "--no-such-flag"}) == nil {
		t.Error("a wrong flag passes")
	}
}

func TestEveryCommandHasAnExampleAndIsInTheManual(t *testing.T) {
	walk(commands, func(c *cli.Command) {
		_, examples, _ := strings.Cut(c.Description, "Example:")
		found := 0
		for line := range strings.Lines(strings.ReplaceAll(examples, "\\\n", " ")) {
			found += checkLine(t, c.Name+" --help", line)
		}
		if found == 0 && !c.Hidden {
			t.Errorf("%s --help has no example", c.Name)
		}
	})
	manual := readText(t, repository+"/docs/commands.md")
	for _, c := range commands {
		if !c.Hidden && !strings.Contains(manual, "`"+c.Name) {
			t.Errorf("docs/commands.md lacks %s", c.Name)
		}
	}
}

// runIn runs the program, and returns what it printed.
func runIn(dir, input string, args ...string) (stdout, stderr string, err error) {
	var out, log bytes.Buffer
	cmd := exec.Command("coppice", args...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = dir, strings.NewReader(input), &out, &log
	err = cmd.Run()
	return out.String(), log.String(), err
}

func succeed(t testing.TB, dir, input string, args ...string) string {
	t.Helper()
	stdout, stderr, err := runIn(dir, input, args...)
	if err != nil {
		t.Fatalf("coppice %s: %v\n%s", strings.Join(args, " "), err, stderr)
	}
	return stdout
}

// runShown runs a line. Of other programs it knows only those that make files
// for Coppice. It returns the directory for the next line.
func runShown(t *testing.T, dir string, s shown) string {
	t.Helper()
	text := ""
	for _, args := range pipelineOf(s.line) {
		switch args[0] {
		case "coppice":
			if args[1] == "serve" {
				return dir // It would run until it is stopped.
			}
			text = succeed(t, dir, text, args[1:]...)
		case "echo":
			text = args[1] + "\n"
		case "cd":
			return filepath.Join(dir, args[1])
		case "cp":
			writeText(t, dir, args[2], readText(t, filepath.Join(dir, args[1])))
		case "sed":
			shell := exec.Command("sh", "-c", s.line)
			shell.Dir = dir
			must(t, shell.Run())
		case "cat": // shows a file that the reader is to write
			writeText(t, dir, args[1], s.output)
			return dir
		}
	}
	if s.checked && text != s.output {
		t.Errorf("%s printed\n%swant\n%s", s.line, text, s.output)
	}
	return dir
}

func writeText(t testing.TB, dir, name, text string) {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
}

// noLemma matches the start of a CoNLL-U line that has no lemma and no XPOS.
var noLemma = regexp.MustCompile(`(?m)^(\d+)\t(\S+)\t_\t(\S+)\t\S+\t`)

// standIns makes, from the demo's treebank, a file for each name that the pages
// use for the reader's own data.
func standIns(t *testing.T) string {
	dir := t.TempDir()
	succeed(t, dir, "", "demo", "-o", ".")
	for _, f := range []struct{ from, format, names string }{
		{"train.en.trees", "conllu", "train.en.conllu en.conllu en_ewt-ud-train.conllu"},
		{"train.en.trees", "text", "en.txt train.en"},
		{"train.de.trees", "conllu", "tr.conllu cs.conllu"},
		{"train.de.trees", "text", "train.de.txt tr.txt de.txt cs.txt train.txt"},
		{"test.en.trees", "conllu", "dev.en.conllu test.en.conllu dev.conllu test.conllu new.conllu en_ewt-ud-dev.conllu en_ewt-ud-test.conllu"},
		{"test.en.trees", "text", "new.txt news.txt dev.en.txt test.en.txt"},
		{"test.de.trees", "conllu", "dev.cs.conllu"},
		{"test.de.trees", "text", "dev.de.txt dev.cs.txt test.de.txt dev.tr test.tr test.ref test.txt"},
	} {
		text := succeed(t, dir, "", "convert", "-i", f.from, "--to", f.format)
		text = noLemma.ReplaceAllString(text, "$1\t$2\t$2\t$3\t$3\t")
		for name := range strings.FieldsSeq(f.names) {
			writeText(t, dir, name, text)
		}
	}
	writeText(t, dir, "train.conllu.gz", readText(t, filepath.Join(dir, "en.conllu")))
	writeText(t, dir, "rule-table.gz", `NN ( "cake" ) ||| "Kuchen" ||| egfp=-0.5 p=1 w=1`)
	writeText(t, dir, "phrase-table.gz", "the cake ||| den Kuchen ||| 0.5 0.5 0.5 0.5")
	writeText(t, dir, "weights.txt", "lm=0.3\n")
	writeText(t, dir, "other.txt", "lm=0.3\n")
	writeText(t, dir, "terms.tsv", "file\tfichier\n")
	must(t, os.Mkdir(filepath.Join(dir, "po"), 0o700))
	writeText(t, dir, "po/old.po", "msgid \"Open the file.\"\nmsgstr \"Ouvrez le fichier.\"\n")
	writeText(t, dir, "po/new.po", "msgid \"Close the file.\"\nmsgstr \"\"\n")
	arpa := succeed(t, dir, "", "lm", "train", "-i", "train.txt")
	for _, name := range []string{"lm.arpa", "news.arpa", "tags.arpa"} {
		writeText(t, dir, name, arpa)
	}
	for _, store := range []string{"test.forests", "dev.forests"} {
		succeed(t, dir, "", "decode", "-m", "model", "-i", "test.en.trees", "-f", store)
	}
	return dir
}

// needsMore matches a block that needs real corpora, other programs or a cluster.
var needsMore = regexp.MustCompile(`\$|treex|java|--slurm|--shard|--merge|bench/`)

func TestShownCommandsRun(t *testing.T) {
	files := standIns(t)
	for _, page := range pages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			must(t, os.CopyFS(dir, os.DirFS(files)))
			for _, block := range shownBlocks(readText(t, page)) {
				if slices.ContainsFunc(block, func(s shown) bool { return needsMore.MatchString(substitution.ReplaceAllString(s.line, "")) }) {
					continue
				}
				for _, s := range block {
					dir = runShown(t, dir, s)
				}
			}
		})
	}
}
