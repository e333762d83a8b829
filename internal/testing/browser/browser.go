// Package browser starts Chromium for the tests of pages.
package browser

import (
	"context"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

// Start starts headless Chromium, or skips the test if there is none.
func Start(t *testing.T) context.Context {
	t.Helper()
	path := os.Getenv("COPPICE_CHROMIUM")
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if found, err := exec.LookPath(name); path == "" && err == nil {
			path = found
		}
	}
	if path == "" {
		t.Skip("the page is not tested: found no chromium on PATH, and COPPICE_CHROMIUM names none")
	}
	// The flags keep the browser itself off the network. It refuses its sandbox to root.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.WindowSize(1440, 1000),
		chromedp.StartTimeout(2*time.Minute), chromedp.DisableGPU, chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	limited, stop := context.WithTimeout(context.WithoutCancel(t.Context()), 5*time.Minute)
	allocator, release := chromedp.NewExecAllocator(limited, options...)
	browser, quit := chromedp.NewContext(allocator)
	t.Cleanup(func() { quit(); release(); stop() })
	must.Succeed(t, chromedp.Do(browser))
	return browser
}
