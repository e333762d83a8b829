//go:build !unix

package slurm

import "time"

// CPUTime returns 0, as Slurm does not run on this system.
func CPUTime() time.Duration { return 0 }
