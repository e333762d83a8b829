package viewer

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/testing/browser"
)

// TestPage tries the page in one browser, as starting one is the slow part.
func TestPage(t *testing.T) {
	chromium := browser.Start(t)
	for name, test := range map[string]func(context.Context, *testing.T){
		"pointer": testPointer, "keyboard": testKeyboard, "sliders": testSliders, "decoding": testDecoding, "references": testReferences,
		"dependencies": testDependencies, "no translation": testNoTranslation, "markup in words": testMarkupInWords,
		"policy": testPolicy, "500 sentences": testManySentences, "dark scheme": testDarkScheme,
	} {
		t.Run(name, func(t *testing.T) { test(chromium, t) })
	}
}

func smallPage(chromium context.Context, t *testing.T, trees string, references ...string) *tab {
	t.Helper()
	o := Options{K: 10}
	for _, r := range references {
		o.References = cmp.Or(o.References, new(translate.References))
		o.References.Words = append(o.References.Words, strings.Fields(r))
	}
	return openPage(chromium, t, smallEngine(t, trees), "test", o)
}

func testPointer(chromium context.Context, t *testing.T) {
	p := smallPage(chromium, t, sheSawIt)
	p.want(".lit")
	p.hover(".source", "saw")
	p.want(".lit .source", "saw")
	p.want(".lit .target", "hat", "gesehen")
	p.want("#inspector .rule", `(V "saw") -> "hat" | "gesehen"`)
	p.want("#inspector .became", "saw ⇒ hat … gesehen")

	p.hover(".target", "es")
	p.want(".lit .word", "it", "es")
	p.want(".rivals li > span", `-> "es"used`, "−0.100", `-> "ihn"{…}`, "−3.000")

	p.hover(".label", "VP")
	p.want(".lit .label", "VP", "S")
	p.want(".below .target", "sie", "hat", "gesehen", "es")
	p.want(".rivals .number", "−0.400", "−0.600")
	p.hover("h1", "she saw it")
	p.want(".lit")

	p.click(".source", "she") // a click holds the light
	p.hover("h1", "she saw it")
	p.want(".lit .word", "she", "sie")
}

func testKeyboard(chromium context.Context, t *testing.T) {
	p := smallPage(chromium, t, sheSawIt+"(ROOT (S (NP it) (VP (V saw) (NP she))))\n")
	p.tabTo("[type=radio]")
	p.press(kb.ArrowDown)
	p.want("#chosen-heading", "Translation 2")
	p.want("#chosen .target", "sah", "sie", "es") // in the order of the derivation
	p.press(kb.ArrowUp)

	p.tabTo("[role=treeitem]")
	p.want(".lit .label", "ROOT")
	p.press(kb.ArrowRight, kb.ArrowRight, kb.ArrowDown)
	p.want(".lit .word", "saw", "hat", "gesehen")
	if got := evaluate[string](p, `document.activeElement.ariaLevel + " " + document.activeElement.ariaLabel`); got != "3 saw becomes hat … gesehen" {
		t.Errorf("a screen reader gets %q", got)
	}
	p.press(kb.End)
	p.want(".lit .word", "it", "es")
	p.press(kb.ArrowLeft)
	p.want(".lit .label", "VP", "S")

	p.press("nn") // the focus stays in the tree
	p.want("h1", "it saw she")
	p.want(".lit .label", "ROOT")
	p.press(kb.Escape, "p")
	p.want(".lit")
	p.want("h1", "she saw it")
	p.press("/", kb.Backspace, "es hat") // chromedp types the slash, whatever the page says
	p.want("h1", "it saw she")
	p.want("#count", "1 of 2")
}

