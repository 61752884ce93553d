// The vector form of cell.Encode and cell.Table.Add.

#include "go_asm.h"
#include "textflag.h"

DATA evens<>+0(SB)/8, $0x0e0c0a0806040200
DATA evens<>+8(SB)/8, $0x1e1c1a1816141210
GLOBL evens<>(SB), RODATA|NOPTR, $16

// SPLAT fills v, whose low quarter or half is x, with a constant.
#define SPLAT(value, x, v) \
	MOVL         $value, AX \
	VMOVD        AX, x      \
	VPBROADCASTD x, v

// SCRAMBLE is cell.scramble on v, with t to spare and the multipliers in m1 and m2.
#define SCRAMBLE(xor, v, t, m1, m2) \
	VPSRLD  $16, v, t \
	xor     t, v, v   \
	VPMULLD m1, v, v  \
	VPSRLD  $15, v, t \
	xor     t, v, v   \
	VPMULLD m2, v, v  \
	VPSRLD  $16, v, t \
	xor     t, v, v

// TRANSPOSE turns four vectors of lanes into cells. Afterwards a holds cells 0, 4, 8, ...,
// b holds 1, 5, 9, ..., and so on.
#define TRANSPOSE(a, b, c, d, t, u) \
	VPUNPCKLDQ  b, a, t \
	VPUNPCKHDQ  b, a, u \
	VPUNPCKLDQ  d, c, b \
	VPUNPCKHDQ  d, c, d \
	VPUNPCKLQDQ b, t, a \
	VPUNPCKHQDQ b, t, b \
	VPUNPCKLQDQ d, u, c \
	VPUNPCKHQDQ d, u, d

#define STORE2(x, y, at) \
	VMOVDQU      x, at(DX) \
	VEXTRACTI128 $1, y, (at+64)(DX)

#define STORE4(x, z, at) \
	VMOVDQU       x, at(DX)           \
	VEXTRACTI32X4 $1, z, (at+64)(DX)  \
	VEXTRACTI32X4 $2, z, (at+128)(DX) \
	VEXTRACTI32X4 $3, z, (at+192)(DX)

// func encodeAVX2(b *block, n int) (folded uint64)
TEXT ·encodeAVX2(SB), NOSPLIT, $0-24
	MOVQ b+0(FP), DI
	MOVQ n+8(FP), SI
	LEAQ block_cells(DI), DX
	XORL CX, CX
	XORL BX, BX

	SPLAT(0x7feb352d, X15, Y15)
	SPLAT(0x846ca68b, X14, Y14)
	SPLAT(0x80000000, X13, Y13)
	SPLAT(1, X12, Y12)
	SPLAT(0x70707070, X11, Y11)
	VPBROADCASTD block_near(DI), Y10
	VPBROADCASTD (block_near+4)(DI), Y9

