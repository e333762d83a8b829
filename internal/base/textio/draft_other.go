//go:build !linux

package textio

import (
	"errors"
	"os"
)

// Only Linux has files that get their name after they are written.

func createAnonymous(string) *os.File { return nil }

func giveName(*os.File, string) error { return errors.ErrUnsupported }
