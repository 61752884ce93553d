package names

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
)

const (
	// MaxNumber is the largest name that is held as a number.
	MaxNumber = 999_999_999
	maxDigits = 9
	// MaxShort is the length of the longest name that fits in a slot of the hash table.
	MaxShort = 12
)

// The top byte of a token's high word is one of these tags, or else part of a short name.
const (
	numberTag = 0xff << 24
	longTag   = 0xfe << 24
	maxTagged = 1<<24 - 1
)

// token is a name in twelve bytes: a number, the bytes of a short name, or the
// hash and length of a long one.
type token struct {
	low  uint64
	high uint32
}

// The table's hashes differ from run to run, so that no file can be made to
// collide in it. Ids and keys do not depend on them.
var (
	longSeed          = maphash.MakeSeed()
	lowSalt, highSalt = rand.Uint64(), rand.Uint64() | 1<<63
)

func tokenOf(name string) token {
	if n, ok := number(name); ok {
		return token{uint64(n), numberTag}
	}
	if last := len(name) - 1; last >= 0 && last < MaxShort && name[last] != 0 && name[last] < longTag>>24 {
		var padded [MaxShort]byte
		copy(padded[:], name)
		return token{binary.LittleEndian.Uint64(padded[:]), binary.LittleEndian.Uint32(padded[8:])}
	}
	return token{maphash.String(longSeed, name), longTag | uint32(min(len(name), maxTagged))}
}

// number reads a name that is a number up to MaxNumber in its shortest spelling.
func number(name string) (n uint32, ok bool) {
	if name == "" || len(name) > maxDigits || name[0] == '0' {
		return 0, name == "0"
	}
	for i := range len(name) {
		digit := name[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = n*10 + uint32(digit)
	}
	return n, true
}

// token returns the token of id, and for a name that is no number its place in the text.
func (c *contents) token(id uint32) (t token, at int) {
	if ref := c.refs[id]; ref < spelled {
		return token{uint64(ref), numberTag}, 0
	}
	name, at := c.spelling(id)
	return tokenOf(name), at
}

func (t token) isNumber() bool { return t.high == numberTag }
func (t token) isLong() bool   { return t.high&^maxTagged == longTag }

func (t token) hash() uint32 {
	high, low := bits.Mul64(t.low^lowSalt, uint64(t.high)^highSalt)
	return uint32((high ^ low) * 0x9e3779b97f4a7c15 >> 32)
}

// slot returns the entry for a name whose bytes are at the given place in the text.
func (t token) slot(id uint32, at int) slot {
	if t.isLong() {
		t.low = t.low&^placeMask | uint64(at)
	}
	return slot{t.low, uint64(t.high)<<32 | uint64(id+1)}
}

// spell returns the short name that t holds.
func (t token) spell(buffer *[MaxShort]byte) []byte {
	binary.LittleEndian.PutUint64(buffer[:], t.low)
	binary.LittleEndian.PutUint32(buffer[8:], t.high)
	if t.high != 0 {
		return buffer[:8+(bits.Len32(t.high)+7)/8]
	}
	return buffer[:(bits.Len64(t.low)+7)/8]
}
