package server

import (
	"context"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/cmd/coppice/internal/viewer"
	"github.com/coppice-mt/coppice/internal/base/logline"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/testing/must"
)

const corpus = `Open the file.	Ouvrez le fichier.
Close the file.	Fermez le fichier.
Open the folder.	Ouvrez le dossier.
Close the folder.	Fermez le dossier.
Open the folder.	Ouvrez le répertoire.
Close the folder.	Fermez le répertoire.
Copy the folder.	Copiez le dossier.
Copy the file.	Copiez le fichier.
Open the <b>folder</b>.	Ouvrez le <b>dossier</b>.
Close the <b>file</b>.	Fermez le <b>fichier</b>.
Open the book.	Ouvrez le livre.
Close the book.	Fermez le livre.
Open %s.	Ouvrez %s.
Close %s.	Fermez %s.`

// modelDir holds a model of raw text that was trained on the corpus.
var modelDir string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "coppice-test-")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	var english, french strings.Builder
	for line := range strings.SplitSeq(corpus, "\n") {
		source, target, _ := strings.Cut(line, "\t")
		english.WriteString(source + "\n")
		french.WriteString(target + "\n")
	}
	modelDir = filepath.Join(dir, "model")
	model, err := coppice.Train(context.Background(), modelDir, strings.NewReader(english.String()), strings.NewReader(french.String()), coppice.TrainOptions{Raw: true})
	if err != nil {
		log.Fatal(err)
	}
	_ = model.Close()
	m.Run()
}

// running is a server on a port of loopback.
type running struct {
	*testing.T
	url string
	// stop sends the stop signal, and stopped waits for the server's end.
	stop    context.CancelFunc
	stopped func() error
	log     *lockedText
}

type lockedText struct {
	sync.Mutex
	strings.Builder
}

func (l *lockedText) Write(text []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.Builder.Write(text)
}

func openPair(t testing.TB, o coppice.Options) Pair {
	t.Helper()
	o.Threads = 1
	model, err := coppice.OpenWith(modelDir, o)
	must.Succeed(t, err)
	viewed, err := translate.OpenModel(modelDir, translate.Options{Threads: 1}, nil)
	must.Succeed(t, err)
	t.Cleanup(func() { _, _ = model.Close(), viewed.Close() })
	weights, err := viewed.OwnWeights()
	must.Succeed(t, err)
	explain := func(ctx context.Context, w io.Writer, form viewer.Form) error {
		return viewer.Live(ctx, w, viewed.Weigh(weights), form)
	}
	return Pair{Source: "en", Target: "fr", Model: model, Explain: explain}
}

// start starts a server, after change has seen its options.
func start(t *testing.T, change func(*Options)) *running {
	t.Helper()
	r := &running{T: t, log: new(lockedText)}
	o := Options{Pairs: []Pair{openPair(t, coppice.Options{})}, Threads: 2, Limits: DefaultLimits, Log: logline.Logger(r.log)}
	if change != nil {
		change(&o)
	}
	s, err := New(o)
	must.Succeed(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must.Succeed(t, err)
	r.url = "http://" + listener.Addr().String()
	var ctx context.Context
	ctx, r.stop = context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() { ended <- s.Serve(ctx, listener) }()
	r.stopped = sync.OnceValue(func() error { return <-ended })
	t.Cleanup(func() {
		r.stop()
		must.Succeed(t, r.stopped())
	})
	return r
}

// send makes a GET request or, given a body, a POST. A body that starts with a brace
// is JSON, and any other is a form. Headers come as names and values in turn.
func (r *running) send(ctx context.Context, path, body string, headers ...string) (status int, answer string) {
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	request, err := http.NewRequestWithContext(ctx, method, r.url+path, strings.NewReader(body))
	if err != nil {
		return 0, err.Error()
	}
	request.Close = true
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	if strings.HasPrefix(body, "{") {
		request.Header.Set("Content-Type", "application/json")
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, err.Error()
	}
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return 0, err.Error()
	}
	return response.StatusCode, strings.TrimSpace(string(text))
}

// want checks the status of an answer, and a part of its text.
func (r *running) want(status int, part, path, body string, headers ...string) {
	r.Helper()
	if got, answer := r.send(r.Context(), path, body, headers...); got != status || !strings.Contains(answer, part) {
		r.Errorf("%.80s %.80s %v: got %d %.300s, want %d with %s", path, body, headers, got, answer, status, part)
	}
}
