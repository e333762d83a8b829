//go:build unix

package blob

import "golang.org/x/sys/unix"

// dropPages frees the memory of a mapping. A later read fetches it from the file again.
func dropPages(mapping []byte) {
	_ = unix.Madvise(mapping, unix.MADV_DONTNEED) // It is only advice.
}
