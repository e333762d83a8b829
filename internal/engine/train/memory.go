package train

import (
	"fmt"
	"math"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"strings"
	"time"

	"github.com/coppice-mt/coppice/internal/base/lazy"
)

var memorySize = lazy.Compile(`^([0-9.]+) ?([KMGT])(I?B)?$`)

// ParseMemory returns the bytes of a size such as 512M or 2GiB. Units are powers
// of 1024 however they are spelt.
func ParseMemory(size string) (int64, error) {
	if parts := memorySize.FindStringSubmatch(strings.ToUpper(size)); parts != nil {
		number, err := strconv.ParseFloat(parts[1], 64)
		bytes := math.Ldexp(number, 10*(1+strings.Index("KMGT", parts[2])))
		if err == nil && bytes >= 1<<20 && bytes < 1<<60 {
			return int64(bytes), nil
		}
	}
	return 0, fmt.Errorf("found --memory %q, want a size of at least 1M with its unit, such as 512M or 2G", size)
}

// limitMemory makes the collector keep within the bound, until undo is called.
func (o *Options) limitMemory() (undo func()) {
	if o.Memory <= 0 {
		return func() {}
	}
	// The rest is for what the collector does not count, and for its lag.
	before := debug.SetMemoryLimit(o.Memory / 4 * 3)
	return func() { debug.SetMemoryLimit(before) }
}

// watchMemory runs a stage, and warns if it held more than the bound: not all can
// spill to disk. Then it gives the stage's memory back for the next.
func (o *Options) watchMemory(name string, stage func() error) error {
	if o.Memory <= 0 {
		return stage()
	}
	defer debug.FreeOSMemory()
	done := make(chan error)
	go func() { done <- stage() }()
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	peak := uint64(0)
	for tick := time.Tick(50 * time.Millisecond); ; {
		var err error
		select {
		case <-tick:
			metrics.Read(live)
			peak = max(peak, live[0].Value.Uint64())
			continue
		case err = <-done:
		}
		if peak > uint64(o.Memory) {
			o.Warn(fmt.Sprintf("stage %s held %d MiB, more than --memory: its tables cannot spill to disk", name, peak>>20))
		}
		return err
	}
}
