//go:build !purego

#include "textflag.h"

// Each routine runs the index AX up to CX, a positive multiple of 8. The plain
// loops in band.go say what they compute.
#define REPEAT \
	ADDQ $8, AX; \
	CMPQ AX, CX; \
	JLT  loop

// EACH_PLACE applies a macro to each place of the band and its register.
#define EACH_PLACE(do) \
	do(0, Y0); do(1, Y1); do(2, Y2); do(3, Y3); do(4, Y4); do(5, Y5); do(6, Y6); \
	do(7, Y7); do(8, Y8); do(9, Y9); do(10, Y10); do(11, Y11); do(12, Y12)

// ADD_TERM adds a factor times the numbers at a place of the band to a sum.
#define ADD_TERM(place, factor, sum) \
	VMULPS (4*place)(SI)(AX*4), factor, Y15; \
	VADDPS Y15, sum, sum

#define LOAD_WEIGHT(place, y) VBROADCASTSS (4*place)(DX), y
#define LOAD_SUM(place, y) VMOVUPS (32*place)(DI), y
#define STORE_SUM(place, y) VMOVUPS y, (32*place)(DI)
#define CORRELATE(place, y) ADD_TERM(place, Y14, y)

// func productAVX2(out, a, b []float32) float32
TEXT ·productAVX2(SB), NOSPLIT, $0-76
	MOVQ   out_base+0(FP), DI
	MOVQ   out_len+8(FP), CX
	MOVQ   a_base+24(FP), SI
	MOVQ   b_base+48(FP), DX
	XORQ   AX, AX
	VXORPS Y1, Y1, Y1

loop:
	VMOVUPS (SI)(AX*4), Y0
	VMULPS  (DX)(AX*4), Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)
	VADDPS  Y0, Y1, Y1
	REPEAT
	VEXTRACTF128 $1, Y1, X0
	VADDPS       X0, X1, X1
	VMOVHLPS     X1, X1, X0
	VADDPS       X0, X1, X1
	VMOVSHDUP    X1, X0
	VADDSS       X0, X1, X1
	VMOVSS       X1, ret+72(FP)
	VZEROUPPER
	RET

// func mixAVX2(out, a, b []float32, x, y float32)
TEXT ·mixAVX2(SB), NOSPLIT, $0-80
	MOVQ         out_base+0(FP), DI
	MOVQ         out_len+8(FP), CX
	MOVQ         a_base+24(FP), SI
	MOVQ         b_base+48(FP), DX
	VBROADCASTSS x+72(FP), Y2
	VBROADCASTSS y+76(FP), Y3
	XORQ         AX, AX

loop:
	VMULPS  (SI)(AX*4), Y2, Y0
	VMULPS  (DX)(AX*4), Y3, Y1
	VADDPS  Y1, Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)
	REPEAT
	VZEROUPPER
	RET

// func convolveAVX2(out, padded []float32, weights *[Width]float32, base float32)
TEXT ·convolveAVX2(SB), NOSPLIT, $0-60
	MOVQ out_base+0(FP), DI
	MOVQ out_len+8(FP), CX
	MOVQ padded_base+24(FP), SI
	MOVQ weights+48(FP), DX
	XORQ AX, AX
	EACH_PLACE(LOAD_WEIGHT)

loop:
	VMULPS       (SI)(AX*4), Y0, Y13
	VBROADCASTSS base+56(FP), Y14
	ADD_TERM(1, Y1, Y14)
	ADD_TERM(2, Y2, Y13)
	ADD_TERM(3, Y3, Y14)
	ADD_TERM(4, Y4, Y13)
	ADD_TERM(5, Y5, Y14)
	ADD_TERM(6, Y6, Y13)
	ADD_TERM(7, Y7, Y14)
	ADD_TERM(8, Y8, Y13)
	ADD_TERM(9, Y9, Y14)
	ADD_TERM(10, Y10, Y13)
	ADD_TERM(11, Y11, Y14)
	ADD_TERM(12, Y12, Y13)
	VADDPS       Y14, Y13, Y13
	VMOVUPS      Y13, (DI)(AX*4)
	REPEAT
	VZEROUPPER
	RET

// func correlateAVX2(sums *Sums, a, padded []float32)
TEXT ·correlateAVX2(SB), NOSPLIT, $0-56
	MOVQ sums+0(FP), DI
	MOVQ a_base+8(FP), DX
	MOVQ a_len+16(FP), CX
	MOVQ padded_base+32(FP), SI
	XORQ AX, AX
	EACH_PLACE(LOAD_SUM)

loop:
	VMOVUPS (DX)(AX*4), Y14
	EACH_PLACE(CORRELATE)
	REPEAT
	EACH_PLACE(STORE_SUM)
	VZEROUPPER
	RET
