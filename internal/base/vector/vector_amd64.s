#include "textflag.h"

DATA lanes<>+0(SB)/8, $0x0706050403020100
DATA lanes<>+8(SB)/8, $0x0f0e0d0c0b0a0908
GLOBL lanes<>(SB), RODATA|NOPTR, $16

#define SPLAT(value, v) \
	MOVL         $value, AX \
	VPBROADCASTD AX, v

// BEGIN leaves the columns in SI and DI, the row in CX, and in DX the rows that fill whole vectors.
#define BEGIN(a, length, b, none) \
	MOVQ a, SI             \
	MOVQ b, DI             \
	MOVQ length, DX        \
	XORL CX, CX            \
	XORL BX, BX            \
	CMPB ·Usable(SB), $0   \
	JEQ  none              \
	ANDQ $-16, DX          \
	JZ   none

#define NEXT(rows, loop) \
	ADDQ $rows, CX \
	CMPQ CX, DX    \
	JLT  loop

// LIST appends to the BX rows at R8 those of Z15 that K1 has, and steps Z15 on by Z14.
#define LIST \
	VPCOMPRESSD.Z Z15, K1, Z0    \
	VMOVDQU32     Z0, (R8)(BX*4) \
	KMOVW         K1, AX         \
	POPCNTL       AX, AX         \
	ADDQ          AX, BX         \
	VPADDD        Z14, Z15, Z15

// func firstEqual(a, b []uint32) (done int)
TEXT ·firstEqual(SB), NOSPLIT, $0-56
	BEGIN(a_base+0(FP), a_len+8(FP), b_base+24(FP), none)

sixteen:
	VMOVDQU32 (SI)(CX*4), Z0
	VPCMPEQD  (DI)(CX*4), Z0, K1
	KORTESTW  K1, K1
	JNZ       stop
	NEXT(16, sixteen)

stop:
	VZEROUPPER

none:
	MOVQ CX, done+48(FP)
	RET

// func skew(a, b []uint32) (done int, sum int64)
TEXT ·skew(SB), NOSPLIT, $0-64
	BEGIN(a_base+0(FP), a_len+8(FP), b_base+24(FP), none)
	SPLAT(0x9e3779b1, Z8)
	SPLAT(0x846ca68b, Z9)
	SPLAT(1, Z10)
	VPXORD Z7, Z7, Z7

sixteen:
	VMOVDQU32  (SI)(CX*4), Z0
	VMOVDQU32  (DI)(CX*4), Z1
	VPADDD     Z1, Z0, Z2
	VPMULLD    Z8, Z2, Z2
	VPTERNLOGD $0x96, Z1, Z0, Z2
	VPSRLD     $15, Z2, Z3
	VPXORD     Z3, Z2, Z2
	VPMULLD    Z9, Z2, Z2
	VPORD      Z10, Z2, Z2
	VPSUBD     Z1, Z0, Z0
	VPMULDQ    Z2, Z0, Z3
	VPSRLQ     $32, Z0, Z0
	VPSRLQ     $32, Z2, Z2
	VPMULDQ    Z2, Z0, Z0
	VPADDQ     Z3, Z0, Z0
	VPADDQ     Z0, Z7, Z7
	NEXT(16, sixteen)

	VEXTRACTI64X4 $1, Z7, Y0
	VPADDQ        Y7, Y0, Y0
	VEXTRACTI128  $1, Y0, X1
	VPADDQ        X1, X0, X0
	VPSRLDQ       $8, X0, X1
	VPADDQ        X1, X0, X0
	VMOVQ         X0, BX
	VZEROUPPER

none:
	MOVQ CX, done+48(FP)
	MOVQ BX, sum+56(FP)
	RET

// GATHER is a gather of all lanes. Clearing to keeps it from waiting for the last one.
#define GATHER(op, place, to) \
	KXNORW K0, K0, K1 \
	VPXORD to, to, to \
	op     place, K1, to

// func hashPairs(hashes, keys []uint64, a, b []uint32, salt uint64) (done int)
TEXT ·hashPairs(SB), NOSPLIT, $0-112
	BEGIN(a_base+48(FP), a_len+56(FP), b_base+72(FP), none)
	MOVQ         hashes_base+0(FP), R8
	MOVQ         keys_base+24(FP), R9
	MOVQ         keys_len+32(FP), AX
	VPBROADCASTD AX, Y8
	VPBROADCASTQ salt+96(FP), Z9
	MOVL         $0x5555, AX
	KMOVW        AX, K2

