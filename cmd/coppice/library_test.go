package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/coppice-mt/coppice/internal/testing/corpora"
)

// buildTutorialProgram builds the first program of docs/go.md in a module of its own.
func buildTutorialProgram(t *testing.T) string {
	t.Helper()
	const module = "github.com/coppice-mt/coppice"
	root, err := filepath.Abs(repository)
	must(t, err)
	dir := t.TempDir()
	// The module's own requirements spare the build any download.
	requirements := strings.Replace(readText(t, filepath.Join(root, "go.mod")), "module "+module, "module example.com/program", 1)
	writeText(t, dir, "go.mod", requirements+"require "+module+" v0.0.0\nreplace "+module+" => "+root+"\n")
	writeText(t, dir, "go.sum", readText(t, filepath.Join(root, "go.sum")))
	writeText(t, dir, "main.go", fence.FindStringSubmatch(readText(t, repository+"/docs/go.md"))[2])
	build := exec.Command("go", "build", "-o", "program.exe")
	build.Dir = dir
	if said, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, said)
	}
	return filepath.Join(dir, "program.exe")
}

func TestAProgramInAnotherModuleEqualsTheCommandOnAtis(t *testing.T) {
	atis := func(name string) string { return corpora.Path(t, "corpora", "atis-en-tr", name+".conllu.gz") }
	dir := t.TempDir()
	succeed(t, dir, "", "train", "--lowercase", "--source", atis("train.en"), "--target", atis("train.tr"), "-m", "model")
	want := succeed(t, dir, "", "translate", "-m", "model", "-i", atis("test.en"))

	sentences, err := os.Open(atis("test.en"))
	must(t, err)
	defer func() { must(t, sentences.Close()) }()
	program := exec.Command(buildTutorialProgram(t))
	program.Dir, program.Stdin = dir, sentences
	got, err := program.CombinedOutput()
	must(t, err)
	if diff := cmp.Diff(want, string(got)); diff != "" || strings.Count(want, "\n") != 586 {
		t.Errorf("want the command's 586 lines and nothing else (-command +program):\n%s", diff)
	}
}
