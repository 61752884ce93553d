#include "go_asm.h"
#include "textflag.h"

DATA lanes<>+0(SB)/8, $0x0706050403020100
DATA lanes<>+8(SB)/8, $0x0f0e0d0c0b0a0908
GLOBL lanes<>(SB), RODATA|NOPTR, $16

#define SPLAT(value, v) \
	MOVL         value, AX \
	VPBROADCASTD AX, v

// LOAD reads into Z0 up to sixteen of the DX words at SI, from CX on, and leaves their lanes in K1.
#define LOAD \
	VPCMPUD     $1, Z14, Z15, K1 \
	VMOVDQU32.Z (SI)(CX*4), K1, Z0

#define NEXT(loop) \
	VPADDD Z13, Z15, Z15 \
	ADDQ   $16, CX       \
	CMPQ   CX, DX        \
	JLT    loop

// BEGIN keeps the places of the lanes in Z15.
#define BEGIN \
	XORL      CX, CX \
	VPMOVZXBD lanes<>(SB), Z15

// SLOTS turns the entries in Z0 into their slots.
#define SLOTS \
	VPORD   Z11, Z0, Z0 \
	VPMULLD Z12, Z0, Z0 \
	VPSRLD  $(32-const_pairingBits), Z0, Z0

// CLAIM writes the place CX to the slot that losers holds there for now, and steps on.
#define CLAIM \
	MOVWLZX (R8)(CX*2), AX \
	MOVW    CX, (DI)(AX*2) \
	INCQ    CX

// func overwrittenAVX512(p *pairing, entries []uint32) int
TEXT ·overwrittenAVX512(SB), NOSPLIT, $0-40
	MOVQ p+0(FP), DI
	LEAQ pairing_losers(DI), R8
	MOVQ entries_base+8(FP), SI
	MOVQ entries_len+16(FP), DX
	SPLAT(DX, Z14)
	SPLAT($16, Z13)
	SPLAT($0x9e3779b1, Z12)
	SPLAT($1, Z11)
	BEGIN

hash:
	LOAD
	SLOTS
	VPMOVDW Z0, (R8)(CX*2)
	NEXT(hash)

	XORL CX, CX
	LEAQ -4(DX), BX
	JMP  fours

four:
	CLAIM
	CLAIM
	CLAIM
	CLAIM

fours:
	CMPQ CX, BX
	JLE  four
	JMP  ones

one:
	CLAIM

ones:
	CMPQ CX, DX
	JLT  one

	XORL BX, BX
	BEGIN

check:
	LOAD
	SLOTS
	KMOVW         K1, K2
	VPXORD        Z1, Z1, Z1
	VPGATHERDD    (DI)(Z0*2), K2, Z1
	VPXORD        Z15, Z1, Z1
	VPSLLD        $16, Z1, Z1
	VPTESTMD      Z1, Z1, K1, K1
	VPCOMPRESSD.Z Z15, K1, Z0
	VPMOVDW       Z0, (R8)(BX*2)
	KMOVW         K1, AX
	POPCNTL       AX, AX
	ADDQ          AX, BX
	NEXT(check)

	VZEROUPPER
	MOVQ BX, ret+32(FP)
	RET

// func withoutAVX512(words []uint32, gone uint32) int
TEXT ·withoutAVX512(SB), NOSPLIT, $0-40
	MOVQ words_base+0(FP), SI
	MOVQ words_len+8(FP), DX
	SPLAT(DX, Z14)
	SPLAT($16, Z13)
	SPLAT(gone+24(FP), Z12)
	XORL BX, BX
	BEGIN

sixteen:
	LOAD
	VPCMPD        $4, Z12, Z0, K1, K2
	VPCOMPRESSD.Z Z0, K2, Z0
	VMOVDQU32     Z0, K1, (SI)(BX*4)
	KMOVW         K2, AX
	POPCNTL       AX, AX
	ADDQ          AX, BX
	NEXT(sixteen)

	VZEROUPPER
	MOVQ BX, ret+32(FP)
	RET
