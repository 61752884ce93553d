#include "textflag.h"

// Each byte's own place.
DATA places<>+0(SB)/8, $0x0706050403020100
DATA places<>+8(SB)/8, $0x0f0e0d0c0b0a0908
DATA places<>+16(SB)/8, $0x1716151413121110
DATA places<>+24(SB)/8, $0x1f1e1d1c1b1a1918
DATA places<>+32(SB)/8, $0x2726252423222120
DATA places<>+40(SB)/8, $0x2f2e2d2c2b2a2928
DATA places<>+48(SB)/8, $0x3736353433323130
DATA places<>+56(SB)/8, $0x3f3e3d3c3b3a3938
GLOBL places<>(SB), RODATA|NOPTR, $64

// Picks the first of each pair of 64-bit numbers, and then the second, as 32-bit ones.
DATA unzip<>+0(SB)/8, $0x0000000400000000
DATA unzip<>+8(SB)/8, $0x0000000c00000008
DATA unzip<>+16(SB)/8, $0x0000000600000002
DATA unzip<>+24(SB)/8, $0x0000000e0000000a
GLOBL unzip<>(SB), RODATA|NOPTR, $32

// func stopsAVX2(stops, data *byte, blocks int, delimiter byte)
TEXT ·stopsAVX2(SB), NOSPLIT, $0-25
	MOVQ         stops+0(FP), DI
	MOVQ         data+8(FP), SI
	MOVQ         blocks+16(FP), CX
	MOVBLZX      delimiter+24(FP), AX
	VMOVD        AX, X1
	VPBROADCASTB X1, Y1
	MOVL         $'!', AX
	VMOVD        AX, X2
	VPBROADCASTB X2, Y2

next:
	VMOVDQU   (SI), Y0
	VPCMPGTB  Y0, Y2, Y3 // signed, so it marks the bytes beyond ASCII too
	VPCMPEQB  Y0, Y1, Y4
	VPOR      Y3, Y4, Y3
	VPMOVMSKB Y3, AX
	MOVL      AX, (DI)
	ADDQ      $32, SI
	ADDQ      $4, DI
	DECQ      CX
	JNZ       next
	VZEROUPPER
	RET

#define BYTES(value, to) MOVL $(value), AX; VPBROADCASTB AX, to
#define LANES(value, to) MOVQ $(value), AX; VPBROADCASTQ AX, to

// func pairsAVX512(src, dst *uint32, room int, data *byte, last int, delimiter byte, first, count uint32) (rows, taken int)
//
// Each of eight lanes of eight bytes takes one number, with its digits at the lane's end.
TEXT ·pairsAVX512(SB), NOSPLIT, $0-72
	MOVQ src+0(FP), R8
	MOVQ dst+8(FP), R9
	MOVQ data+24(FP), SI
	XORL R10, R10        // rows
	XORL R11, R11        // bytes taken

	VMOVDQU64 places<>(SB), Z16
	VMOVDQU64 unzip<>(SB), Y17
	BYTES('0', Z18)
	BYTES(10, Z19)
	BYTES(1, Z20)
	BYTES(7, Z21)
	VPSRLW    $3, Z16, Z22
	VPANDQ    Z21, Z22, Z22                // each byte's lane
	LANES(0xfffefdfcfbfaf9f8, Z23)         // -8 to -1
	LANES(0x010a010a010a010a, Z24)         // the worth of digits in twos
	LANES(0x0001006400010064, Z25)         // and of twos in fours
	LANES(10000, Z26)
	MOVL      first+44(FP), AX
	VPBROADCASTQ AX, Z27
	MOVL      count+48(FP), AX
	VPBROADCASTQ AX, Z28
	LANES(0x80000000, Z29)                 // the bit of a code
	MOVBLZX   delimiter+40(FP), AX
	VPBROADCASTB AX, Z30
	MOVQ      $0xff00ff00ff00ff00, AX
	KMOVQ     AX, K7
	VMOVDQU8  Z19, K7, Z30                 // what should end each lane's number: the delimiter, or a line feed
	VPXORQ    Z31, Z31, Z31

next:
	VMOVDQU8      (SI)(R11*1), Z0
	VPSUBB        Z18, Z0, Z1         // digits
	VPCMPUB       $5, Z19, Z1, K1     // stops: 10 or more
	VPCOMPRESSB.Z Z16, K1, Z2
	KMOVQ         K1, BX
	POPCNTQ       BX, CX
	ANDL          $~1, CX
	JZ            done
	MOVL          $8, AX
	CMPL          CX, AX
	CMOVLHI       AX, CX              // the numbers of up to four whole rows
	LEAL          -1(CX), AX
	XORL          DX, DX
	BTSQ          AX, DX
	PDEPQ         BX, DX, DX
	TZCNTQ        DX, DX              // the last of their stops

	VPERMB   Z2, Z22, Z3      // where each number ends
	VPADDB   Z20, Z3, Z4
	VALIGNQ  $7, Z31, Z4, Z4  // and starts
	VPADDB   Z23, Z3, Z5
	VPCMPB   $5, Z4, Z5, K2
	VPERMB.Z Z1, Z5, K2, Z6

	VPMADDUBSW Z24, Z6, Z6
	VPMADDWD   Z25, Z6, Z6
	VPMULUDQ   Z26, Z6, Z7
	VPSRLQ     $32, Z6, Z6
	VPADDQ     Z6, Z7, Z6

	VPSUBB    Z4, Z3, Z7
	VPSUBB    Z20, Z7, Z7       // digits, less one
	VPCMPUB   $6, Z21, Z7, K3   // none, or more than eight
	VPERMB    Z0, Z3, Z8
	VPCMPB    $4, Z30, Z8, K4   // the wrong stop
	VPERMB    Z1, Z4, Z8
	VPTESTMB  Z7, Z7, K5
	VPTESTNMB Z8, Z8, K5, K5    // 007 is not the number 7
	KORQ      K3, K4, K3
	KORQ      K3, K5, K3
	KMOVQ     K3, AX
	VPSUBQ    Z27, Z6, Z7
	VPCMPUQ   $5, Z28, Z7, K6   // out of range
	KMOVW     K6, BX
	BZHIQ     CX, BX, BX
	LEAL      (CX*8), DI
	BZHIQ     DI, AX, AX
	ORQ       BX, AX
	JNZ       done

	VPORQ        Z29, Z6, Z6
	VPERMD       Z6, Z17, Z6
	VMOVDQU      X6, (R8)(R10*4)
	VEXTRACTI128 $1, Y6, (R9)(R10*4)
	SHRL         $1, CX
	ADDQ         CX, R10
	LEAQ         1(R11)(DX*1), R11
	CMPQ         R10, room+16(FP)
	JGT          done
	CMPQ         R11, last+32(FP)
	JLE          next

done:
	VZEROUPPER
	MOVQ R10, rows+56(FP)
	MOVQ R11, taken+64(FP)
	RET
