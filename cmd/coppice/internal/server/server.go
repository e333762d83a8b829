// Package server answers translation requests over HTTP. It speaks the protocols
// of LibreTranslate and of Apertium's APy, which translators' editors know, and it
// serves the viewer as a live page.
//
// A request passes three gates before any model sees it. The guard turns away
// other sites' pages and wrong keys. The queue turns away what would have to wait
// too long. The limits turn away what is too large.
package server

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"time"

	"golang.org/x/net/netutil"

	"github.com/coppice-mt/coppice/internal/base/fault"
)

// Limits bound the work and the memory that clients can ask for.
type Limits struct {
	// Bytes is the most that the body or the address of a request may have.
	Bytes int64
	// Characters and Texts are the most that one request may have translated.
	Characters, Texts int
	// Alternatives is the most other translations that a text may ask for.
	Alternatives int
	// Waiting is the most requests that may wait for a thread.
	Waiting int
	// Time is how long a request may take, its waiting included.
	Time time.Duration
}

// DefaultLimits suit editors, which send a paragraph or a few dozen messages at once.
var DefaultLimits = Limits{Bytes: 1 << 20, Characters: 50_000, Texts: 1000, Alternatives: 20, Waiting: 256, Time: 30 * time.Second}

const (
	maxConnections = 1024
	// transferTime is how long a client may take to send a request or take an answer.
	transferTime = 15 * time.Second
	idleTime     = time.Minute
)

// Options say what to serve, and to whom.
type Options struct {
	Pairs []Pair
	// Key, if set, must come with every request for a translation. Without one, only
	// requests that are addressed to this machine's loopback are answered.
	Key string
	// Threads is the number of requests that are worked on at a time.
	Threads int
	Limits  Limits
	// Log takes a line for each request that failed through a fault of ours. It never
	// gets a user's text.
	Log *slog.Logger
}

// Server is an [http.Handler].
type Server struct {
	options Options
	queue   *queue
	routes  *http.ServeMux
}

// New returns a server. Two pairs must not have the same languages.
func New(o Options) (*Server, error) {
	if err := checkPairs(o.Pairs); err != nil {
		return nil, err
	}
	s := &Server{options: o, queue: newQueue(o.Threads, o.Limits.Waiting), routes: http.NewServeMux()}
	for _, method := range []string{http.MethodGet, http.MethodPost} {
		s.route(method+" /languages", s.libreLanguages)
		s.route(method+" /listPairs", s.apertiumPairs)
		s.route(method+" /list", s.apertiumPairs)
		s.route(method+" /translate", s.queued(s.translate))
	}
	s.route("GET /frontend/settings", s.libreSettings)
	s.route("GET /health", health)
	s.route("GET /{$}", s.emptyPage)
	s.route("POST /{$}", s.queued(s.answerPage))
	return s, nil
}

// Serve answers the requests of a listener until the context ends. It then takes no
// new ones, and returns once those under way are answered.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	limits := s.options.Limits
	web := &http.Server{
		Handler:        s,
		MaxHeaderBytes: int(limits.Bytes),
		ReadTimeout:    transferTime,
		WriteTimeout:   2*transferTime + limits.Time,
		IdleTimeout:    idleTime,
		ErrorLog:       slog.NewLogLogger(s.options.Log.Handler(), slog.LevelWarn),
	}
	stopped := make(chan error, 1)
	defer context.AfterFunc(ctx, func() { stopped <- web.Shutdown(context.WithoutCancel(ctx)) })()
	if err := web.Serve(netutil.LimitListener(listener, maxConnections)); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return <-stopped
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	setProtectiveHeaders(w.Header())
	if err := s.checkOrigin(r); err != nil {
		s.refuse(w, r, err)
		return
	}
	r.Body = http.MaxBytesReader(w, r.Body, s.options.Limits.Bytes)
	s.routes.ServeHTTP(w, r)
}

// handler answers a request, unless it returns an error.
type handler func(http.ResponseWriter, *http.Request) error

func (s *Server) route(pattern string, answer handler) {
	s.routes.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		if err := fault.Catch(func() error { return answer(w, r) }); err != nil {
			s.refuse(w, r, err)
		}
	})
}

// queued gives a request its place in the queue and its time limit. The place is
// taken before the body is read, which bounds the memory of all bodies.
func (s *Server) queued(answer handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		limits := s.options.Limits
		if r.ContentLength > limits.Bytes {
			return tooManyBytes(limits.Bytes)
		}
		leave, err := s.queue.enter()
		if err != nil {
			return err
		}
		defer leave()
		tooLong := refusef(http.StatusServiceUnavailable, "the request took longer than the limit of %v: send less text at a time", limits.Time)
		ctx, cancel := context.WithTimeoutCause(r.Context(), limits.Time, tooLong)
		defer cancel()
		return answer(w, r.WithContext(ctx))
	}
}

// translate serves both protocols, which share this path. Only APy has a langpair.
func (s *Server) translate(w http.ResponseWriter, r *http.Request) error {
	p, err := readParameters(r, s.options.Limits)
	if err != nil {
		return err
	}
	if p.LanguagePair != "" {
		return s.apertiumTranslate(w, r, p)
	}
	return s.libreTranslate(w, r, p)
}

func health(w http.ResponseWriter, _ *http.Request) error {
	return writeJSON(w, http.StatusOK, map[string]string{"status": "ok"})
}
