#include "go_asm.h"
#include "textflag.h"

// func dealRun(cursors []*record, near, far []uint32, ops []update.Op) int
// A cursor moves within a page that trays.pages holds, so it needs no write barrier.
TEXT ·dealRun(SB), NOSPLIT, $0-104
	MOVQ cursors_base+0(FP), DI
	MOVQ cursors_len+8(FP), R11
	MOVQ near_base+24(FP), SI
	MOVQ near_len+32(FP), R10
	MOVQ far_base+48(FP), R8
	MOVQ ops_base+72(FP), R9
	XORL CX, CX
	JMP  test

next:
	MOVL  (SI)(CX*4), AX
	MOVL  AX, BX
	SHRL  $const_shardBits, BX
	CMPQ  BX, R11
	JCC   done
	MOVQ  (DI)(BX*8), DX
	TESTL $(const_pageBytes-1), DX
	JZ    done
	SUBQ  $const_recordBytes, DX
	MOVQ  DX, (DI)(BX*8)
	PREFETCHT0 -64(DX)

	// Negating an op sets the carry unless it is an insertion.
	MOVBLZX (R9)(CX*1), BX
	MOVL    (R8)(CX*4), R12
	NEGL    BX
	ADCL    R12, R12
	MOVL    R12, (DX)
	MOVB    AX, 4(DX)
	INCQ    CX

test:
	CMPQ CX, R10
	JLT  next

done:
	MOVQ CX, ret+96(FP)
	RET

#define FETCH4(at) \
	PREFETCHT0 at(AX)       \
	PREFETCHT0 (at+64)(AX)  \
	PREFETCHT0 (at+128)(AX) \
	PREFETCHT0 (at+192)(AX)

// func prefetch(at unsafe.Pointer)
TEXT ·prefetch(SB), NOSPLIT, $0-8
	MOVQ at+0(FP), AX
	FETCH4(0)
	FETCH4(256)
	FETCH4(512)
	FETCH4(768)
	RET

// func touch(pages []*page)
TEXT ·touch(SB), NOSPLIT, $0-24
	MOVQ pages_base+0(FP), SI
	MOVQ pages_len+8(FP), CX
	JMP  test

next:
	MOVQ       (SI)(CX*8), AX
	PREFETCHT0 (const_pageBytes-64)(AX)

test:
	DECQ CX
	JGE  next
	RET