eight:
	// Y0 and Y1 are the low and high halves of the far keys.
	VMOVDQU block_far(DI)(CX*8), Y2
	VMOVDQU (block_far+32)(DI)(CX*8), Y3
	VSHUFPS $0x88, Y3, Y2, Y0
	VSHUFPS $0xdd, Y3, Y2, Y1
	VPERMQ  $0xd8, Y0, Y0
	VPERMQ  $0xd8, Y1, Y1

	// Y5 and Y6 are the tags.
	VPMINUD Y9, Y1, Y5
	VPMAXUD Y9, Y1, Y6
	VPSRLD  $2, Y5, Y5
	VPSRLD  $2, Y6, Y6

	// Y8 is the prime where the cell is negated: near > far, or a deletion, but not both.
	VPXOR    Y13, Y0, Y2
	VPXOR    Y13, Y10, Y3
	VPCMPGTD Y2, Y3, Y8
	VPCMPEQD Y1, Y9, Y2
	VPAND    Y2, Y8, Y8
	VPXOR    Y13, Y1, Y2
	VPXOR    Y13, Y9, Y3
	VPCMPGTD Y2, Y3, Y2
	VPOR     Y2, Y8, Y8
	VPAND    block_entries(DI)(CX*4), Y12, Y2
	VPCMPEQD Y12, Y2, Y2
	VPXOR    Y2, Y8, Y8
	VPSRLD   $1, Y8, Y8

	// Y0 is the place, Y1 the level's draw, Y7 the fingerprint and Y2 the pad.
	VPADDD Y10, Y0, Y0
	VPADDD Y9, Y1, Y1
	SCRAMBLE(VPXOR, Y0, Y2, Y15, Y14)
	SCRAMBLE(VPXOR, Y1, Y3, Y15, Y14)
	VPADDD Y0, Y1, Y7
	SCRAMBLE(VPXOR, Y7, Y2, Y15, Y14)
	VPSRLD $2, Y7, Y7
	VMOVDQA Y7, Y2
	SCRAMBLE(VPXOR, Y2, Y3, Y15, Y14)
	VPSRLD $2, Y2, Y2
	VPXOR  Y8, Y2, Y2
	VPXOR  Y2, Y5, Y5
	VPXOR  Y2, Y6, Y6

	VPBROADCASTD block_spread(DI), Y2
	VPAND        Y2, Y0, Y0
	VPSLLD       $4, Y0, Y2
	VPAND        Y11, Y2, Y2
	VPAND        Y11, Y0, Y0
	VMOVDQU      Y2, block_even(DI)(CX*4)
	VMOVDQU      Y0, block_odd(DI)(CX*4)

	// The level is the exponent of the draw's lowest set bit, as a float.
	VPOR      Y13, Y1, Y1
	VPSUBD    Y12, Y1, Y2
	VPANDN    Y1, Y2, Y1
	VCVTDQ2PS Y1, Y1
	VCVTDQ2PS Y12, Y2
	VPSUBD    Y2, Y1, Y1
	VPSLLD    $1, Y1, Y1
	VPSRLD    $24, Y1, Y1

	VPBROADCASTD block_width(DI), Y3
	VPSRLD       $14, Y7, Y2
	VPMULLD      Y3, Y2, Y2
	VPSRLD       $16, Y2, Y2
	VPBROADCASTD block_stride(DI), Y3
	VPMULLD      Y3, Y1, Y1
	VPADDD       Y2, Y1, Y1
	VMOVDQU      Y1, block_table(DI)(CX*4)
	VPBROADCASTD block_tables(DI), Y2
	VPCMPGTD     Y1, Y2, Y2
	VMOVMSKPS    Y2, AX
	SHLQ         CX, AX
	ORQ          AX, BX

	VPXOR Y8, Y12, Y4
	VPXOR Y8, Y7, Y7
	TRANSPOSE(Y4, Y5, Y6, Y7, Y0, Y1)
	STORE2(X4, Y4, 0)
	STORE2(X5, Y5, 16)
	STORE2(X6, Y6, 32)
	STORE2(X7, Y7, 48)

	ADDQ $128, DX
	ADDQ $8, CX
	CMPQ CX, SI
	JLT  eight

	VZEROUPPER
	MOVQ BX, folded+16(FP)
	RET

// func encodeAVX512(b *block, n int) (folded uint64)
// The steps and the registers are those of encodeAVX2.
TEXT ·encodeAVX512(SB), NOSPLIT, $0-24
	MOVQ b+0(FP), DI
	MOVQ n+8(FP), SI
	LEAQ block_cells(DI), DX
	XORL CX, CX
	XORL BX, BX

	SPLAT(0x7feb352d, X15, Z15)
	SPLAT(0x846ca68b, X14, Z14)
	SPLAT(0x80000000, X13, Z13)
	SPLAT(1, X12, Z12)
	SPLAT(0x70707070, X11, Z11)
	VPBROADCASTD block_near(DI), Z10
	VPBROADCASTD (block_near+4)(DI), Z9
	VPBROADCASTD block_spread(DI), Z16
	VPBROADCASTD block_width(DI), Z17
	VPBROADCASTD block_tables(DI), Z18
	VPBROADCASTD block_stride(DI), Z22
	VPMOVZXBD    evens<>(SB), Z19
	VPADDD       Z12, Z19, Z20
	VCVTDQ2PS    Z12, Z21

