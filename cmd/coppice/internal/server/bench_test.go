package server

import (
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/internal/testing/must"
)

// BenchmarkFiftyClients translates the lines of COPPICE_INPUT with the model in
// COPPICE_MODEL, both as translate does and by one request a line on loopback. The
// clients run in this process, so their work counts against the server.
func BenchmarkFiftyClients(b *testing.B) {
	const clients = 50
	dir, input := os.Getenv("COPPICE_MODEL"), os.Getenv("COPPICE_INPUT")
	if dir == "" || input == "" {
		b.Skip("set COPPICE_MODEL to a model, and COPPICE_INPUT to a file of sentences")
	}
	text, err := os.ReadFile(input)
	must.Succeed(b, err)
	lines := strings.Split(strings.TrimSuffix(string(text), "\n"), "\n")

	direct, err := coppice.Open(dir)
	must.Succeed(b, err)
	served, err := coppice.OpenWith(dir, coppice.Options{Threads: 1})
	must.Succeed(b, err)
	defer func() { _, _ = direct.Close(), served.Close() }()
	s, err := New(Options{Pairs: []Pair{{Source: "a", Target: "b", Model: served}}, Threads: parallel.Threads(0), Limits: DefaultLimits, Log: slog.Default()})
	must.Succeed(b, err)
	web := httptest.NewServer(s)
	defer web.Close()
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: clients}}

	var directTime, servedTime time.Duration
	var heaps []float64
	for b.Loop() {
		began := time.Now()
		var printed strings.Builder
		must.Succeed(b, direct.TranslateAll(b.Context(), strings.NewReader(string(text)), coppice.ListOptions{}).Print(&printed, "text"))
		directTime += time.Since(began)
		want := strings.Split(printed.String(), "\n")

		began = time.Now()
		parallel.For(clients, len(lines), func(_, i int) {
			if got, err := ask(client, web.URL, lines[i]); err != nil || strings.TrimSpace(got) != strings.TrimSpace(want[i]) {
				b.Errorf("line %d: got %q, %v; want %q", i+1, got, err, want[i])
			}
		})
		servedTime += time.Since(began)
		heaps = append(heaps, liveMegabytes())
	}
	b.ReportMetric(directTime.Seconds()/servedTime.Seconds(), "of-translate")
	b.ReportMetric(heaps[0], "first-heap-MB")
	b.ReportMetric(heaps[len(heaps)-1], "last-heap-MB")
}

func ask(client *http.Client, address, text string) (string, error) {
	response, err := client.PostForm(address+"/translate", url.Values{"q": {text}, "source": {"a"}, "target": {"b"}})
	if err != nil {
		return "", err
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return "", err
	}
	var answer libreAnswer[string, libreDetection]
	err = json.Unmarshal(body, &answer)
	return answer.Translated, err
}

func liveMegabytes() float64 {
	// The second collection empties the pools.
	runtime.GC()
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / 1e6
}
