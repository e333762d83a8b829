package main

import (
	"fmt"
	"strings"
	"testing"
)

// Each of these inputs once took all memory, or minutes.
func TestInputPastALimitIsRefused(t *testing.T) {
	dir := t.TempDir()
	writeText(t, dir, "rules", `(N "a") -> "b"`)
	writeText(t, dir, "tree", "(N a)")
	succeed(t, dir, "", "compile", "--rules", "rules", "-m", "model")
	succeed(t, dir, `(N "a") -> "b" ; f=1e308`, "compile", "--rules", "-", "-m", "huge")

	var doubling, features strings.Builder
	for i := range 60 {
		fmt.Fprintf(&doubling, "q%d -> S(q%d q%[2]d)\n", i, i+1)
	}
	for i := range 10_001 {
		fmt.Fprintf(&features, " f%d=1", i)
	}
	for _, c := range []struct{ command, input, want string }{
		{"kbest --rtg -", "q0\n" + doubling.String() + "q60 -> a\n", "a derivation of more than 1000000 rules"},
		{"compile --rules - -m other", strings.Repeat("(S ", 1<<19), "input:1: found a rule of more than 1 MiB"},
		{"compile --rules - -m other", `(N "a") -> "b" ;` + features.String(), "input:1: found a rule with more than 10000 features"},
		{"translate -m model --binarize all", "(S " + strings.Repeat("(NP "+strings.Repeat("(N a)", 32)+")", 200) + ")", "input:1: found more than 1000000 edges after --binarize all"},
		{"train --source - --target tree -m other", strings.Repeat("(S ", 5000) + "a" + strings.Repeat(")", 5000), "input:1: found a tree of 5001 levels"},
		{"translate -m huge", "(N a)", "input:1: found a rule whose score is not a number within"},
		{"translate -m model -i tree --weights -", strings.Repeat("a ", 1<<20), `input:1: found "a", want name=value`},
	} {
		if _, stderr, err := runIn(dir, c.input, strings.Fields(c.command)...); err == nil || !strings.Contains(stderr, c.want) {
			t.Errorf("%s: got %v, %.200s; want %s", c.command, err, stderr, c.want)
		}
	}
}
