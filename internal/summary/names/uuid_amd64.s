#include "textflag.h"

DATA nibble<>+0(SB)/8, $0x0f0f0f0f0f0f0f0f
DATA nibble<>+8(SB)/8, $0x0f0f0f0f0f0f0f0f
GLOBL nibble<>(SB), RODATA|NOPTR, $16

DATA nine<>+0(SB)/8, $0x0909090909090909
DATA nine<>+8(SB)/8, $0x0909090909090909
GLOBL nine<>(SB), RODATA|NOPTR, $16

DATA zero<>+0(SB)/8, $0x3030303030303030
DATA zero<>+8(SB)/8, $0x3030303030303030
GLOBL zero<>(SB), RODATA|NOPTR, $16

// CONSTANTS puts in each byte of X7 the gap that is in DX, of X8 15, of X9 9, and of X10 the digit 0.
#define CONSTANTS \
	IMUL3L $0x01010101, DX, DX \
	MOVL   DX, X7              \
	PSHUFD $0, X7, X7          \
	MOVOU  nibble<>(SB), X8    \
	MOVOU  nine<>(SB), X9      \
	MOVOU  zero<>(SB), X10

// SPELL turns the nibbles in x into digits.
#define SPELL(x) \
	MOVO    x, X6  \
	PCMPGTB X9, X6 \
	PAND    X7, X6 \
	PADDB   X10, x \
	PADDB   X6, x

// READ turns the digits in x into a byte for each two, in 16-bit lanes. It clears in X5 the bytes that were no digits.
#define READ(x) \
	MOVO    x, X4   \
	PSUBB   X10, x  \
	MOVO    x, X6   \
	PCMPGTB X9, X6  \
	PAND    X7, X6  \
	PSUBB   X6, x   \
	PAND    X8, x   \
	MOVO    x, X3   \
	SPELL(X3)       \
	PCMPEQB X4, X3  \
	PAND    X3, X5  \
	MOVO    x, X3   \
	PSLLW   $12, X3 \
	POR     X3, x   \
	PSRLW   $8, x

// func readUUID(body *[16]byte, text *[uuidLength]byte, gap uint64) bool
TEXT ·readUUID(SB), NOSPLIT, $0-25
	MOVQ       body+0(FP), DI
	MOVQ       text+8(FP), SI
	MOVQ       gap+16(FP), DX
	CONSTANTS
	MOVQ       (SI), X0
	MOVL       9(SI), X2
	MOVL       14(SI), X3
	PUNPCKLLQ  X3, X2
	PUNPCKLQDQ X2, X0
	MOVL       19(SI), X1
	MOVL       24(SI), X3
	MOVQ       28(SI), X2
	PUNPCKLLQ  X3, X1
	PUNPCKLQDQ X2, X1
	PCMPEQB    X5, X5
	READ(X0)
	READ(X1)
	PACKUSWB   X1, X0
	MOVOU      X0, (DI)
	PMOVMSKB   X5, AX
	CMPL       AX, $0xffff
	SETEQ      ret+24(FP)
	RET

// func spellUUID(text *[uuidLength]byte, body *[16]byte, gap uint64)
TEXT ·spellUUID(SB), NOSPLIT, $0-24
	MOVQ      text+0(FP), DI
	MOVQ      body+8(FP), SI
	MOVQ      gap+16(FP), DX
	CONSTANTS
	MOVOU     (SI), X2
	MOVO      X2, X0
	PSRLW     $4, X0
	PAND      X8, X0
	PAND      X8, X2
	MOVO      X0, X1
	PUNPCKLBW X2, X0
	PUNPCKHBW X2, X1
	SPELL(X0)
	SPELL(X1)
	MOVQ      X0, (DI)
	PSRLO     $8, X0
	MOVL      X0, 9(DI)
	PSRLO     $4, X0
	MOVL      X0, 14(DI)
	MOVL      X1, 19(DI)
	PSRLO     $4, X1
	MOVL      X1, 24(DI)
	PSRLO     $4, X1
	MOVQ      X1, 28(DI)
	MOVB      $'-', 8(DI)
	MOVB      $'-', 13(DI)
	MOVB      $'-', 18(DI)
	MOVB      $'-', 23(DI)
	RET
