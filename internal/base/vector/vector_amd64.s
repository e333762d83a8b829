//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Each routine runs the index AX up to CX, a positive multiple of 8. The plain
// loops in vector.go say what they compute.
#define REPEAT(label) \
	ADDQ $8, AX; \
	CMPQ AX, CX; \
	JLT  label

// func addScaledAVX2(y, x *float32, n int, a float32)
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-28
	MOVQ         y+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS a+24(FP), Y1
	XORQ         AX, AX

loop:
	VMOVUPS     (DI)(AX*4), Y0
	VFMADD231PS (SI)(AX*4), Y1, Y0
	VMOVUPS     Y0, (DI)(AX*4)
	REPEAT(loop)
	VZEROUPPER
	RET

// func addProductAVX2(z, x, y *float32, n int)
TEXT ·addProductAVX2(SB), NOSPLIT, $0-32
	MOVQ z+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ y+16(FP), DX
	MOVQ n+24(FP), CX
	XORQ AX, AX

loop:
	VMOVUPS     (DI)(AX*4), Y0
	VMOVUPS     (SI)(AX*4), Y1
	VFMADD231PS (DX)(AX*4), Y1, Y0
	VMOVUPS     Y0, (DI)(AX*4)
	REPEAT(loop)
	VZEROUPPER
	RET

// func affineAVX2(x *float32, n int, a, b float32)
TEXT ·affineAVX2(SB), NOSPLIT, $0-24
	MOVQ         x+0(FP), DI
	MOVQ         n+8(FP), CX
	VBROADCASTSS a+16(FP), Y1
	VBROADCASTSS b+20(FP), Y2
	XORQ         AX, AX

loop:
	VMOVUPS     (DI)(AX*4), Y0
	VFMADD213PS Y2, Y1, Y0
	VMOVUPS     Y0, (DI)(AX*4)
	REPEAT(loop)
	VZEROUPPER
	RET

// func dotAVX2(sums *[8]float32, x, y *float32, n int)
TEXT ·dotAVX2(SB), NOSPLIT, $0-32
	MOVQ   sums+0(FP), DI
	MOVQ   x+8(FP), SI
	MOVQ   y+16(FP), DX
	MOVQ   n+24(FP), CX
	VXORPS Y0, Y0, Y0
	XORQ   AX, AX

loop:
	VMOVUPS     (SI)(AX*4), Y1
	VFMADD231PS (DX)(AX*4), Y1, Y0
	REPEAT(loop)
	VMOVUPS     Y0, (DI)
	VZEROUPPER
	RET

// func sumAVX2(sums *[8]float32, x *float32, n int)
TEXT ·sumAVX2(SB), NOSPLIT, $0-24
	MOVQ   sums+0(FP), DI
	MOVQ   x+8(FP), SI
	MOVQ   n+16(FP), CX
	VXORPS Y0, Y0, Y0
	XORQ   AX, AX

loop:
	VADDPS  (SI)(AX*4), Y0, Y0
	REPEAT(loop)
	VMOVUPS Y0, (DI)
	VZEROUPPER
	RET

// func maxAVX2(highest *[8]float32, x *float32, n int)
TEXT ·maxAVX2(SB), NOSPLIT, $0-24
	MOVQ    highest+0(FP), DI
	MOVQ    x+8(FP), SI
	MOVQ    n+16(FP), CX
	VMOVUPS (DI), Y0
	XORQ    AX, AX

loop:
	VMAXPS  (SI)(AX*4), Y0, Y0
	REPEAT(loop)
	VMOVUPS Y0, (DI)
	VZEROUPPER
	RET

// The fields of expConstants go to Y4 and up. The last two are both 1, and share Y14.
#define LOAD_EXP_CONSTANTS \
	LEAQ         ·expConstants(SB), DX; \
	VBROADCASTSS 0(DX), Y4; \
	VBROADCASTSS 4(DX), Y5; \
	VBROADCASTSS 8(DX), Y6; \
	VBROADCASTSS 12(DX), Y7; \
	VBROADCASTSS 16(DX), Y8; \
	VBROADCASTSS 20(DX), Y9; \
	VBROADCASTSS 24(DX), Y10; \
	VBROADCASTSS 28(DX), Y11; \
	VBROADCASTSS 32(DX), Y12; \
	VBROADCASTSS 36(DX), Y13; \
	VBROADCASTSS 40(DX), Y14

