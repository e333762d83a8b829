package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// waiting is a run that has read some of its standard input, and waits for more.
type waiting struct {
	*exec.Cmd
	log strings.Builder
}

func startWaiting(t *testing.T, dir, line, command string) *waiting {
	t.Helper()
	w := &waiting{Cmd: exec.CommandContext(t.Context(), "coppice", strings.Fields(command)...)}
	w.Dir, w.Stderr = dir, &w.log
	in, err := w.StdinPipe()
	must(t, err)
	must(t, w.Start())
	// This is more than a pipe holds, so the write ends only once the run is reading.
	_, err = io.WriteString(in, strings.Repeat(line+strings.Repeat(" ", 1<<14)+"\n", 8))
	must(t, err)
	return w
}

func (w *waiting) interrupt(t *testing.T) {
	t.Helper()
	must(t, w.Process.Signal(os.Interrupt))
	if err := w.Wait(); w.ProcessState.ExitCode() != 1 || !strings.Contains(w.log.String(), "interrupt") {
		t.Errorf("%v: got %v, %s; want status 1 and the cause", w.Args, err, &w.log)
	}
}

func demoFiles(t *testing.T) (dir string, unchanged func()) {
	dir = t.TempDir()
	succeed(t, dir, "", "demo", "-o", ".")
	writeText(t, dir, "out", "older output\n")
	state := func() string {
		return readText(t, filepath.Join(dir, "out")) + succeed(t, dir, "", "translate", "-m", "model", "-i", "test.en.trees", "--format", "json")
	}
	before := state()
	return dir, func() {
		if after := state(); after != before {
			t.Errorf("the output and the model give\n%swant\n%s", after, before)
		}
	}
}

func TestOneInterruptEndsAWaitForInput(t *testing.T) {
	dir, unchanged := demoFiles(t)
	defer unchanged()
	for command, line := range map[string]string{
		"translate -m model --threads 1 -o out":             "(NN cake)",
		"translate -m model --threads 2 -o out":             "(NN cake)",
		"decode -m model --threads 1 -f store":              "(NN cake)",
		"convert --to text -o out":                          "(NN cake)",
		"train --source - --target train.de.trees -m model": "(NN cake)",
		"align --source - --target train.de.trees -o out":   "cake",
		"lm train -o out":                                   "Kuchen",
		"score --reference test.de.trees":                   "Kuchen",
		"compile --rules - -m model":                        `(NN "cake") -> "Torte"`,
	} {
		startWaiting(t, dir, line, command).interrupt(t)
	}
}

// A write to a pipe that nobody empties stands for any work that never looks up.
func TestOneInterruptEndsWorkThatDoesNotCheckForIt(t *testing.T) {
	dir, unchanged := demoFiles(t)
	defer unchanged()
	scratch := t.TempDir()
	writeText(t, dir, "long", strings.Repeat("a b c d e f g h i j k l\n", 5000))
	w := &waiting{Cmd: exec.CommandContext(t.Context(), "coppice", "align", "--source", "long", "--target", "long", "--threads", "1")}
	w.Dir, w.Stderr, w.Env = dir, &w.log, append(os.Environ(), "TMPDIR="+scratch)
	out, err := w.StdoutPipe()
	must(t, err)
	must(t, w.Start())
	_, err = out.Read(make([]byte, 1))
	must(t, err)
	w.interrupt(t)
	if left, err := os.ReadDir(scratch); err != nil || len(left) > 0 {
		t.Errorf("found %v, %v; want no temporary files", left, err)
	}
}

func TestASecondWriterOfAModelIsRefused(t *testing.T) {
	dir, unchanged := demoFiles(t)
	succeed(t, dir, "", "decode", "-m", "model", "-i", "test.en.trees", "-f", "store")
	first := startWaiting(t, dir, `(NN "cake") -> "Torte"`, "compile --rules - -m model")
	for _, command := range []string{
		"compile --rules - -m ./model/",
		"train --source train.en.trees --target train.de.trees -m model",
		"tune -m model -f store --reference test.de.trees",
	} {
		if _, stderr, err := runIn(dir, "", strings.Fields(command)...); err == nil || !strings.Contains(stderr, "another run is writing it") {
			t.Errorf("%s: got %v, %s; want a refusal", command, err, stderr)
		}
	}
	unchanged() // readers go on
	first.interrupt(t)
	unchanged()
}

// A limit on the size of files fails writes as a full disk does.
func TestFailedWritesLoseNothing(t *testing.T) {
	dir, unchanged := demoFiles(t)
	defer unchanged()
	writeText(t, dir, "rules", succeed(t, dir, "", "show", "-m", "model", "--rules"))
	for _, command := range []string{
		"train --source train.en.trees --target train.de.trees -m model",
		"compile --rules rules -m model",
		"translate -m model -i train.en.trees -k 5 -o out",
		"lm train -i train.de.trees -o out",
		"decode -m model -i train.en.trees -f store",
		"translate -m model -i test.en.trees >/dev/full",
		"score --reference out -i out >/dev/full",
		"show -m model >/dev/full",
		"completion bash >/dev/full",
	} {
		cmd := exec.Command("sh", "-c", "ulimit -f 2; coppice "+command)
		cmd.Dir = dir
		log, err := cmd.CombinedOutput()
		if text := string(log); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(text, "too large") && !strings.Contains(text, "no space left") {
			t.Errorf("%s: got %v, %s; want status 1 and the cause", command, err, log)
		}
	}
	succeed(t, dir, "", "decode", "-m", "model", "-i", "train.en.trees", "-f", "store", "--resume")
	if succeed(t, dir, "", "rerank", "-m", "model", "-f", "store") != succeed(t, dir, "", "translate", "-m", "model", "-i", "train.en.trees") {
		t.Error("the resumed store gives other translations")
	}
}

func TestAClosedPipeEndsARunQuietly(t *testing.T) {
	dir, _ := demoFiles(t)
	cmd := exec.Command("sh", "-c", "coppice translate -m model -i train.en.trees -k 200 | head -n 1")
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil || strings.Count(string(out), "\n") != 1 {
		t.Errorf("got %v, %s; want one line", err, out)
	}
}

func TestCompletion(t *testing.T) {
	for shell, script := range map[string]string{
		"bash": `source <(coppice completion bash)
			try() { COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _coppice; echo "${COMPREPLY[@]}"; }
			try coppice transl; try coppice lm sc; try coppice rerank -m model --sea`,
		"zsh": `compdef() { : }; compadd() { print -- ${(M)@:#$words[CURRENT]*} }; source <(coppice completion zsh)
			try() { words=("$@") CURRENT=$#; _coppice }
			try coppice transl; try coppice lm sc; try coppice rerank -m model --sea`,
		"fish": `coppice completion fish | source
			complete -C 'coppice transl'; complete -C 'coppice lm sc'; complete -C 'coppice rerank -m model --sea'`,
	} {
		t.Run(shell, func(t *testing.T) {
			if _, err := exec.LookPath(shell); err != nil {
				t.Skip(err)
			}
			cmd := exec.Command(shell, "-c", script)
			cmd.Env = append(os.Environ(), "HOME="+t.TempDir(), "XDG_DATA_HOME=", "XDG_CONFIG_HOME=")
			if out, err := cmd.CombinedOutput(); err != nil || string(out) != "translate\nscore\n--search\n" {
				t.Errorf("got %v, %q", err, out)
			}
		})
	}
}
