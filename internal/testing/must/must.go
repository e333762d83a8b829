// Package must ends a test on an error that the test is not about.
package must

import "testing"

// Succeed fails the test if err is not nil.
func Succeed(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// Get returns the value of a call that cannot fail on a test's own data, and
// panics if it does.
func Get[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
