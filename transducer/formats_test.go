package transducer_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/transducer"
)

var foreignTables = map[string]string{
	"[X] ||| the dog ||| der Hund ||| EgivenF=0.3":                   "cdec, Joshua",
	"[X] ||| twelve ||| 12 ||| 0.3 0.2":                              "cdec, Joshua",
	"[X] ||| twelve ||| 12":                                          "cdec, Joshua",
	"# glue\n[S] ||| [S,1] [X,2] ||| [1] [2] ||| Glue=1":             "cdec, Joshua",
	"(S [NP] (VP [V])) ||| [1] [2] ||| f=1":                          "form of cdec",
	"[NP][NP] sleeps [S] ||| [NP][NP] dort [S] ||| 0.5 ||| 0-0":      "hierarchical or syntax rule",
	"[X] [X] ||| a [X] ||| [X] b ||| 1-0 ||| 0.5":                    "rule of Moses",
	`"of" x0:X @ X ||| x0:X "no" @ X ||| p=1`:                        "hierarchical rule of Travatar",
	"de #X ||| of #1 ||| X ||| -1.5 -2":                              "NiuTrans",
	"1.2 0.7 # X # das X~0 # the X~0 # 1 1 1":                        "Jane",
	`NP(DT("the") x0:NN) -> "le" x0 ### count=2`:                     "GHKM",
	"das ||| the ||| (0) ||| (0) ||| 0.5 0.5":                        "early Moses",
	"# MOSES CONFIG FILE\n[input-factors]\n0":                        "moses.ini",
	"0 ||| the house ||| lm= -3 ||| -1.5":                            "n-best list",
	"das ||| the ||| 0.6 0.2 0.2 0.714286 0.142857 0.142857":         "reordering table",
	"das ||| the ||| EgivenF=0.3":                                    "Moses's phrase tables",
	"(X \"a\") -> \"b\"\nX ( \"a\" ) ||| \"b\" ||| p=1":              "in the format travatar",
	"das ||| the ||| 1 1 1 1\n[X] ||| the dog ||| der Hund ||| f=.3": "cdec, Joshua",
}

func TestOtherDecodersTablesAreNamed(t *testing.T) {
	for table, want := range foreignTables {
		if got := readAll(table, ""); !strings.HasPrefix(got, "table:") || !strings.Contains(got, want) {
			t.Errorf("%s\n got %s\nwant an error with %q", table, got, want)
		}
	}
	for _, table := range []string{"[1] ||| 1 ||| 0.5 ||| 0-0", "[1] ||| 1 ||| 1 1 1 1", "% ||| % ||| 0.5 0.5 0.5 0.5", "# a remark\na ||| b ||| 1"} {
		if got := readAll(table, ""); !strings.HasPrefix(got, "(X ") {
			t.Errorf("%s is a phrase pair, but gives %s", table, got)
		}
	}
}

// spelling is one random rule in several formats.
type spelling struct {
	dice                       *rand.Rand
	rule                       transducer.Rule
	travatar, tiburon, phrases []string
	frontiers                  int
}

// awkwardWords mean something in at least one of the formats.
var awkwardWords = []string{"a", "é", `"`, "(", ")", "|", "|||", "x0", "x0:A", "->", "#", "@", "%", ".", ";", "[X]", "&amp;", `\`, "<s>", "1"}

func (s *spelling) word() transducer.Item {
	w := awkwardWords[s.dice.IntN(len(awkwardWords))]
	s.travatar = append(s.travatar, `"`+w+`"`)
	s.tiburon = append(s.tiburon, `"`+strings.ReplaceAll(w, "%", "&#37;")+`"`)
	s.phrases = append(s.phrases, strings.NewReplacer("&", "&amp;", "|", "&#124;", "[", "&#91;", "]", "&#93;").Replace(w))
	return transducer.Item{Kind: transducer.Word, Label: w}
}

func (s *spelling) put(travatar, tiburon string) {
	s.travatar, s.tiburon = append(s.travatar, travatar), append(s.tiburon, tiburon)
}

// source adds a treelet, which at depth 0 is a phrase.
func (s *spelling) source(depth int) {
	node := transducer.Item{Kind: transducer.Node, Label: "X", Arity: 1 + s.dice.IntN(3)}
	s.rule.Source = append(s.rule.Source, node)
	s.put("X (", "X(")
	for range node.Arity {
		switch roll := s.dice.IntN(3); {
		case roll == 0 && depth > 0:
			s.source(depth - 1)
		case roll == 1 && depth > 0:
			s.rule.Source = append(s.rule.Source, transducer.Item{Kind: transducer.Frontier, Label: "PRP$", State: transducer.Start})
			variable := fmt.Sprintf("x%d:PRP$", s.frontiers)
			s.put(variable, variable)
			s.frontiers++
		default:
			s.rule.Source = append(s.rule.Source, s.word())
		}
	}
	s.put(")", ")")
}

func TestRandomRulesSurviveEachFormat(t *testing.T) {
	dice := rand.New(rand.NewPCG(7, 8))
	for range 1500 {
		s, depth, p := spelling{dice: dice}, dice.IntN(3), dice.Float64()
		s.source(depth)
		s.put("|||", "->")
		s.phrases = append(s.phrases, "|||")
		target := []transducer.Item{s.word()}
		for _, v := range dice.Perm(s.frontiers) {
			s.put(fmt.Sprint("x", v), fmt.Sprint("q.x", v))
			target = append(target, transducer.Item{Kind: transducer.Frontier, Var: v}, s.word())
		}
		s.rule.Target, s.rule.Features = [][]transducer.Item{target}, []transducer.Feature{{Name: "logp", Value: math.Log(p)}}
		want := s.rule.String()
		inStates := strings.NewReplacer("PRP$", "PRP$@q", " ; logp", " @q ; logp").Replace(want)
		tables := map[string]string{
			want: want,
			fmt.Sprint(strings.Join(s.travatar, " "), " ||| logp=", math.Log(p)): want,
			fmt.Sprint("q\nq.", strings.Join(s.tiburon, " "), " # ", p):          "[start] (ROOT) -> @q\n" + inStates,
		}
		if depth == 0 {
			tables[fmt.Sprint("a ||| b ||| 1\n", strings.Join(s.phrases, " "), " ||| ", p)] =
				"(X \"a\") -> \"b\" ; tm1=0 p=1 w=1\n" + strings.Replace(want, "logp=", "tm1=", 1) + " p=1 w=1"
		}
		for table, want := range tables {
			if got := readAll(table, ""); got != want {
				t.Fatalf("%s\n got %s\nwant %s", table, got, want)
			}
		}
	}
}

func FuzzDetectedFormat(f *testing.F) {
	for table := range foreignTables {
		f.Add(table)
	}
	f.Fuzz(func(t *testing.T, table string) { wantRulesBack(t, table, "") })
}

func FuzzTravatar(f *testing.F) {
	f.Add(`VP ( VBD ( "saw" ) x0:NP ) ||| x0:NP "o" "mita" @ VP ||| egfp=-0.69 ||| 1 2 3`)
	f.Fuzz(func(t *testing.T, table string) { wantRulesBack(t, table, "travatar") })
}
