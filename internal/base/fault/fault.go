// Package fault turns a panic into an error that says whose fault it is.
//
// Bad input is refused by the readers, with an ordinary error. A panic is
// therefore a bug in Coppice, and is reported as one. The exception is a read
// from a mapped file that another program has cut short in the meantime.
package fault

import (
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
)

// ErrInternal is wrapped by the error of every panic that is a bug.
var ErrInternal = errors.New("internal error")

var errFileChanged = errors.New("a file of the model was cut short while it was in use: run the command again")

// Catch returns the error of work, or an error that describes its panic.
func Catch(work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		cause := recover()
		if cause == nil {
			return
		}
		// Only the panic of a bad memory access carries an address.
		if _, hasAddress := cause.(interface{ Addr() uintptr }); hasAddress {
			err = errFileChanged
			return
		}
		firstLine, _, _ := strings.Cut(fmt.Sprint(cause), "\n")
		err = fmt.Errorf("%w: %s; this is a bug in Coppice, so please report it with the command that met it", ErrInternal, firstLine)
	}()
	return work()
}
