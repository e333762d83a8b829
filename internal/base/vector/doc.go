// Package vector does dense float32 arithmetic with vector instructions.
//
// Every function gives the same bits on every processor. Rounding depends on the
// order of operations, so the plain Go code in plain.go fixes that order, and the
// assembly follows it: a product of matrices adds its terms one by one with fused
// multiply-adds, and a sum over a slice keeps eight running sums.
//
// There is assembly for amd64 with AVX2 and FMA, and products of matrices use
// AVX-512 where it is present. The build tag purego turns all of it off. The
// assembly takes slices in whole blocks of 8 numbers, and matrices in blocks of
// [Block] columns. What is left over goes to the plain code, which is far slower.
//
// Slices that are passed together must be equally long.
package vector
