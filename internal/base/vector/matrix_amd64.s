//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Both routines keep the rows of a in R8 to R11 and the offset of the current
// term in them in DX. SI is the current row of b, and CX counts the terms.
#define START \
	MOVQ tile_a+0(AX), R8; \
	MOVQ tile_a+8(AX), R9; \
	MOVQ tile_a+16(AX), R10; \
	MOVQ tile_a+24(AX), R11; \
	MOVQ tile_b(AX), SI; \
	MOVQ tile_aStep(AX), R12; \
	MOVQ tile_bStep(AX), R13; \
	MOVQ tile_terms(AX), CX; \
	XORQ DX, DX

#define NEXT_TERM \
	ADDQ R12, DX; \
	ADDQ R13, SI; \
	DECQ CX

#define LOAD4(row, v0, v1, v2, v3) \
	MOVQ    (tile_c+8*row)(AX), DI; \
	VMOVUPS (DI), v0; \
	VMOVUPS 64(DI), v1; \
	VMOVUPS 128(DI), v2; \
	VMOVUPS 192(DI), v3

#define STORE4(row, v0, v1, v2, v3) \
	MOVQ    (tile_c+8*row)(AX), DI; \
	VMOVUPS v0, (DI); \
	VMOVUPS v1, 64(DI); \
	VMOVUPS v2, 128(DI); \
	VMOVUPS v3, 192(DI)

#define TERM4(a, v0, v1, v2, v3) \
	VBROADCASTSS (a)(DX*1), Z20; \
	VFMADD231PS  Z16, Z20, v0; \
	VFMADD231PS  Z17, Z20, v1; \
	VFMADD231PS  Z18, Z20, v2; \
	VFMADD231PS  Z19, Z20, v3

// func tileAVX512(t *tile) takes 64 columns.
TEXT ·tileAVX512(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), AX
	START
	LOAD4(0, Z0, Z1, Z2, Z3)
	LOAD4(1, Z4, Z5, Z6, Z7)
	LOAD4(2, Z8, Z9, Z10, Z11)
	LOAD4(3, Z12, Z13, Z14, Z15)

loop:
	VMOVUPS (SI), Z16
	VMOVUPS 64(SI), Z17
	VMOVUPS 128(SI), Z18
	VMOVUPS 192(SI), Z19
	TERM4(R8, Z0, Z1, Z2, Z3)
	TERM4(R9, Z4, Z5, Z6, Z7)
	TERM4(R10, Z8, Z9, Z10, Z11)
	TERM4(R11, Z12, Z13, Z14, Z15)
	NEXT_TERM
	JNZ     loop

	STORE4(0, Z0, Z1, Z2, Z3)
	STORE4(1, Z4, Z5, Z6, Z7)
	STORE4(2, Z8, Z9, Z10, Z11)
	STORE4(3, Z12, Z13, Z14, Z15)
	VZEROUPPER
	RET

#define LOAD2(row, v0, v1) \
	MOVQ    (tile_c+8*row)(AX), DI; \
	VMOVUPS (DI), v0; \
	VMOVUPS 32(DI), v1

#define STORE2(row, v0, v1) \
	MOVQ    (tile_c+8*row)(AX), DI; \
	VMOVUPS v0, (DI); \
	VMOVUPS v1, 32(DI)

#define TERM2(a, v0, v1) \
	VBROADCASTSS (a)(DX*1), Y10; \
	VFMADD231PS  Y8, Y10, v0; \
	VFMADD231PS  Y9, Y10, v1

// func tileAVX2(t *tile) takes 16 columns.
TEXT ·tileAVX2(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), AX
	START
	LOAD2(0, Y0, Y1)
	LOAD2(1, Y2, Y3)
	LOAD2(2, Y4, Y5)
	LOAD2(3, Y6, Y7)

loop:
	VMOVUPS (SI), Y8
	VMOVUPS 32(SI), Y9
	TERM2(R8, Y0, Y1)
	TERM2(R9, Y2, Y3)
	TERM2(R10, Y4, Y5)
	TERM2(R11, Y6, Y7)
	NEXT_TERM
	JNZ     loop

	STORE2(0, Y0, Y1)
	STORE2(1, Y2, Y3)
	STORE2(2, Y4, Y5)
	STORE2(3, Y6, Y7)
	VZEROUPPER
	RET

// FETCH loads four columns of row i into the low half of a register, and the same
// of row i+4 into the high half. SI and DI point at the two rows.
#define FETCH(x, y) \
	VMOVUPS     (SI), x; \
	VINSERTF128 $1, (DI), y, y; \
	ADDQ        DX, SI; \
	ADDQ        DX, DI

#define PUT(y) \
	VMOVUPS y, (AX); \
	ADDQ    CX, AX

// FOUR_COLUMNS transposes each half of Y0 to Y3 as a 4×4 matrix, and stores the rows.
#define FOUR_COLUMNS(offset) \
	LEAQ      offset(BX), SI; \
	LEAQ      (SI)(DX*4), DI; \
	FETCH(X0, Y0); \
	FETCH(X1, Y1); \
	FETCH(X2, Y2); \
	FETCH(X3, Y3); \
	VUNPCKLPS Y1, Y0, Y4; \
	VUNPCKHPS Y1, Y0, Y5; \
	VUNPCKLPS Y3, Y2, Y6; \
	VUNPCKHPS Y3, Y2, Y7; \
	VUNPCKLPD Y6, Y4, Y0; \
	VUNPCKHPD Y6, Y4, Y1; \
	VUNPCKLPD Y7, Y5, Y2; \
	VUNPCKHPD Y7, Y5, Y3; \
	PUT(Y0); \
	PUT(Y1); \
	PUT(Y2); \
	PUT(Y3)

// func transposeAVX2(to, from *float32, toStep, fromStep int) takes an 8×8 block.
TEXT ·transposeAVX2(SB), NOSPLIT, $0-32
	MOVQ to+0(FP), AX
	MOVQ from+8(FP), BX
	MOVQ toStep+16(FP), CX
	MOVQ fromStep+24(FP), DX
	FOUR_COLUMNS(0)
	FOUR_COLUMNS(16)
	VZEROUPPER
	RET
