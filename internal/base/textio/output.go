package textio

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// longestWait is how long the output for a stream may stay in its buffer. A
// process that is stopped by force loses no result that is older.
const longestWait = 50 * time.Millisecond

// Output is a buffered file that appears whole, on Commit, or not at all. Until
// then an older file of its name is untouched. A write error sticks, and Commit
// returns it.
//
// Standard output, devices and pipes cannot be replaced, so they are written as
// the buffer fills, and in any case soon after each write.
type Output struct {
	buffer     *bufio.Writer
	name       string
	compressor io.WriteCloser // or nil
	target     target         // nil once committed or aborted

	isStream bool
	mutex    sync.Mutex  // guards a stream's buffer
	timer    *time.Timer // runs while that holds something
}

// target is where the bytes of an Output go.
type target interface {
	io.Writer
	commit() error
	abort()
}

// Create starts an output; "" and "-" are standard output. A name that ends in
// .gz, .zst or .xz is compressed; one that promises another compression is refused.
func Create(path string) (*Output, error) {
	o := &Output{name: path}
	if IsStandard(path) {
		o.name = "standard output"
	}
	c, compressed := compressionNamed(path)
	if compressed && c.writer == nil {
		return nil, o.named(fmt.Errorf("found a name that promises %s, which Coppice does not write; to compress, end it in .gz, .zst or .xz", c.name))
	}
	var err error
	if o.target, err = openTarget(path); err != nil {
		return nil, o.named(err)
	}
	var w io.Writer = namingWriter{o.target, o}
	if compressed {
		if o.compressor, err = c.writer(w); err != nil {
			o.target.abort()
			return nil, o.named(err)
		}
		w = o.compressor
	}
	o.buffer = bufio.NewWriterSize(w, blockSize)
	_, o.isStream = o.target.(stream)
	return o, nil
}

// Write adds p to the output.
func (o *Output) Write(p []byte) (int, error) {
	if o.isStream {
		defer o.lockAndFlushSoon()()
	}
	return o.buffer.Write(p)
}

// WriteString adds s to the output.
func (o *Output) WriteString(s string) (int, error) {
	if o.isStream {
		defer o.lockAndFlushSoon()()
	}
	return o.buffer.WriteString(s)
}

// WriteByte adds c to the output.
func (o *Output) WriteByte(c byte) error {
	if o.isStream {
		defer o.lockAndFlushSoon()()
	}
	return o.buffer.WriteByte(c)
}

// lockAndFlushSoon guards a stream's buffer against its timer, and starts that.
func (o *Output) lockAndFlushSoon() (unlock func()) {
	o.mutex.Lock()
	if o.timer == nil {
		o.timer = time.AfterFunc(longestWait, func() { _ = o.Flush() }) // the error sticks
	}
	return o.mutex.Unlock
}

// Flush passes on what is buffered.
func (o *Output) Flush() error {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if o.timer != nil {
		o.timer.Stop()
		o.timer = nil
	}
	return o.buffer.Flush()
}

// WriteFile creates a file with what write writes, unless write fails.
func WriteFile(path string, write func(io.Writer) error) error {
	o, err := Create(path)
	if err != nil {
		return err
	}
	defer o.Abort()
	if err := write(o); err != nil {
		return err
	}
	return o.Commit()
}

// Commit finishes the output and makes it appear.
func (o *Output) Commit() error {
	target := o.target
	if target == nil {
		return o.named(fs.ErrClosed)
	}
	o.target = nil
	err := o.Flush()
	if err == nil && o.compressor != nil {
		err = o.compressor.Close()
	}
	if err != nil {
		target.abort()
		return err
	}
	return o.named(target.commit())
}

// Abort discards the output, unless it has been committed. A stream cannot be
// taken back, so it gets what was written before the failure.
func (o *Output) Abort() {
	if o.target == nil {
		return
	}
	if o.isStream {
		_ = o.Flush() // the caller has an error to report already
	}
	o.target.abort()
	o.target = nil
}

func (o *Output) named(err error) error {
	if err == nil {
		return nil
	}
	return &Error{Name: o.name, Err: cause(err)}
}

// namingWriter puts the output's name, not that of a temporary file, in errors.
type namingWriter struct {
	io.Writer
	output *Output
}

func (w namingWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	return n, w.output.named(err)
}

func openTarget(path string) (target, error) {
	switch {
	case IsStandard(path), path == "/dev/stdout":
		return stream{os.Stdout, false}, nil
	case path == "/dev/stderr":
		return stream{os.Stderr, false}, nil
	}
	old, err := os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	// A descriptor may lead to a regular file, but one that its owner has open.
	descriptor := strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/")
	if descriptor || old != nil && !old.Mode().IsRegular() {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		return stream{file, true}, err
	}
	return newDraft(followLinks(path), old)
}

// followLinks returns the file that path leads to, which need not exist yet.
// Replacing that file keeps the links.
func followLinks(path string) string {
	for range 255 { // a loop has made os.Stat fail already
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(link) {
			dir, _ := filepath.Split(path)
			link = dir + link // not Join, whose cleaning misreads ".." after a linked directory
		}
		path = link
	}
	return path
}

// stream is a target that is written in place.
type stream struct {
	*os.File
	owned bool
}

func (s stream) commit() error {
	if !s.owned {
		return nil
	}
	return s.Close()
}

func (s stream) abort() { _ = s.commit() }
