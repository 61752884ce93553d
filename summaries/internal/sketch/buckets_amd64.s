#include "go_asm.h"
#include "textflag.h"

// CLAIM moves the cursor for update CX+i, and leaves it in to. A cursor moves within
// a page that buckets.pages holds, so it needs no write barrier.
#define CLAIM(i, to, full) \
	MOVL  (4*i)(SI)(CX*4), BX      \
	SHRL  $const_shardBits, BX     \
	CMPQ  BX, R11                  \
	JCC   full                     \
	MOVQ  (DI)(BX*8), to           \
	TESTL $(const_pageBytes-1), to \
	JZ    full                     \
	SUBQ  $const_recordBytes, to   \
	MOVQ  to, (DI)(BX*8)

// FILL writes the record of update CX, and steps on. Negating an op sets the carry unless it is an insertion.
#define FILL(at) \
	MOVBLZX    (R9)(CX*1), BX \
	MOVL       (R8)(CX*4), AX \
	NEGL       BX             \
	ADCL       AX, AX         \
	MOVL       AX, (at)       \
	MOVBLZX    (SI)(CX*4), AX \
	MOVB       AX, 4(at)      \
	PREFETCHT0 -64(at)        \
	INCQ       CX

// func dealFours(cursors []*record, near, far []uint32, ops []update.Op) int
// It claims before it fills, as placeRecords does.
TEXT ·dealFours(SB), NOSPLIT, $0-104
	MOVQ cursors_base+0(FP), DI
	MOVQ cursors_len+8(FP), R11
	MOVQ near_base+24(FP), SI
	MOVQ near_len+32(FP), R10
	MOVQ far_base+48(FP), R8
	MOVQ ops_base+72(FP), R9
	SUBQ $4, R10
	XORL CX, CX

four:
	CMPQ CX, R10
	JGT  done
	CLAIM(0, DX, done)
	CLAIM(1, R12, one)
	CLAIM(2, R13, two)
	CLAIM(3, R15, three)
	FILL(DX)
	FILL(R12)
	FILL(R13)
	FILL(R15)
	JMP  four

three:
	FILL(DX)
	MOVQ R12, DX
	MOVQ R13, R12

two:
	FILL(DX)
	MOVQ R12, DX

one:
	FILL(DX)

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
