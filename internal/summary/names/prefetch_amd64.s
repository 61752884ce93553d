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
