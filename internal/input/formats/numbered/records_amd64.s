#include "go_asm.h"
#include "textflag.h"

// Where the bytes of the first ends lie in eight records, and their types.
DATA firsts<>+0(SB)/8, $0x0d0c0b0a04030201
DATA firsts<>+8(SB)/8, $0x1f1e1d1c16151413
DATA firsts<>+16(SB)/8, $0x31302f2e28272625
DATA firsts<>+24(SB)/8, $0x434241403a393837
GLOBL firsts<>(SB), RODATA|NOPTR, $32
DATA types<>+0(SB)/8, $0x3f362d241b120900
GLOBL types<>(SB), RODATA|NOPTR, $8

// func vectorRecords(src, dst []uint32, ops []update.Op, data []byte, vertices, zero uint32) (rows int)
TEXT ·vectorRecords(SB), NOSPLIT, $0-112
	MOVQ         src_base+0(FP), R8
	MOVQ         src_len+8(FP), DX
	MOVQ         dst_base+24(FP), R9
	MOVQ         ops_base+48(FP), R10
	MOVQ         data_base+72(FP), SI
	MOVL         vertices+96(FP), AX
	VPBROADCASTD AX, Z8
	MOVL         zero+100(FP), AX
	VPBROADCASTD AX, Z9
	MOVL         $const_breakpoint, AX
	VPBROADCASTB AX, X10
	MOVL         $4, AX
	VPBROADCASTB AX, Y0
	VMOVDQU      firsts<>(SB), Y11
	VPADDB       Y0, Y11, Y0
	VINSERTI64X4 $1, Y0, Z11, Z11
	VPBROADCASTQ types<>(SB), Z12
	XORL         CX, CX
	JMP          test

eight:
	// Z0 becomes the first ends and then the second, and X3 the types.
	VMOVDQU64 (SI), Z0
	VMOVQ     64(SI), X1
	VPERMB    Z0, Z12, Z3
	VPERMT2B  Z1, Z11, Z0
	VPCMPUD   $5, Z8, Z0, K1
	VPCMPUB   $5, X10, X3, K2
	KORTESTW  K1, K2
	JNZ       stop

	VPORD         Z9, Z0, Z0
	VMOVDQU       Y0, (R8)(CX*4)
	VEXTRACTI64X4 $1, Z0, (R9)(CX*4)
	VMOVQ         X3, (R10)(CX*1)
	ADDQ          $(8*const_RecordSize), SI
	ADDQ          $8, CX

test:
	SUBQ $8, DX
	JGE  eight

stop:
	VZEROUPPER
	MOVQ CX, rows+104(FP)
	RET
