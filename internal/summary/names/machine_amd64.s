//go:build !race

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

// func scan(slots *[bucketSize]uint32, mark, idMask uint32) uint32
TEXT ·scan(SB), NOSPLIT, $0-20
	MOVQ     slots+0(FP), AX
	MOVL     mark+8(FP), X4
	MOVL     idMask+12(FP), X5
	PSHUFD   $0, X4, X4
	PSHUFD   $0, X5, X5
	POR      X5, X4
	MOVOU    (AX), X0
	MOVOU    16(AX), X1
	PXOR     X2, X2
	PXOR     X3, X3
	PCMPEQL  X0, X2
	PCMPEQL  X1, X3
	POR      X5, X0
	POR      X5, X1
	PCMPEQL  X4, X0
	PCMPEQL  X4, X1
	POR      X2, X0
	POR      X3, X1
	PACKSSLW X1, X0
	PACKSSWB X0, X0
	PMOVMSKB X0, AX
	MOVBLZX  AX, AX
	MOVL     AX, ret+16(FP)
	RET
