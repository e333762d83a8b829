package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

// awkward holds words that are syntax in some format that Coppice reads or writes.
var awkward = []string{
	"x0", "x0:NP", "|||", "|", "(", ")", `"`, `""`, "[NP]", "<s>", "</s>", "<unk>", "@", `\`, `\n`, "#", ";", "->", "=", "{", "%", "_", "&amp;", "10 000",
}

// awkwardTreebank has a sentence for each word, which is also its own lemma.
func awkwardTreebank(verb string) string {
	var text strings.Builder
	for _, word := range awkward {
		fmt.Fprintf(&text, "1\t%s\t%[1]s\tSYM\t_\t_\t2\tnsubj\t_\t_\n2\t%s\t%[2]s\tVERB\t_\t_\t0\troot\t_\t_\n\n", word, verb)
	}
	return text.String()
}

func TestWordsThatLookLikeSyntaxPassThrough(t *testing.T) {
	var want string
	for _, word := range awkward {
		want += strings.ReplaceAll(word, " ", "\u00a0") + " steht\n"
	}
	for _, learner := range []string{"ghkm", "mbot", "stsg", "phrase", "psdig"} {
		t.Run(learner, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			run := func(input, command string) string { return succeed(t, dir, input, strings.Fields(command)...) }
			same := func(what, got string) {
				if got != want {
					t.Errorf("%s gives\n%s", what, got)
				}
			}
			writeText(t, dir, "en", awkwardTreebank("stands"))
			writeText(t, dir, "de", awkwardTreebank("steht"))
			writeText(t, dir, "links", strings.Repeat("0-0 1-1\n", len(awkward)))
			run("", "train --source en --target de --alignment links --write-rules rules -m model --learner "+learner)
			run("", "decode -m model -i en -f store")
			const rerank = "rerank -m model -f store --format "
			same("text", run("", rerank+"text"))
			same("force", run("", "force -m model -f store --reference de"))
			same("tree", run(run("", rerank+"tree"), "convert --to text"))
			same("factored", run(run("", rerank+"factored"), "convert --from factored --to text"))
			same("json", mapLines(run("", rerank+"json"), func(line string) string {
				var result struct{ Text string }
				must(t, json.Unmarshal([]byte(line), &result))
				return result.Text
			}))
			for _, format := range []string{"nbest", "zmert"} {
				same(format, mapLines(run("", rerank+format), func(line string) string {
					return strings.ReplaceAll(strings.Split(line, " ||| ")[1], "&#124;", "|")
				}))
			}
			run("", "compile --rules rules --weights model/weights.txt -m again")
			same("the recompiled model", run("", "kbest -m again -f store"))
			if got := run("", "show -m again --rules"); got != run("", "show -m model --rules") {
				t.Errorf("the recompiled rules are\n%s\nwant\n%s", got, readText(t, filepath.Join(dir, "rules")))
			}
		})
	}
}

func mapLines(text string, f func(string) string) (mapped string) {
	for line := range strings.Lines(text) {
		mapped += f(line) + "\n"
	}
	return mapped
}
