package blob

import (
	"io"
	"os"
	"runtime"

	"github.com/edsrzf/mmap-go"
)

// load brings the content of a file into memory. The mapping is nil if the content
// was read instead.
//
// A mapping outlives Close for a while. Windows lets nobody replace a file that is
// mapped, which training and compiling must do, so there the file is read.
func load(in *os.File, size int64) (content []byte, mapping mmap.MMap, err error) {
	if runtime.GOOS == "windows" {
		content = make([]byte, size)
		_, err = io.ReadFull(in, content)
		return content, nil, err
	}
	mapping, err = mmap.Map(in, mmap.RDONLY, 0)
	return mapping, mapping, err
}

// Close gives the file's memory back to the system.
//
// Reading an array that has been unmapped would end the process, and a result that
// a program has kept may still do so. So the addresses stay valid for as long as
// anything refers to the file, and only their pages go at once.
func (f *File) Close() error {
	f.closing.Do(func() {
		if f.mapping == nil {
			return
		}
		dropPages(f.mapping)
		runtime.AddCleanup(f, func(mapping mmap.MMap) { _ = mapping.Unmap() }, f.mapping)
	})
	return nil
}