sixteen:
	VMOVDQU32 block_far(DI)(CX*8), Z0
	VMOVDQU32 (block_far+64)(DI)(CX*8), Z3
	VMOVDQA32 Z0, Z1
	VPERMT2D  Z3, Z19, Z0
	VPERMT2D  Z3, Z20, Z1

	VPMINUD Z9, Z1, Z5
	VPMAXUD Z9, Z1, Z6
	VPSRLD  $2, Z5, Z5
	VPSRLD  $2, Z6, Z6

	VPCMPEQD Z9, Z1, K1
	VPCMPUD  $1, Z10, Z0, K1, K1
	VPCMPUD  $1, Z9, Z1, K2
	KORW     K2, K1, K1
	VPTESTMD block_entries(DI)(CX*4), Z12, K2
	KXORW    K2, K1, K1
	VPMOVM2D K1, Z8
	VPSRLD   $1, Z8, Z8

	VPADDD Z10, Z0, Z0
	VPADDD Z9, Z1, Z1
	SCRAMBLE(VPXORD, Z0, Z2, Z15, Z14)
	SCRAMBLE(VPXORD, Z1, Z3, Z15, Z14)
	VPADDD Z0, Z1, Z7
	SCRAMBLE(VPXORD, Z7, Z2, Z15, Z14)
	VPSRLD $2, Z7, Z7
	VMOVDQA32 Z7, Z2
	SCRAMBLE(VPXORD, Z2, Z3, Z15, Z14)
	VPSRLD $2, Z2, Z2
	VPXORD Z8, Z2, Z2
	VPXORD Z2, Z5, Z5
	VPXORD Z2, Z6, Z6

	VPANDD    Z16, Z0, Z0
	VPSLLD    $4, Z0, Z2
	VPANDD    Z11, Z2, Z2
	VPANDD    Z11, Z0, Z0
	VMOVDQU32 Z2, block_even(DI)(CX*4)
	VMOVDQU32 Z0, block_odd(DI)(CX*4)

	VPORD     Z13, Z1, Z1
	VPSUBD    Z12, Z1, Z2
	VPANDND   Z1, Z2, Z1
	VCVTDQ2PS Z1, Z1
	VPSUBD    Z21, Z1, Z1
	VPSLLD    $1, Z1, Z1
	VPSRLD    $24, Z1, Z1

	VPSRLD    $14, Z7, Z2
	VPMULLD   Z17, Z2, Z2
	VPSRLD    $16, Z2, Z2
	VPMULLD   Z22, Z1, Z1
	VPADDD    Z2, Z1, Z1
	VMOVDQU32 Z1, block_table(DI)(CX*4)
	VPCMPGTD  Z1, Z18, K1
	KMOVW     K1, AX
	SHLQ      CX, AX
	ORQ       AX, BX

	VPXORD Z8, Z12, Z4
	VPXORD Z8, Z7, Z7
	TRANSPOSE(Z4, Z5, Z6, Z7, Z0, Z1)
	STORE4(X4, Z4, 0)
	STORE4(X5, Z5, 16)
	STORE4(X6, Z6, 32)
	STORE4(X7, Z7, 48)

	ADDQ $256, DX
	ADDQ $16, CX
	CMPQ CX, SI
	JLT  sixteen

	VZEROUPPER
	MOVQ BX, folded+16(FP)
	RET

