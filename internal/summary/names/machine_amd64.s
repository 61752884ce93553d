//go:build !race

#include "go_asm.h"
#include "textflag.h"

// func prefetchEntries(table *uint32, mask uint32, places []uint32)
TEXT ·prefetchEntries(SB), NOSPLIT, $0-40
	MOVQ  table+0(FP), AX
	MOVL  mask+8(FP), DI
	MOVQ  places_base+16(FP), SI
	MOVQ  places_len+24(FP), CX
	TESTQ CX, CX
	JZ    done

next:
	MOVL       (SI), DX
	ANDL       DI, DX
	PREFETCHT0 (AX)(DX*4)
	ADDQ       $4, SI
	DECQ       CX
	JNZ        next

done:
	RET

// func prefetchNames(names []Packed)
TEXT ·prefetchNames(SB), NOSPLIT, $0-24
	MOVQ  names_base+0(FP), SI
	MOVQ  names_len+8(FP), CX
	TESTQ CX, CX
	JZ    done

next:
	MOVQ       (SI), AX
	MOVQ       8(SI), DX
	PREFETCHT0 (AX)
	PREFETCHT0 -1(AX)(DX*1)
	ADDQ       $24, SI
	DECQ       CX
	JNZ        next

done:
	RET

// SCAN sets DX to a bit for each slot at AX that is empty or has the mark in X4. X5 has the id mask in each lane.
#define SCAN \
	PSHUFD   $0, X4, X4 \
	POR      X5, X4     \
	MOVOU    (AX), X0   \
	MOVOU    16(AX), X1 \
	PXOR     X2, X2     \
	PXOR     X3, X3     \
	PCMPEQL  X0, X2     \
	PCMPEQL  X1, X3     \
	POR      X5, X0     \
	POR      X5, X1     \
	PCMPEQL  X4, X0     \
	PCMPEQL  X4, X1     \
	POR      X2, X0     \
	POR      X3, X1     \
	PACKSSLW X1, X0     \
	PACKSSWB X0, X0     \
	PMOVMSKB X0, DX     \
	MOVBLZX  DX, DX

// func scan(slots *[bucketSize]uint32, mark, idMask uint32) uint32
TEXT ·scan(SB), NOSPLIT, $0-20
	MOVQ   slots+0(FP), AX
	MOVL   mark+8(FP), X4
	MOVL   idMask+12(FP), X5
	PSHUFD $0, X5, X5
	SCAN
	MOVL   DX, ret+16(FP)
	RET

#define AHEAD 32

// func candidates(slots []uint32, idMask uint32, hashes []hash, ids []uint32)
TEXT ·candidates(SB), NOSPLIT, $0-80
	MOVQ   slots_base+0(FP), R8
	MOVQ   slots_len+8(FP), R9
	DECQ   R9
	MOVL   idMask+24(FP), R10
	MOVL   R10, X5
	PSHUFD $0, X5, X5
	MOVQ   hashes_base+32(FP), SI
	MOVQ   hashes_len+40(FP), CX
	MOVQ   ids_base+56(FP), DI
	MOVQ   $-AHEAD, BX

next:
	LEAQ       AHEAD(BX), AX
	CMPQ       AX, CX
	JGE        fetched
	MOVL       (SI)(AX*8), AX
	ANDL       R9, AX
	PREFETCHT0 (R8)(AX*4)
	PREFETCHT0 32(R8)(AX*4)

fetched:
	TESTQ BX, BX
	JL    step
	CMPQ  BX, CX
	JGE   done
	MOVL  (SI)(BX*8), R11

bucket:
	ANDL  R9, R11
	LEAQ  (R8)(R11*4), AX
	ADDL  $8, R11
	MOVL  4(SI)(BX*8), X4
	SCAN
	BSFL  DX, DX
	JZ    bucket
	MOVL  (AX)(DX*4), DX
	ANDL  R10, DX
	DECL  DX
	MOVL  DX, (DI)(BX*4)

step:
	INCQ BX
	JMP  next

done:
	RET

// func translate(direct, codes []uint32) (done int, left uint32)
TEXT ·translate(SB), NOSPLIT, $0-60
	MOVQ         direct_base+0(FP), SI
	MOVQ         direct_len+8(FP), AX
	VPBROADCASTD AX, Z8
	MOVL         $const_pending, AX
	VPBROADCASTD AX, Z9
	MOVL         $const_listed, AX
	VPBROADCASTD AX, Z10
	MOVQ         codes_base+24(FP), DI
	MOVQ         codes_len+32(FP), DX
	VPXORD       Z7, Z7, Z7
	XORL         CX, CX
	JMP          test

sixteen:
	VMOVDQU32  (DI)(CX*4), Z0
	VPXORD     Z9, Z0, Z1
	VPCMPUD    $1, Z8, Z1, K1
	VPCMPUD    $5, Z10, Z0, K2
	KORTESTW   K1, K2
	JCC        stop // at a number beyond the table
	VPXORD     Z2, Z2, Z2
	VPGATHERDD (SI)(Z1*4), K1, Z2
	VPXORD     Z2, Z0, Z0
	VPORD      Z0, Z7, Z7
	VMOVDQU32  Z0, (DI)(CX*4)
	ADDQ       $16, CX

test:
	SUBQ $16, DX
	JGE  sixteen

stop:
	VPMOVD2M Z7, K1
	KMOVW    K1, AX
	NEGL     AX
	ANDL     $const_pending, AX
	MOVQ     CX, done+48(FP)
	MOVL     AX, left+56(FP)
	VZEROUPPER
	RET
