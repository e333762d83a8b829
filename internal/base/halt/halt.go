// Package halt lets a process end in the middle of its work, and leave nothing
// broken or temporary behind. It serves Ctrl-C where the work has no check for
// it, as within the search of one sentence.
package halt

import (
	"os"
	"slices"
	"sync"
)

var (
	mutex     sync.Mutex
	undelayed = sync.NewCond(&mutex)
	delays    int
	temporary []*string // the oldest first
)

// Temporary notes a file or directory for [Now] to remove. The function that it
// returns removes it earlier, once. Failing to remove it costs only room.
func Temporary(path string) (remove func()) {
	mutex.Lock()
	defer mutex.Unlock()
	temporary = append(temporary, &path)
	return sync.OnceFunc(func() {
		mutex.Lock()
		defer mutex.Unlock()
		temporary = slices.DeleteFunc(temporary, func(p *string) bool { return p == &path })
		_ = os.RemoveAll(path)
	})
}

// Delay makes [Now] wait until done is called.
func Delay() (done func()) {
	mutex.Lock()
	defer mutex.Unlock()
	delays++
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		delays--
		undelayed.Broadcast()
	}
}

// Now waits out all delays, removes what is temporary, and calls exit. From the
// removal until exit returns, the other functions of this package block.
func Now(exit func()) {
	mutex.Lock()
	defer mutex.Unlock()
	for delays > 0 {
		undelayed.Wait()
	}
	for _, path := range slices.Backward(temporary) { // a lock goes after what it guards
		_ = os.RemoveAll(*path)
	}
	exit()
}
