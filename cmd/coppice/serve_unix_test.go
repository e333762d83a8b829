//go:build unix

package main

import (
	"bufio"
	"io"
	"net/http"
	"net/url"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

func TestServeAnswersUntilItIsStopped(t *testing.T) {
	dir := t.TempDir()
	succeed(t, dir, "", "demo", "-o", ".")
	succeed(t, dir, "", "convert", "-i", "train.en.trees", "--to", "text", "-o", "en.txt")
	succeed(t, dir, "", "convert", "-i", "train.de.trees", "--to", "text", "-o", "de.txt")
	succeed(t, dir, "", "train", "--raw", "--source", "en.txt", "--target", "de.txt", "--languages", "en,de", "-m", "raw")
	writeText(t, dir, "key", "sesame\n")
	writeText(t, dir, "terms.tsv", "cake\tGugelhupf\n")

	server := exec.CommandContext(t.Context(), "coppice", "serve", "-m", "raw", "--listen", "127.0.0.1:0", "--key-file", "key", "--glossary", "terms.tsv")
	server.Dir = dir
	stderr, err := server.StderrPipe()
	must(t, err)
	must(t, server.Start())
	log := bufio.NewScanner(stderr)
	address, isListening := "", false
	for !isListening && log.Scan() {
		address, isListening = strings.CutPrefix(log.Text(), "listening on ")
	}
	if !isListening {
		t.Fatalf("the server ended with %q: %v", address, server.Wait())
	}

	response, err := http.PostForm(address+"/translate", url.Values{"q": {"Anna buys the cake ."}, "source": {"en"}, "target": {"de"}, "api_key": {"sesame"}})
	must(t, err)
	answer, err := io.ReadAll(response.Body)
	must(t, err)
	must(t, response.Body.Close())
	if !strings.Contains(string(answer), "Anna kauft") || !strings.Contains(string(answer), "Gugelhupf") {
		t.Errorf("got %s, want a translation with the glossary's term", answer)
	}

	must(t, server.Process.Signal(syscall.SIGTERM))
	for log.Scan() {
		t.Errorf("the server logged %q", log.Text())
	}
	must(t, server.Wait())
}

func TestServeNeedsAKeyBeyondLoopback(t *testing.T) {
	// The model is missing, so nothing would listen even if the check failed.
	for _, address := range []string{":5000", "0.0.0.0:5000", "[::]:5000"} {
		if _, stderr, err := runIn(t.TempDir(), "", "serve", "-m", "missing", "--listen", address); err == nil || !strings.Contains(stderr, "needs --key-file") {
			t.Errorf("--listen %s: got %v, %s", address, err, stderr)
		}
	}
}
