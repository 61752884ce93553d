#include "textflag.h"

// func prefetchItems(table unsafe.Pointer, size uintptr, mask uint32, places []uint32)
TEXT ·prefetchItems(SB), NOSPLIT, $0-48
	MOVQ  table+0(FP), AX
	MOVQ  size+8(FP), BX
	MOVL  mask+16(FP), DI
	MOVQ  places_base+24(FP), SI
	MOVQ  places_len+32(FP), CX
	TESTQ CX, CX
	JZ    done

next:
	MOVL       (SI), DX
	ANDL       DI, DX
	IMULQ      BX, DX
	PREFETCHT0 (AX)(DX*1)
	ADDQ       $4, SI
	DECQ       CX
	JNZ        next

done:
	RET
