//go:build !amd64 || purego

package band

const accelerated = false

// These are never called.
var productAVX2, mixAVX2, convolveAVX2, correlateAVX2 = plainProduct, plainMix, plainConvolve, plainCorrelate
