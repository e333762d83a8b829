package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// postponeFirstCollection lets the heap grow to 16 MB, not 4, before the garbage
// collector first runs. A small job, such as new weights on a test set, then ends
// without it, where it would else spend a third of its time collecting. A user's
// own GOGC stands.
func postponeFirstCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(400)
	// The first collection finds this object unreachable. It holds a pointer so
	// that it gets memory of its own.
	runtime.AddCleanup(new(*int), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
