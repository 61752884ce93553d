#include "go_asm.h"
#include "textflag.h"

DATA twice<>+0(SB)/8, $0x0303020201010000
GLOBL twice<>(SB), RODATA|NOPTR, $8

// PAIRS fills each quarter of v with two words.
#define PAIRS(low, high, v) \
	MOVQ       low, AX        \
	VMOVQ      AX, X0         \
	MOVQ       high, AX       \
	VPINSRQ    $1, AX, X0, X0 \
	VSHUFI64X2 $0, Z0, Z0, v

// END reads the record of one end of row CX+i into quarter i of its filters and its masks.
#define END(i, column, later, filters, masks) \
	MOVL         (4*i)(column)(CX*4), AX        \
	IMULQ        R12, AX                        \
	VINSERTI32X4 $i, (R8)(AX*1), filters, filters \
	VINSERTI32X4 $i, (R9)(AX*1), masks, masks   \
	MOVL         (4*i)(later)(CX*4), AX         \
	IMULQ        R12, AX                        \
	PREFETCHT0   (R8)(AX*1)

#define ENDS(column, later, filters, masks) \
	VPXORQ filters, filters, filters      \
	VPXORQ masks, masks, masks            \
	END(0, column, later, filters, masks) \
	END(1, column, later, filters, masks) \
	END(2, column, later, filters, masks) \
	END(3, column, later, filters, masks)

// EITHER sets the low bit of each pair in k if one of the two is.
#define EITHER(k) \
	KSHIFTRB $1, k, K7 \
	KORB     K7, k, k

// func screenFours(rows []uint32, records []uint64, src, dst []uint32, ops []update.Op, vertices, stride, near, far, ahead, sated int) (done, listed int)
TEXT ·screenFours(SB), NOSPLIT, $0-184
	MOVQ rows_base+0(FP), R13
	MOVQ records_base+24(FP), R8
	MOVQ src_base+48(FP), SI
	MOVQ dst_base+72(FP), DI
	MOVQ ops_base+96(FP), R15
	MOVQ ahead+152(FP), AX
	LEAQ (SI)(AX*4), R10
	LEAQ (DI)(AX*4), R11
	MOVQ stride+128(FP), R12
	SHLQ $3, R12

	// The masks are read as the two words that end with far. Z16 and Z17 pick near and far from them, in both orders.
	MOVQ far+144(FP), AX
	LEAQ -8(R8)(AX*8), R9
	MOVQ near+136(FP), BX
	SUBQ AX, BX
	LEAQ 2(BX)(BX*1), BX
	PAIRS(BX, $2, Z16)
	PAIRS($2, BX, Z17)

	PAIRS($0x9e3779b97f4a7c15, $0x9e3779b97f4a7c15, Z18)
	PAIRS($58, $46, Z19)
	PAIRS($52, $40, Z20)
	PAIRS($1, $1, Z21)
	PAIRS($const_hubFlag, $0, Z22)
	PAIRS($4, $0, Z25)
	PAIRS($const_dstMayJoin, $0, Z27)
	PAIRS($const_srcMayJoin, $0, Z28)
	PAIRS($const_srcMayHave, $0, Z29)
	PAIRS($const_dstMayHave, $0, Z30)
	VPBROADCASTQ sated+160(FP), Z31
	VPMOVZXBQ    twice<>(SB), Z23
	VMOVDQA64    Z23, Z24
	MOVQ         vertices+120(FP), AX
	VPBROADCASTD AX, X26
	VPTESTMQ     Z22, Z22, K6
	XORL         CX, CX
	XORL         BX, BX
	JMP          test

four:
	VMOVDQU  (SI)(CX*4), X0
	VPMAXUD  (DI)(CX*4), X0, X1
	VPCMPUD  $5, X26, X1, K1
	KORTESTB K1, K1
	JNZ      stop
	ENDS(SI, R10, Z2, Z3)
	ENDS(DI, R11, Z4, Z5)

	// Z0 becomes the filterBits of each row.
	VPADDD     (DI)(CX*4), X0, X0
	VPMOVZXDQ  X0, Y0
	VPERMQ     Z0, Z23, Z0
	VPMULLQ    Z18, Z0, Z0
	VPSRLVQ    Z20, Z0, Z1
	VPSRLVQ    Z19, Z0, Z0
	VPROLVQ    Z0, Z21, Z0
	VPROLVQ    Z1, Z21, Z1
	VPTERNLOGQ $0x54, Z22, Z1, Z0

	// K1 and K2 become the rows that each filter turns away, and K3 those with a detour.
	VPANDNQ   Z0, Z2, Z1
	VPTESTMQ  Z1, Z1, K1
	VPANDNQ   Z0, Z4, Z1
	VPTESTMQ  Z1, Z1, K2
	VPERMILPD Z16, Z5, Z6
	VPERMILPD Z16, Z3, Z3
	VPERMILPD Z17, Z5, Z5
	VPTESTMQ  Z3, Z5, K3
	EITHER(K1)
	EITHER(K2)
	EITHER(K3)

	// Z0 becomes the reasons, and K1 the rows that are not settled.
	VPOPCNTQ    Z3, Z3
	VPOPCNTQ    Z6, Z6
	VPCMPQ      $1, Z31, Z6, K4
	VPCMPQ      $1, Z31, Z3, K5
	VPTESTMQ    Z22, Z2, K4, K4
	VPTESTMQ    Z22, Z4, K5, K5
	KNOTB       K1, K1
	KNOTB       K2, K2
	VMOVDQA64.Z Z29, K1, Z0
	VPORQ       Z30, Z0, K2, Z0
	VPORQ       Z27, Z0, K4, Z0
	VPORQ       Z28, Z0, K5, Z0
	VPMOVZXBQ   (R15)(CX*1), Y1
	VPERMQ      Z1, Z23, Z1
	VPORQ       Z0, Z1, Z1
	VPTESTNMQ   Z1, Z1, K3, K1
	KANDNB      K6, K1, K1

	VPORQ         Z24, Z0, Z0
	VPCOMPRESSQ.Z Z0, K1, Z0
	VPMOVQD       Y0, X0
	VMOVDQU       X0, (R13)(BX*4)
	KMOVB         K1, AX
	POPCNTL       AX, AX
	ADDQ          AX, BX
	VPADDQ        Z25, Z24, Z24
	ADDQ          $4, CX

test:
	LEAQ 4(CX), AX
	CMPQ AX, src_len+56(FP)
	JLE  four

stop:
	VZEROUPPER
	MOVQ CX, done+168(FP)
	MOVQ BX, listed+176(FP)
	RET
