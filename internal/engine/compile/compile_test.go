package compile

import (
	"os"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/testing/must"
)

// compiled compiles a table in the current directory, and returns its warnings
// without their common words.
func compiled(t *testing.T, table string, settings model.Settings) (warnings string, saved model.Settings) {
	t.Helper()
	must.Succeed(t, os.WriteFile("rules", []byte(table), 0o666))
	var log strings.Builder
	must.Succeed(t, Run(t.Context(), Options{Rules: "rules", Model: "model", Settings: settings, Log: &log}))
	warnings, _, _ = strings.Cut(log.String(), "compiled ")
	warnings = strings.NewReplacer("coppice: warning: ", "", "rules:", "", " the rule cannot apply as written:", "").Replace(warnings)
	return strings.TrimSpace(warnings), must.Get(model.ReadSettings("model"))
}

func TestRulesThatCannotApplyAreNamed(t *testing.T) {
	t.Chdir(t.TempDir())
	const lexicon = "\n(NP \"she\") -> \"sie\" @nom\n(VP \"sleeps\") -> \"schläft\"\n"
	const sound = `(S x0:NP@nom x1:VP) -> x0 x1` + lexicon
	none := model.Settings{Backoff: []string{"none"}}
	for _, c := range []struct {
		table    string
		settings model.Settings
		want     string
	}{
		{table: sound},
		{table: sound + `(VP x0:V x1:NP) -> x0 x1`}, // backing off supplies the verb
		{table: sound + `(VP x0:V x1:NP) -> x0 x1`, settings: none, want: "4: no rule translates a node labelled V"},
		{table: `(S x0:NP@nmo x1:VP) -> x0 x1` + lexicon,
			want: "1: no rule has the state @nmo (misspelt for nom?)\n2: no frontier asks for its state @nom (misspelt for nmo?)"},
		{table: sound + `(NP "he") -> "er" @Nom`, want: "4: no frontier asks for its state @Nom (misspelt for nom?)"},
		{table: sound + `(NP "he") -> "er"`, want: "4: it has no state, and every frontier for NP asks for a state or another rank"},
		{table: sound + `(Np "he") -> "er" @nom`, want: "4: no frontier asks for its label Np (misspelt for NP?)"},
		{table: sound + `(S x0:PN) -> x0`, want: "4: no rule translates a node labelled PN (misspelt for NP?)"},
		{table: sound + `(S x0:VP@nom) -> x0`, want: "4: it asks for VP in the state @nom, and no rule has both that label and that state"},
		{table: sound + `(S x0:VP) -> x0.1 x0.0`, want: "4: it asks for VP with 2 components, but the rules for that have rank 1, not 2"},
		{table: sound + `(VP "slept") -> "hat" | "geschlafen"`, want: "4: no frontier takes VP with 2 components, and the rule at the root must have rank 1"},
		{table: sound + `(S x0:S@a) -> x0 @a`, want: "4: it asks for S in the state @a, and none of the rules for that can be completed"},
		{table: sound + `(S (NP) x0:VP) -> x0`, want: "4: its source node (NP) has no children; a frontier is written x0:NP"},
		{table: sound + `(VP "gets up") ->`, want: `4: a source word has a space, as only words of CoNLL-U may; two words are written "New" "York"`},
		{table: sound + "(VP \"10\u00a0000\") ->"},
		{table: sound + `(S (NP-SBJ "I")) -> "ich"`, want: "4: " + taggedLabels},
		{table: sound + "(VP \"Go\") ->\n(VP \"Be\") ->", settings: model.Settings{Lowercase: true},
			want: "4: a source word has capitals, and --lowercase takes them from the input (likewise line 5)"},
		{table: sound + `(VP "a" "b" "c") ->`, settings: model.Settings{Binarize: "left"},
			want: "4: a source node has three or more children, but the input is binarised (left); use --binarize none"},
		{table: sound + `(VP (VP' "a" "b") "c") ->`, want: "4: it has a node such as NP' where only --binarize left, head or all adds one, but the input is binarised to the right"},
		{table: sound + `[wrod] (* "a") -> "b"`, want: "4: no back-off step reads a table [wrod] (misspelt for word?)"},
		{table: sound + `[lemma] (* "a") -> "b"`, want: "4: the table [lemma] is read only if --backoff has lemma"},
		{table: "a ||| b ||| 1\na b c ||| d ||| 1", settings: model.Settings{Spans: 2}, want: "2: its phrase is longer than the 2 words of --spans"},
		{table: "q\nq.A(x0:) -> r.x0\nr.a -> b\nr.a -> c # 0\ns.a -> d", want: "4: its probability is 0, so it is left out\n5: no frontier asks for its state @s"},
		{table: "q\nq.x0: -> a r.x0\nr.x0: -> b s.x0\ns.a -> c"},
		{table: "p\nq.a -> b", want: "1: no rule has the start state @p"},
	} {
		if got, _ := compiled(t, c.table, c.settings); got != c.want {
			t.Errorf("%s\n got %s\nwant %s", c.table, got, c.want)
		}
	}
}

func TestTheTableDecidesOpenSettings(t *testing.T) {
	t.Chdir(t.TempDir())
	for table, want := range map[string]string{
		`(S "a" "b") ->`:     "right unknown",
		`(S "a" "b" "c") ->`: "none unknown",
		"(S \"a\" \"b\" \"c\") ->\n(S \"a\" x0:S') -> x0": "right unknown",
		"a b c ||| d ||| 1": "right join:always,unknown",
		"q\nq.X(a b) -> c":  "none ",
	} {
		if _, saved := compiled(t, table, model.Settings{}); saved.Binarize+" "+strings.Join(saved.Backoff, ",") != want {
			t.Errorf("%s: got %+v, want %s", table, saved, want)
		}
	}
}

func TestReorderingTableIsSaidToBeIgnored(t *testing.T) {
	t.Chdir(t.TempDir())
	const name = "reordering-table.wbe-msd-bidirectional-fe.gz"
	must.Succeed(t, os.WriteFile(name, nil, 0o666))
	if got, _ := compiled(t, "a ||| b ||| 1 1 1 1", model.Settings{}); !strings.HasPrefix(got, name+" is ignored") {
		t.Errorf("got %q", got)
	}
}