func testSliders(chromium context.Context, t *testing.T) {
	p := smallPage(chromium, t, sheSawIt)
	before := []string{"sie hat es gesehen", "sie sah es", "sie hat ihn gesehen", "sie sah ihn"}
	p.want("#list .text", before...)
	p.want("#list .score", "−0.400", "−0.600", "−3.300", "−3.500")

	p.tabTo(`[aria-label="Weight of simple"]`)
	p.press(kb.End) // three times the median weight, which is 1
	p.want("#list .text", "sie sah es", "sie hat es gesehen", "sie sah ihn", "sie hat ihn gesehen")
	p.want("#list .score", "1.900", "−0.400", "−1.000", "−3.300")
	p.want("#list .standing")
	p.want("#features .changed .share", "3.000")
	p.want("#chosen .target", "sah", "sie", "es")
	if got := evaluate[string](p, `document.getElementById("weights").value`); !strings.Contains(got, "simple=3\n") {
		t.Errorf("the weights file is %q", got)
	}
	p.click("button", "Reset weights")
	p.want("#list .text", before...)
}

// A list of one cannot be reordered, so the second translation must come from the forest.
func testDecoding(chromium context.Context, t *testing.T) {
	p := openPage(chromium, t, smallEngine(t, sheSawIt), "test", Options{K: 1})
	p.want("#list .text", "sie hat es gesehen")
	p.tabTo(`[aria-label="Weight of tm"]`)
	p.press(kb.Home)
	p.want("#list .text, #list .moved, #list .score", "sie sah ihn", "new", "12.500")
	p.want("#origin", "decoded again from the whole forest")
	p.hover(".target", "ihn")
	p.want(".lit .word", "it", "ihn")
	p.want(".rivals .number", "9.000", "0.300")
}

func testReferences(chromium context.Context, t *testing.T) {
	p := smallPage(chromium, t, strings.Repeat(sheSawIt, 3), "sie sah ihn", "sie erblickte es", "es sah sie")
	p.want("#verdict", "one derivation, 3.100 behind the best")
	p.hover("#chosen .target", "es")
	p.want("#reference .lit .word", "it", "ihn")
	p.press("n")
	p.want("#reference mark", "erblickte")
	p.want("#reference .word")
	p.press("n")
	p.want("#verdict", "out of reach: the rules have its words, but not in this order and number")
}

func testDependencies(chromium context.Context, t *testing.T) {
	const conllu = "1\tshe\t_\tPRON\t_\t_\t2\tnsubj\t_\t_\n2\tsaw\t_\tVERB\t_\t_\t0\troot\t_\t_\n" +
		"3\tthe\t_\tDET\t_\t_\t4\tdet\t_\t_\n4\towl\t_\tNOUN\t_\t_\t2\tobj\t_\t_\n"
	p := openPage(chromium, t, smallEngine(t, conllu, "unknown"), "test", Options{})
	got := evaluate[string](p, `[...document.querySelectorAll(".relation")]
		.sort((a, b) => a.getAttribute("y") - b.getAttribute("y") || a.getAttribute("x") - b.getAttribute("x")).map(e => e.textContent).join()`)
	if got != "root,nsubj,obj,det" {
		t.Errorf("from the top down, the relations are %s", got)
	}
	p.hover(".source", "owl")
	p.want("#inspector h2 .tag", "back-off: unknown")
	p.click("label", " as the rules see it")
	p.want(".relation")
	p.want(".added", "VERBP'")
}

func testNoTranslation(chromium context.Context, t *testing.T) {
	p := smallPage(chromium, t, "(ROOT (NP it)))\n(())\n(ROOT (X owl))\n"+sheSawIt)
	if got := evaluate[string](p, `document.getElementById("problem").textContent`); !strings.Contains(got, "file:1: ") {
		t.Errorf("the bad sentence is reported as %q", got)
	}
	p.press("n")
	p.want("#problem", "No translation: the sentence is empty")
	p.want(".card")
	p.press("n")
	p.want("#problem", "No translation: the rules give no translation; decoding with --backoff gives one")
	p.want(".word", "owl")
	p.press("n")
	p.want("#problem")
	p.want("option:checked, h1", "she saw it")
	openPage(chromium, t, smallEngine(t, deepTree(3000), "unknown"), "test", Options{}).want("#problem", tooLarge)
	openPage(chromium, t, smallEngine(t, ""), "test", Options{}).want("h1", "No sentences")
}