// ADD adds X0 to one cell of the table at DX. Of the sum and the sum less the prime, the smaller is the residue.
#define ADD(offsets, group) \
	MOVBLZX (offsets+group/2)(DI)(CX*4), AX \
	VPADDD  (group*128)(DX)(AX*1), X0, X2   \
	VPSUBD  X4, X2, X3                      \
	VPMINUD X2, X3, X2                      \
	VMOVDQU X2, (group*128)(DX)(AX*1)

// func scatter(b *block, chosen uint64, tables **cell.Table)
TEXT ·scatter(SB), NOSPLIT, $0-24
	MOVQ b+0(FP), DI
	MOVQ chosen+8(FP), BX
	MOVQ tables+16(FP), SI
	MOVQ block_next(DI), R8
	MOVQ block_keys(DI), R9
	SPLAT(0x7fffffff, X4, X4)
	TESTQ BX, BX
	JZ    done

next:
	TZCNTQ     BX, CX
	MOVL       (R8)(CX*4), AX
	PREFETCHT0 (R9)(AX*4) // an entry is twice a vertex, and a key is 8 bytes

	MOVL    block_table(DI)(CX*4), DX
	MOVQ    (SI)(DX*8), DX
	LEAQ    (CX)(CX*1), AX
	VMOVDQU block_cells(DI)(AX*8), X0
	ADD(block_even, 0)
	ADD(block_odd, 1)
	ADD(block_even, 2)
	ADD(block_odd, 3)
	ADD(block_even, 4)
	ADD(block_odd, 5)
	ADD(block_even, 6)
	ADD(block_odd, 7)
	BLSRQ BX, BX
	JNZ   next

done:
	RET

// func fillAVX512(b *block, entries []uint32, keys []uint64) (ok bool)
TEXT ·fillAVX512(SB), NOSPLIT, $0-57
	MOVQ         b+0(FP), DI
	MOVQ         entries_base+8(FP), SI
	MOVQ         entries_len+16(FP), DX
	MOVQ         keys_base+32(FP), R8
	MOVQ         keys_len+40(FP), AX
	VPBROADCASTD AX, Y8
	MOVQ         $-1, BX
	BZHIQ        DX, BX, BX
	XORL         CX, CX

eight:
	KMOVB       BX, K1
	VMOVDQU32.Z (SI)(CX*4), K1, Y0
	VMOVDQU     Y0, block_entries(DI)(CX*4)
	VPSRLD      $1, Y0, Y0
	VPCMPUD     $5, Y8, Y0, K2
	KORTESTB    K2, K2
	JNZ         done
	VPXORQ      Z1, Z1, Z1
	VPGATHERDQ  (R8)(Y0*8), K1, Z1
	VMOVDQU64   Z1, block_far(DI)(CX*8)
	ADDQ        $8, CX
	SHRQ        $8, BX
	JNZ         eight

done:
	SETEQ ok+56(FP)
	VZEROUPPER
	RET

// PICK appends to the CX entries at SI those that BX has among sixteen of the block.
#define PICK(at) \
	KMOVW         BX, K1                          \
	VMOVDQU32     (block_entries+4*at)(DI), Z0    \
	VPCOMPRESSD.Z Z0, K1, Z0                      \
	MOVWLZX       BX, AX                          \
	POPCNTL       AX, AX                          \
	BZHIL         AX, R8, DX                      \
	KMOVW         DX, K1                          \
	VMOVDQU32     Z0, K1, (SI)(CX*4)              \
	ADDQ          AX, CX                          \
	SHRQ          $16, BX

// func pickAVX512(b *block, chosen uint64, to *uint32)
TEXT ·pickAVX512(SB), NOSPLIT, $0-24
	MOVQ b+0(FP), DI
	MOVQ chosen+8(FP), BX
	MOVQ to+16(FP), SI
	MOVL $-1, R8
	XORL CX, CX
	PICK(0)
	PICK(16)
	PICK(32)
	PICK(48)
	VZEROUPPER
	RET
