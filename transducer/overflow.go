package transducer

import (
	"errors"
	"io"
	"os"

	"golang.org/x/sync/errgroup"

	"github.com/coppice-mt/coppice/internal/base/blob"
)

// overflow holds the beginnings of a model's arrays in temporary files, while
// the model itself holds only their ends.
type overflow struct {
	dir   string
	heads map[arrayName]*head
}

// arrayName is a file of a model, and a place among that file's arrays.
type arrayName struct {
	file  string
	index int
}

type head struct {
	file *os.File
	size int64
}

// drain moves what the arrays of m hold to the files.
func (o *overflow) drain(m *Model) error {
	for _, p := range m.parts() {
		c := codec{emptying: true}
		p.fields(&c)
		for i, a := range c.arrays {
			if err := o.append(arrayName{p.file, i}, a); err != nil {
				return err
			}
		}
	}
	return nil
}

func (o *overflow) append(name arrayName, data []byte) error {
	if len(data) == 0 {
		return nil
	}
	if o.heads[name] == nil {
		file, err := os.CreateTemp(o.dir, ".array-*")
		if err != nil {
			return err
		}
		if o.heads == nil {
			o.heads = map[arrayName]*head{}
		}
		o.heads[name] = &head{file: file}
	}
	h := o.heads[name]
	h.size += int64(len(data))
	_, err := h.file.Write(data)
	return err
}

// streams returns the whole arrays of a part.
func (o *overflow) streams(p part) []blob.Stream {
	streams := blob.Streams(arraysOf(p.fields))
	for i := range streams {
		if h := o.heads[arrayName{p.file, i}]; h != nil {
			streams[i].Head = io.NewSectionReader(h.file, 0, h.size)
		}
	}
	return streams
}

// save sets the digests of m, and writes its files.
func (o *overflow) save(m *Model) (err error) {
	parts := m.parts()
	source, weight, target := parts[0], parts[1], parts[2]
	var files errgroup.Group
	write := func(p part) { files.Go(func() error { return p.write(o.dir, o.streams(p)) }) }
	defer func() { err = errors.Join(err, files.Wait()) }()
	if m.source.fingerprint, err = digestStreams(o.streams(source)); err != nil {
		return err
	}
	write(source)
	m.target.source = m.source.fingerprint
	if m.target.digest, err = digestStreams(o.streams(target)); err != nil {
		return err
	}
	m.weight.target = m.target.digest
	write(target)
	write(weight)
	return nil
}

func (o *overflow) close() (err error) {
	for _, h := range o.heads {
		err = errors.Join(err, discard(h.file))
	}
	return err
}