eight:
	VMOVDQU  (SI)(CX*4), Y2
	VMOVDQU  (DI)(CX*4), Y3
	VPMAXUD  Y2, Y3, Y4
	VPCMPUD  $5, Y8, Y4, K1
	KORTESTB K1, K1
	JNZ      stop
	GATHER(VPGATHERDQ, (R9)(Y2*8), Z0)
	GATHER(VPGATHERDQ, (R9)(Y3*8), Z1)
	VPXORQ   Z9, Z0, Z0
	VPXORQ   Z9, Z1, Z1

	// Long multiplication by halves, as in bits.Mul64. Z4 becomes the low word, and Z2 the high.
	VPSRLQ      $32, Z0, Z2
	VPSRLQ      $32, Z1, Z3
	VPMULUDQ    Z1, Z0, Z4
	VPMULUDQ    Z1, Z2, Z5
	VPMULUDQ    Z3, Z0, Z6
	VPMULUDQ    Z3, Z2, Z2
	VPSRLQ      $32, Z4, Z0
	VPADDQ      Z0, Z5, Z5
	VMOVDQA32.Z Z5, K2, Z0
	VPADDQ      Z0, Z6, Z6
	VPSRLQ      $32, Z5, Z5
	VPADDQ      Z5, Z2, Z2
	VPSRLQ      $32, Z6, Z5
	VPADDQ      Z5, Z2, Z2
	VPSLLQ      $32, Z6, Z6
	VMOVDQA32   Z4, K2, Z6
	VPXORQ      Z6, Z2, Z2
	VMOVDQU64   Z2, (R8)(CX*8)
	NEXT(8, eight)

stop:
	VZEROUPPER

none:
	MOVQ CX, done+104(FP)
	RET

// func unmarked(rows *Rows, marks, a, b []uint32) (done, listed int)
TEXT ·unmarked(SB), NOSPLIT, $0-96
	BEGIN(a_base+32(FP), a_len+40(FP), b_base+56(FP), none)
	MOVQ         rows+0(FP), R8
	MOVQ         marks_base+8(FP), R9
	MOVQ         marks_len+16(FP), AX
	VPBROADCASTD AX, Z8
	SPLAT(1, Z9)
	SPLAT(16, Z14)
	VPMOVZXBD    lanes<>(SB), Z15

sixteen:
	VMOVDQU32 (SI)(CX*4), Z0
	VMOVDQU32 (DI)(CX*4), Z1
	VPSRLD    $5, Z0, Z2
	VPSRLD    $5, Z1, Z3
	VPMAXUD   Z2, Z3, Z4
	VPCMPUD   $5, Z8, Z4, K1
	KORTESTW  K1, K1
	JNZ       stop
	GATHER(VPGATHERDD, (R9)(Z2*4), Z4)
	GATHER(VPGATHERDD, (R9)(Z3*4), Z5)
	VPRORVD   Z0, Z4, Z4
	VPRORVD   Z1, Z5, Z5
	VPANDD    Z4, Z5, Z4
	VPTESTNMD Z9, Z4, K1
	LIST
	NEXT(16, sixteen)

stop:
	VZEROUPPER

none:
	MOVQ CX, done+80(FP)
	MOVQ BX, listed+88(FP)
	RET

// func flagged(rows *Rows, a, b []uint32) (done, listed int)
TEXT ·flagged(SB), NOSPLIT, $0-72
	BEGIN(a_base+8(FP), a_len+16(FP), b_base+32(FP), none)
	MOVQ      rows+0(FP), R8
	SPLAT(16, Z14)
	VPMOVZXBD lanes<>(SB), Z15

sixteen:
	VMOVDQU32 (SI)(CX*4), Z0
	VPORD     (DI)(CX*4), Z0, Z0
	VPMOVD2M  Z0, K1
	LIST
	NEXT(16, sixteen)
	VZEROUPPER

none:
	MOVQ CX, done+56(FP)
	MOVQ BX, listed+64(FP)
	RET

// func contains(items []uint32, item uint32) bool
TEXT ·contains(SB), NOSPLIT, $0-33
	MOVQ         items_base+0(FP), SI
	MOVQ         items_len+8(FP), DX
	MOVL         item+24(FP), AX
	VPBROADCASTD AX, Z16
	MOVQ         $-1, AX
	BZHIQ        DX, AX, AX
	KMOVQ        AX, K1
	KSHIFTRQ     $16, K1, K2
	KSHIFTRQ     $32, K1, K3
	KSHIFTRQ     $48, K1, K4
	VPCMPEQD     (SI), Z16, K1, K1
	VPCMPEQD     64(SI), Z16, K2, K2
	VPCMPEQD     128(SI), Z16, K3, K3
	VPCMPEQD     192(SI), Z16, K4, K4
	KORW         K1, K2, K1
	KORW         K3, K4, K3
	KORTESTW     K1, K3
	SETNE        ret+32(FP)
	RET
