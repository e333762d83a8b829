package server

import (
	"context"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
)

const plainRequest = "q=Copy+the+book.&source=en&target=fr"

func TestOtherSitesAreTurnedAway(t *testing.T) {
	s := start(t, nil)
	const apertium = "/translate?langpair=en|fr&q=a"
	s.want(403, "other sites", "/translate", plainRequest, "Origin", "https://other.example")
	s.want(403, "other sites", "/", "sentence=a", "Origin", "http://127.0.0.1:1")
	s.want(403, "other sites", apertium, "", "Sec-Fetch-Site", "cross-site")
	s.want(403, "other sites", "/languages", "", "Sec-Fetch-Site", "same-site")
	s.want(403, "only at localhost", apertium, "", "Host", "other.example:5000", "Sec-Fetch-Site", "same-origin")
	s.want(200, "Copiez", "/translate", plainRequest, "Origin", s.url)
	s.want(200, "Copiez", "/translate", plainRequest, "Host", "localhost:5000")
	s.want(200, "<form", "/", "", "Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "navigate")
}

func TestAKeyIsNeededForEveryTranslation(t *testing.T) {
	s := start(t, func(o *Options) { o.Key = "sesame" })
	for _, body := range []string{plainRequest, plainRequest + "&api_key=sesam", "q=a&langpair=en|fr&key=wrong"} {
		s.want(403, "Invalid API key", "/translate", body)
	}
	s.want(403, "Invalid API key", "/", "sentence=Copy+the+book.")
	s.want(200, "Copiez", "/", "sentence=Copy+the+book.&key=sesame")
	s.want(200, "Copiez", "/translate", plainRequest+"&api_key=sesame", "Host", "mt.example")
	s.want(200, "Copiez", "/translate", plainRequest, "Authorization", "Bearer sesame")
	s.want(200, "Copiez", "/translate", "q=Copy+the+book.&langpair=en|fr&key=sesame")
}

func TestLargeRequestsAreRefused(t *testing.T) {
	s := start(t, func(o *Options) { o.Limits.Bytes, o.Limits.Characters, o.Limits.Texts = 2000, 10, 2 })
	s.want(413, "more than 2000 bytes", "/translate", "q="+strings.Repeat("a", 2000))
	s.want(400, "found 14 characters, want at most 10", "/translate", plainRequest)
	s.want(400, "found 3 texts, want at most 2", "/translate", `{"q":["a","b","c"]}`)
	s.want(400, "want at most 1000", "/", "sentence="+strings.Repeat("a", 1001))
}

// pairWith returns the pair of the tests with one more feature.
func pairWith(t *testing.T, f rerank.Feature) Pair {
	pair := openPair(t, coppice.Options{Features: []rerank.Feature{f}})
	pair.Model = pair.Model.WithWeights(pair.Model.Weights().With(f.Names()[0], 1))
	return pair
}

// brake is a feature that holds each translation until it is released, and notes
// the sentences that reach it.
type brake struct {
	reached, released chan struct{}
	once              sync.Once
	sentences         sync.Map
}

func newBrake() *brake { return &brake{reached: make(chan struct{}), released: make(chan struct{})} }

func (*brake) Names() []string { return []string{"brake"} }

func (b *brake) Evaluate(t *transducer.Translation, _ []float64) {
	b.sentences.Store(t.Chart.Forest(), true)
	b.once.Do(func() { close(b.reached) })
	<-b.released
}

func (b *brake) count() (sentences int) {
	for range b.sentences.Range {
		sentences++
	}
	return sentences
}

// startBraked starts a server with one thread and no room to wait.
func startBraked(t *testing.T) (*running, *brake) {
	b := newBrake()
	return start(t, func(o *Options) {
		o.Pairs, o.Threads, o.Limits.Waiting, o.Limits.Time = []Pair{pairWith(t, b)}, 1, 0, time.Hour
	}), b
}

func TestAFullQueueRefusesAndAStopLetsWorkFinish(t *testing.T) {
	s, b := startBraked(t)
	var first sync.WaitGroup
	first.Go(func() { s.want(200, "Copiez le livre.", "/translate", plainRequest) })
	<-b.reached
	s.want(429, "try again", "/translate", plainRequest)
	s.stop()
	close(b.released)
	first.Wait()
	must.Succeed(t, s.stopped())
}

var manyTexts = `{"source":"en","target":"fr","q":[` + strings.Repeat(`"Copy the book.",`, 999) + `""]}`

func TestACancelledRequestStopsItsWork(t *testing.T) {
	b := newBrake()
	pair := pairWith(t, b)
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		<-b.reached
		cancel()
		close(b.released)
	}()
	s := &Server{queue: newQueue(1, 0)}
	_, err := s.run(ctx, job{pair: &pair, texts: []string{"Copy the book.", "Copy the book.", "Copy the book."}})
	if err == nil || b.count() != 1 {
		t.Errorf("got %v after %d sentences, want an end after the first", err, b.count())
	}
}

func TestARequestHasATimeLimit(t *testing.T) {
	s := start(t, func(o *Options) { o.Limits.Time = time.Nanosecond })
	s.want(503, "longer than the limit", "/translate", manyTexts)
}

// leak is a feature that fails with the user's text in its message.
type leak struct{}

func (leak) Names() []string { return []string{"leak"} }

func (leak) Evaluate(t *transducer.Translation, _ []float64) { panic(t.String()) }

func TestTheLogHasNoUserText(t *testing.T) {
	s := start(t, func(o *Options) { o.Pairs[0] = pairWith(t, leak{}) })
	s.want(500, "internal error", "/translate?langpair=en|fr&q=confidential", "")
	s.log.Lock()
	defer s.log.Unlock()
	if log := s.log.String(); !strings.Contains(log, "/translate") || strings.Contains(log, "confidential") {
		t.Errorf("the log is %q, want the failure without the text", log)
	}
}
