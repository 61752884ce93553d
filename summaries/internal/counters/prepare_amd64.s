#include "go_asm.h"
#include "textflag.h"

#define SPLAT(value, v) \
	MOVQ         $(value), AX \
	VPBROADCASTQ AX, v

// func prepareAVX512(changes, hashes *[run]uint64, ops *[run]update.Op) (last int)
TEXT ·prepareAVX512(SB), NOSPLIT, $0-32
	MOVQ changes+0(FP), DI
	MOVQ hashes+8(FP), SI
	MOVQ ops+16(FP), DX
	SPLAT(1<<(const_maxLevels-1), Z8)
	SPLAT(63, Z9)
	SPLAT(1, Z10)
	SPLAT(0xffff, Z11)
	VPXORQ Z12, Z12, Z12
	VPXORQ Z13, Z13, Z13
	XORL   CX, CX

eight:
	// The level is the place of the lowest set bit, and Z1 becomes the cell.
	VMOVDQU64 (SI)(CX*8), Z0
	VPORQ     Z8, Z0, Z1
	VPSUBQ    Z1, Z12, Z2
	VPANDQ    Z2, Z1, Z1
	VPLZCNTQ  Z1, Z1
	VPSUBQ    Z1, Z9, Z1
	VPSLLQ    $const_cellBits, Z1, Z1
	VPSRLQ    $(64-const_cellBits), Z0, Z2
	VPORQ     Z2, Z1, Z1
	VPMAXUQ   Z1, Z13, Z13

	// Z0 becomes the fingerprint, negated for a deletion.
	VPSRLQ    $const_maxLevels, Z0, Z0
	VPORQ     Z10, Z0, Z0
	VPMOVZXBQ (DX)(CX*1), Z2
	VPTESTMQ  Z2, Z2, K1
	VPSUBQ    Z0, Z12, K1, Z0
	VPANDQ    Z11, Z0, Z0
	VPSLLQ    $32, Z0, Z0
	VPORQ     Z1, Z0, Z0
	VMOVDQU64 Z0, (DI)(CX*8)
	ADDQ      $8, CX
	CMPQ      CX, $const_run
	JLT       eight

	VEXTRACTI64X4 $1, Z13, Y0
	VPMAXUD       Y0, Y13, Y0
	VEXTRACTI128  $1, Y0, X1
	VPMAXUD       X1, X0, X0
	VPSRLDQ       $8, X0, X1
	VPMAXUD       X1, X0, X0
	VMOVQ         X0, last+24(FP)
	VZEROUPPER
	RET