var markupWords = []string{
	"</script>", "<!--", "<script>document.title=1</script>", "<img/src=x/onerror=document.title=1>",
	`"'`, `\N`, "&amp;", "]]>", "{{data}}", "${x}", "a\u2028b",
}

// markupTree has each of markupWords as a word and as a label.
func markupTree() string {
	text := "(ROOT"
	for _, w := range markupWords {
		text += fmt.Sprintf(" (%s %[1]s)", w)
	}
	return text + ")\n"
}

func testMarkupInWords(chromium context.Context, t *testing.T) {
	const title = "</title><b>"
	rules := writeTemp(t, `(X "x") -> "y" ; "<i>"=1`+"\n"+`("</script>" "</script>") -> "</script>" ; "<i>"=1`)
	e := openEngine(t, rules, writeTemp(t, "<i>=1\n"), writeTemp(t, markupTree()), "unknown")
	p := openPage(chromium, t, e, title, Options{References: &translate.References{Words: [][]string{{"<hr>", "</script>"}}}})
	p.want("h1, #list .text", strings.Join(markupWords, " "), strings.Join(markupWords, " "))
	p.want(".source", markupWords...)
	p.want(".target", markupWords...)
	p.want("mark, #title, .values > span:first-child", title, "<hr>", "<i> 1")
	p.hover(".target", "<!--")
	p.want(".became", "<!-- ⇒ <!--")
	if got := evaluate[string](p, `[document.title, document.scripts.length, document.querySelectorAll("img, hr, i").length].join()`); got != title+" · Coppice,2,0" {
		t.Errorf("the title, the scripts and the stray elements are %s", got)
	}
	if bytes.Count(p.file, []byte("</script")) != 2 || bytes.Contains(p.file, []byte("<!--")) {
		t.Error("a word is in the file as markup")
	}
}

// testPolicy shows that the policy is in force, and that a tab notices a breach.
func testPolicy(chromium context.Context, t *testing.T) {
	p := smallPage(chromium, t, sheSawIt)
	if bytes.Contains(p.file, []byte("://")) {
		t.Error("the page names an address")
	}
	_, err := chromedp.Run(p.ctx, chromedp.Evaluate[bool](`new Promise(done => {
		document.addEventListener("securitypolicyviolation", () => done(true));
		new Image().src = "absent.png";
	})`, chromedp.EvalAwaitPromise))
	check(t, err)
	if faults := strings.Join(p.takeFaults(), "\n"); !strings.Contains(faults, "Content Security Policy") {
		t.Errorf("loading a picture gave %q", faults)
	}
}

func testManySentences(chromium context.Context, t *testing.T) {
	one, many := smallPage(chromium, t, sheSawIt), smallPage(chromium, t, strings.Repeat(sheSawIt, 500))
	if each := (len(many.file) - len(one.file)) / 499; each > 1800 || bytes.Count(many.file, []byte("gesehen")) != bytes.Count(one.file, []byte("gesehen")) {
		t.Errorf("a sentence takes %d bytes, or rules are not shared", each)
	}
	many.do(chromedp.Navigate("about:blank"), chromedp.Navigate(many.url+"#490"))
	many.press(strings.Repeat("n", 12))
	const elements = `document.querySelectorAll(":not(option)").length`
	if got, want := evaluate[int](many, elements), evaluate[int](one, elements); got != want {
		t.Errorf("with 500 sentences the page has %d elements, want %d, as with one", got, want)
	}
	if got := evaluate[string](many, `document.querySelector("option:checked").text`); got != "499 · she saw it" {
		t.Errorf("12 sentences on from #490 is %q, want the last", got)
	}
}

func testDarkScheme(chromium context.Context, t *testing.T) {
	p := smallPage(chromium, t, sheSawIt)
	for scheme, want := range map[string]bool{"light": false, "dark": true} {
		_, err := chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
		})
		check(t, err)
		if dark := evaluate[bool](p, `getComputedStyle(document.body).backgroundColor.match(/\d+/g).every(c => c < 64)`); dark != want {
			t.Errorf("in the %s scheme, dark is %t", scheme, dark)
		}
	}
}
