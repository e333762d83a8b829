package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

// seldom is by how many percent the heap may grow between collections that are rare.
const seldom = 400

// laterPercent is that growth after the first collection.
var laterPercent atomic.Int64

// postponeFirstCollection lets the heap grow to 16 MB, not 4, before the garbage
// collector first runs. A small job, such as new weights on a test set, then ends
// without it, where it would else spend a third of its time collecting. A user's
// own GOGC stands.
func postponeFirstCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	laterPercent.Store(int64(debug.SetGCPercent(seldom)))
	// The first collection finds this object unreachable. It holds a pointer so
	// that it gets memory of its own.
	runtime.AddCleanup(new(*int), func(struct{}) { debug.SetGCPercent(int(laterPercent.Load())) }, struct{}{})
}

// collectSeldom keeps the first collection's pace to the end. It suits a job that
// holds little and discards much.
func collectSeldom() {
	if os.Getenv("GOGC") == "" {
		laterPercent.Store(seldom)
		debug.SetGCPercent(seldom)
	}
}
