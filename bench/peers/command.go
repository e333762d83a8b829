//go:build unix

package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"slices"
	"syscall"
	"time"
)

// command is a process, with files for its standard input and output.
type command struct {
	args    []string
	in, out string
	// fresh names a directory that is removed before the clock starts.
	fresh string
}

func (c command) from(in string) command { c.in = in; return c }
func (c command) to(out string) command  { c.out = out; return c }

// cost is what one or more processes took.
type cost struct {
	seconds   float64 // by the clock
	megabytes float64 // the highest peak of resident memory, mapped files included
}

func (c command) run() (cost, error) {
	var messages bytes.Buffer
	process := exec.Command(c.args[0], c.args[1:]...)
	process.Stderr = &messages
	in, err := os.Open(cmp.Or(c.in, os.DevNull))
	if err != nil {
		return cost{}, err
	}
	defer func() { _ = in.Close() }()
	out, err := os.Create(cmp.Or(c.out, os.DevNull))
	if err != nil {
		return cost{}, err
	}
	defer func() { _ = out.Close() }() // only the process wrote to it
	process.Stdin, process.Stdout = in, out
	if err := os.RemoveAll(c.fresh); err != nil { // which ignores ""
		return cost{}, err
	}
	forgetOwnPeak()
	start := time.Now()
	if err := process.Run(); err != nil {
		return cost{}, fmt.Errorf("%q: %w\n%s", c.args, err, messages.Bytes()[max(messages.Len()-2000, 0):])
	}
	peak := float64(process.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS != "darwin" { // which counts bytes, not kilobytes
		peak *= 1024
	}
	return cost{time.Since(start).Seconds(), peak / 1e6}, nil
}

// forgetOwnPeak lowers this process's peak memory to what it needs now. Linux starts
// a child's peak at its parent's, which would hide any smaller figure.
func forgetOwnPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // other systems have no such file
}

// once runs commands one after another. After an error nothing runs any more.
func (c *corpus) once(commands ...command) (total cost) {
	for _, command := range commands {
		if c.err == nil {
			var one cost
			one, c.err = command.run()
			total = cost{total.seconds + one.seconds, max(total.megabytes, one.megabytes)}
		}
	}
	return total
}

// repeatFor is the time after which a measurement is not repeated.
const repeatFor = 30.0

// median is once, repeated.
func (c *corpus) median(commands ...command) cost { return c.medians(commands)[0] }

// medians measures several jobs in turns, so that a change in the machine's speed
// falls on all of them.
func (c *corpus) medians(jobs ...[]command) []cost {
	all, spent := make([][]cost, len(jobs)), make([]float64, len(jobs))
	for range max(c.runs, 1) {
		for i, job := range jobs {
			if spent[i] < repeatFor {
				took := c.once(job...)
				all[i], spent[i] = append(all[i], took), spent[i]+took.seconds
			}
		}
	}
	middle := make([]cost, len(jobs))
	for i, costs := range all {
		slices.SortFunc(costs, func(a, b cost) int { return cmp.Compare(a.seconds, b.seconds) })
		middle[i] = costs[len(costs)/2]
	}
	return middle
}