// EXP replaces Y0 by its exponential, as exp in plain.go does.
#define EXP \
	VMAXPS      Y4, Y0, Y0; \
	VMINPS      Y5, Y0, Y0; \
	VMOVAPS     Y7, Y1; \
	VFMADD231PS Y6, Y0, Y1; \
	VSUBPS      Y7, Y1, Y2; \
	VFMADD231PS Y8, Y2, Y0; \
	VMOVAPS     Y9, Y2; \
	VFMADD213PS Y10, Y0, Y2; \
	VFMADD213PS Y11, Y0, Y2; \
	VFMADD213PS Y12, Y0, Y2; \
	VFMADD213PS Y13, Y0, Y2; \
	VFMADD213PS Y14, Y0, Y2; \
	VFMADD213PS Y14, Y0, Y2; \
	VPSLLD      $23, Y1, Y1; \
	VPADDD      Y1, Y2, Y0

// func expAVX2(x *float32, n int)
TEXT ·expAVX2(SB), NOSPLIT, $0-16
	MOVQ x+0(FP), DI
	MOVQ n+8(FP), CX
	LOAD_EXP_CONSTANTS
	XORQ AX, AX

loop:
	VMOVUPS (DI)(AX*4), Y0
	EXP
	VMOVUPS Y0, (DI)(AX*4)
	REPEAT(loop)
	VZEROUPPER
	RET

// func logisticAVX2(x *float32, n int)
TEXT ·logisticAVX2(SB), NOSPLIT, $0-16
	MOVQ   x+0(FP), DI
	MOVQ   n+8(FP), CX
	LOAD_EXP_CONSTANTS
	VXORPS Y3, Y3, Y3
	XORQ   AX, AX

loop:
	VSUBPS  (DI)(AX*4), Y3, Y0
	EXP
	VADDPS  Y14, Y0, Y0
	VDIVPS  Y0, Y14, Y0
	VMOVUPS Y0, (DI)(AX*4)
	REPEAT(loop)
	VZEROUPPER
	RET

// func adamAVX2(weights, gradients, means, squares *float32, n int, r *AdamRates)
TEXT ·adamAVX2(SB), NOSPLIT, $0-48
	MOVQ         weights+0(FP), DI
	MOVQ         gradients+8(FP), SI
	MOVQ         means+16(FP), R8
	MOVQ         squares+24(FP), R9
	MOVQ         n+32(FP), CX
	MOVQ         r+40(FP), DX
	VBROADCASTSS AdamRates_Mean(DX), Y8
	VBROADCASTSS AdamRates_Square(DX), Y9
	VBROADCASTSS AdamRates_Rate(DX), Y10
	VBROADCASTSS AdamRates_Keep(DX), Y11
	VBROADCASTSS AdamRates_Epsilon(DX), Y12
	VXORPS       Y13, Y13, Y13
	XORQ         AX, AX

loop:
	VMOVUPS      (SI)(AX*4), Y0
	VMOVUPS      Y13, (SI)(AX*4)
	VMOVUPS      (R8)(AX*4), Y1
	VSUBPS       Y1, Y0, Y3
	VFMADD231PS  Y3, Y8, Y1
	VMOVUPS      Y1, (R8)(AX*4)
	VMOVUPS      (R9)(AX*4), Y2
	VMULPS       Y0, Y0, Y3
	VSUBPS       Y2, Y3, Y3
	VFMADD231PS  Y3, Y9, Y2
	VMOVUPS      Y2, (R9)(AX*4)
	VADDPS       Y12, Y2, Y2
	VSQRTPS      Y2, Y2
	VDIVPS       Y2, Y1, Y1
	VMULPS       (DI)(AX*4), Y11, Y0
	VFNMADD231PS Y1, Y10, Y0
	VMOVUPS      Y0, (DI)(AX*4)
	REPEAT(loop)
	VZEROUPPER
	RET
