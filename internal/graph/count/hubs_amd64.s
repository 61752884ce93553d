#include "textflag.h"

// BOUNDS points from and to at the set of the hub at an address.
#define BOUNDS(hub, from, to) \
	MOVL hub, from;            \
	MOVL 4(BX)(from*4), to;    \
	MOVL (BX)(from*4), from;   \
	SHLQ $6, from;             \
	SHLQ $6, to;               \
	ADDQ AX, from;             \
	ADDQ AX, to

// func commonAVX512(lines []line, start, hubs []uint32, marked []line) int64
TEXT ·commonAVX512(SB), NOSPLIT, $0-104
	MOVQ   lines_base+0(FP), AX
	MOVQ   start_base+24(FP), BX
	MOVQ   hubs_base+48(FP), SI
	MOVQ   hubs_len+56(FP), CX
	MOVQ   marked_base+72(FP), DI
	VPXORQ Z0, Z0, Z0
	JMP    test

hub:
	CMPQ CX, $4
	JB   read
	BOUNDS(16(SI), R8, R9)

fetch:
	PREFETCHT0 (R8)
	ADDQ       $64, R8
	CMPQ       R8, R9
	JB         fetch

read:
	BOUNDS((SI), R8, R9)
	MOVQ DI, DX
	ADDQ $4, SI

line:
	VMOVDQU64 (R8), Z1
	VPANDQ    (DX), Z1, Z1
	VPOPCNTQ  Z1, Z1
	VPADDQ    Z1, Z0, Z0
	ADDQ      $64, R8
	ADDQ      $64, DX
	CMPQ      R8, R9
	JB        line

test:
	DECQ CX
	JGE  hub

	VEXTRACTI64X4 $1, Z0, Y1
	VPADDQ        Y1, Y0, Y0
	VEXTRACTI128  $1, Y0, X1
	VPADDQ        X1, X0, X0
	VPSRLDQ       $8, X0, X1
	VPADDQ        X1, X0, X0
	VMOVQ         X0, ret+96(FP)
	VZEROUPPER
	RET
