package viewer

import (
	"bytes"
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// tab is an open page. At the end of a test it must have made no request but
// that for itself, and have raised no error, which a breach of its policy is too.
type tab struct {
	*testing.T
	ctx  context.Context
	url  string
	file []byte

	mutex  sync.Mutex
	faults []string
}

func openPage(chromium context.Context, t *testing.T, e *translate.Engine, title string, o Options) *tab {
	t.Helper()
	var page bytes.Buffer
	check(t, exceptBadSentences(HTML(t.Context(), &page, e, title, o)))
	path := filepath.Join(t.TempDir(), "page.html")
	check(t, os.WriteFile(path, page.Bytes(), 0o600))
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}

	ctx, closeTab := chromedp.NewContext(chromium)
	p := &tab{T: t, ctx: ctx, url: address.String(), file: page.Bytes()}
	t.Cleanup(func() {
		defer closeTab()
		if faults := p.takeFaults(); len(faults) > 0 {
			t.Errorf("the page misbehaved: %q", faults)
		}
	})
	check(t, chromedp.Listen(ctx, p.watch))
	p.do(chromedp.Navigate(p.url))
	return p
}

func (p *tab) watch(event any) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	switch event := event.(type) {
	case *network.EventRequestWillBeSent:
		if event.Request.URL != p.url {
			p.faults = append(p.faults, "request for "+event.Request.URL)
		}
	case *runtime.EventExceptionThrown:
		p.faults = append(p.faults, "exception: "+event.ExceptionDetails.Exception.Description)
	case *log.EventEntryAdded:
		if event.Entry.Level == "error" {
			p.faults = append(p.faults, event.Entry.Text)
		}
	}
}

func (p *tab) takeFaults() (faults []string) {
	evaluate[int](p, "0") // earlier events arrive before its answer
	p.mutex.Lock()
	defer p.mutex.Unlock()
	faults, p.faults = p.faults, nil
	return faults
}

func (p *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	check(p.T, chromedp.Do(p.ctx, actions...))
}

func evaluate[T any](p *tab, expression string) T {
	p.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](expression))
	check(p.T, err)
	return value
}

// want checks the text of all the visible elements that a selector finds.
func (p *tab) want(selector string, want ...string) {
	p.Helper()
	got := evaluate[[]string](p, fmt.Sprintf(`[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => e.textContent.trim())`, selector))
	if !slices.Equal(got, want) {
		p.Errorf("%s: got %q, want %q", selector, got, want)
	}
}

// centre returns the middle of the element that has the given text.
func (p *tab) centre(selector, text string) (x, y float64) {
	p.Helper()
	at := evaluate[[2]float64](p, fmt.Sprintf(`{
		const element = [...document.querySelectorAll(%q)].find(e => e.textContent === %q);
		element.scrollIntoView({block: "nearest"});
		const box = element.getBoundingClientRect();
		[box.x + box.width / 2, box.y + box.height / 2]
	}`, selector, text))
	return at[0], at[1]
}

func (p *tab) hover(selector, text string) {
	p.Helper()
	x, y := p.centre(selector, text)
	p.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y))
}

func (p *tab) click(selector, text string) {
	p.Helper()
	p.do(chromedp.MouseClickXY(p.centre(selector, text)))
}

func (p *tab) press(keys ...string) {
	p.Helper()
	p.do(chromedp.KeyEvent(strings.Join(keys, "")))
}

// tabTo presses Tab until the focus is on an element that a selector matches.
func (p *tab) tabTo(selector string) {
	p.Helper()
	for range 30 {
		if p.press("\t"); evaluate[bool](p, fmt.Sprintf("document.activeElement.matches(%q)", selector)) {
			return
		}
	}
	p.Fatalf("the Tab key does not reach %s", selector)
}
