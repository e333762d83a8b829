//go:build !purego

package band

import "golang.org/x/sys/cpu"

var accelerated = cpu.X86.HasAVX2

//go:noescape
func productAVX2(out, a, b []float32) float32

//go:noescape
func mixAVX2(out, a, b []float32, x, y float32)

//go:noescape
func convolveAVX2(out, padded []float32, weights *[Width]float32, base float32)

//go:noescape
func correlateAVX2(sums *Sums, a, padded []float32)
