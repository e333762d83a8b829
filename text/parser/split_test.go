package parser_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/text/parser"
)

func show(sentences [][]parser.Word) string {
	var lines []string
	for _, forms := range parser.Forms(sentences) {
		lines = append(lines, strings.Join(forms, " "))
	}
	return strings.Join(lines, " ¶ ")
}

func TestSplit(t *testing.T) {
	for text, want := range map[string]string{
		"":          "",
		" \t\u3000": "",
		"The cow didn’t jump atte cats. The dog looked.": "The cow did n’t jump at the cats . ¶ The dog looked .",
		"The hen winked at 9 000 pigs.":                  "The hen winked at 9\u00a0000 pigs .",
		// What the treebank lacks is left to Unicode.
		"The dog (a cow)": "The dog ( a cow )",
		"カメラだ。「犬。」猫":      "カメラ だ 。 ¶ 「 犬 。 」 ¶ 猫",
	} {
		if got := show(toyParser().Split(text)); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestWholeSpansAreTidiedAndStayOneWord(t *testing.T) {
	const text = "The `a b`s atte x.y"
	spans := []parser.Span{{From: 16, To: 99}, {From: 3, To: 7}, {From: 6, To: 9}, {From: 11, To: 15}, {From: 5, To: 2}, {From: -4, To: 0}}
	got := strings.ReplaceAll(show(toyParser().Split(text, spans...)), " ¶", "")
	if want := "The `a\u00a0b` s atte x.y"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSplitLosesNothing(t *testing.T) {
	parts := strings.Split("The|atte|n't|.|7|000| | |\u00a0|\n|\u0301|👩\u200d👧|東京|。|ที่|\xff|\xe2\x82|\u200b|İ", "|")
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 500 {
		text := ""
		for range random.IntN(map[bool]int{true: 2000, false: 20}[trial%100 == 0]) {
			text += parts[random.IntN(len(parts))]
		}
		from := random.IntN(len(text) + 1)
		whole := parser.Span{From: from, To: from + random.IntN(2)*random.IntN(9)}
		var previous parser.Span
		between := ""
		for _, sentence := range toyParser().Split(text, whole) {
			for _, word := range sentence {
				if word.Form == "" || word.From >= word.To || word.Span != previous && word.From < previous.To {
					t.Fatalf("%q: %+v follows %v", text, word, previous)
				}
				if word.Span != previous {
					between, previous = between+text[previous.To:word.From], word.Span
				}
			}
		}
		if lost := strings.TrimSpace(between + text[previous.To:]); lost != "" {
			t.Fatalf("%q: %q is in no token", text, lost)
		}
	}
}

// chains returns a treebank in which each word heads the next, with the given MISC.
func chains(sentences []string, misc string) string {
	var text strings.Builder
	for _, sentence := range sentences {
		for i, form := range strings.Fields(sentence) {
			fmt.Fprintf(&text, "%d\t%s\t_\tX\t_\t_\t%d\tdep\t_\t%s\n", i+1, form, i, misc)
		}
		text.WriteString("\n")
	}
	return text.String()
}

func TestAnUnspacedScriptIsLearnedWhetherOrNotSpacingIsRecorded(t *testing.T) {
	var sentences []string
	for _, subject := range strings.Fields("学生 先生 猫 子供たち") {
		for _, object := range strings.Fields("新聞 本 日本語 手紙") {
			if subject != "猫" || object != "新聞" {
				sentences = append(sentences, subject+" は "+object+" を 読み ました 。", subject+" が 東京 大学 で "+object+" を 見る 。")
			}
		}
	}
	for _, misc := range []string{"SpaceAfter=No", "_"} {
		p := train(chains(sentences, misc), parser.TrainOptions{})
		if got, want := show(p.Split("猫は東京大学で新聞を読みました。先生が本を見る。")), "猫 は 東京 大学 で 新聞 を 読み ました 。 ¶ 先生 が 本 を 見る 。"; got != want {
			t.Errorf("with %s: got %q, want %q", misc, got, want)
		}
	}
}

func TestATreebankWithoutSpacingStillTeachesPunctuation(t *testing.T) {
	p := train(strings.ReplaceAll(toyTreebank(1, 60), "SpaceAfter=No", "_"), parser.TrainOptions{Epochs: 5})
	if got, want := show(p.Split("The cow looked atte dogs.")), "The cow looked at the dogs ."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestATranscriptLeavesFullStopsToUnicode(t *testing.T) {
	transcript := []string{"i 'd fly to st. louis", "i 'd like fares", "show me flights from st. paul", "i 'd fly from denver"}
	p := train(chains(slices.Repeat(transcript, 5), "_"), parser.TrainOptions{})
	if got, want := show(p.Split("I'd fly from St. Paul. Show me fares.")), "I 'd fly from St. Paul . ¶ Show me fares ."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
