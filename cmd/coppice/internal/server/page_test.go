package server

import (
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/coppice-mt/coppice/internal/testing/browser"
	"github.com/coppice-mt/coppice/internal/testing/must"
)

func TestThePageByKeyboardOnANarrowScreen(t *testing.T) {
	s := start(t, nil)
	tab := browser.Start(t)
	text := func(expression string) string {
		t.Helper()
		value, err := chromedp.Run(tab, chromedp.Evaluate[string](`String(`+expression+`)`))
		must.Succeed(t, err)
		return value
	}
	// A query that is made while a page is replaced may fail, so this one is repeated.
	awaitNewPage := func() {
		t.Helper()
		const isReady = `document.querySelector("body:not(#old) #form:focus-within") !== null`
		for tab.Err() == nil {
			if ready, err := chromedp.Run(tab, chromedp.Evaluate[bool](isReady)); err == nil && ready {
				return
			}
			time.Sleep(20 * time.Millisecond)
		}
		t.Fatal("no page came")
	}
	// send types into whatever has the focus, and waits for the next page.
	send := func(keys string) {
		t.Helper()
		text(`document.body.id = "old"`)
		must.Succeed(t, chromedp.Do(tab, chromedp.KeyEvent(keys+kb.Enter)))
		awaitNewPage()
	}
	want := func(expression, part string) {
		t.Helper()
		if got := text(expression); !strings.Contains(got, part) {
			t.Errorf("%s is %q, want %q", expression, got, part)
		}
	}
	const best = `document.querySelector("#list .text").textContent`
	must.Succeed(t, chromedp.Do(tab, chromedp.EmulateViewport(360, 700), chromedp.Navigate(s.url)))
	awaitNewPage()

	send("Copy the folder.")
	want(best, "Copiez le dossier.")
	want(`document.querySelector("#inspector").textContent`, `"Copiez"`)
	want(`document.documentElement.scrollWidth <= innerWidth`, "true")
	want(`document.querySelector("#list .text").offsetWidth > innerWidth / 2`, "true")

	text(`document.querySelectorAll("[type=range]").forEach(slider => { slider.value = slider.min; slider.dispatchEvent(new Event("input")) })`)
	want(`document.querySelector("#origin").textContent`, "decoded again")
	moved := text(best)
	if moved == "Copiez le dossier." {
		t.Error("the lowest weights leave the translation as it was")
	}

	send(kb.Tab + "Copiez le répertoire.")
	want(`document.querySelector("#verdict").textContent`, "derivation")
	want(best, moved)

	const markup = `<img src=x onerror="document.title='broken'"></script> unheard`
	send(" " + markup)
	want(`document.querySelector("#verdict").textContent`, "out of reach")
	want(`document.forms[0].translation.value`, markup)
	want(`document.images.length + " " + document.title`, "0 en → fr")
}
