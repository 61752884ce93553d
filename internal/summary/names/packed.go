package names

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"strconv"

	"github.com/edgewise/edgewise/internal/sql/value"
)

// Packed is a name as a dictionary holds it: a form, and then the name's bytes in that form.
// A name has just one packing, and the names of any form but text sort as their packings do.
type Packed []byte

// The forms. Their numbers are stored.
const (
	textForm      = iota
	negativeForm  // an int64 below zero
	wordForm      // a uint32
	largeForm     // any other uint64
	uuidForm      // 8-4-4-4-12 digits
	upperUUIDForm // the same in capitals
	hexForm       // an even number of digits, at least leastHex
	upperHexForm
	prefixedHexForm // the same after 0x
)

const (
	// MaxNumber is the largest name that [Number] takes.
	MaxNumber = 999_999_999

	uuidLength = 36
	leastHex   = 16

	// How far a letter is from the byte that would follow the digits.
	lowerGap, upperGap = 'a' - '9' - 1, 'A' - '9' - 1
	eachByte           = 0x0101010101010101
)

// pack appends the packing of name.
func pack(to []byte, name string) []byte {
	text := bytesOf(name)
	if len(text) == uuidLength && text[8] == '-' && text[13] == '-' && text[18] == '-' && text[23] == '-' {
		packed := slices.Grow(to, 17)[:len(to)+17]
		form, body := &packed[len(to)], (*[16]byte)(packed[len(to)+1:])
		if *form = uuidForm; readUUID(body, (*[uuidLength]byte)(text), lowerGap) {
			return packed
		}
		if *form = upperUUIDForm; readUUID(body, (*[uuidLength]byte)(text), upperGap) {
			return packed
		}
	} else if value.IsWholeNumber(name) {
		if n, ok := magnitude(name); ok && name[0] != '-' {
			return packNumber(to, n)
		} else if ok && n <= 1<<63 {
			return binary.BigEndian.AppendUint64(append(to, negativeForm), -n)
		}
	} else if len(text) >= leastHex && len(text)%2 == 0 {
		if packed, ok := packHex(to, text, hexForm, lowerGap); ok {
			return packed
		}
		if packed, ok := packHex(to, text, upperHexForm, upperGap); ok {
			return packed
		}
		if name[:2] == "0x" {
			if packed, ok := packHex(to, text[2:], prefixedHexForm, lowerGap); ok {
				return packed
			}
		}
	}
	return append(append(to, textForm), name...)
}

// magnitude reads a whole number without its sign, unless it is too large.
func magnitude(number string) (n uint64, ok bool) {
	if number[0] == '-' {
		number = number[1:]
	}
	for i := range len(number) {
		high, low := bits.Mul64(n, 10)
		var carry uint64
		if n, carry = bits.Add64(low, uint64(number[i]-'0'), 0); high|carry != 0 {
			return 0, false
		}
	}
	return n, true
}

func packNumber(to []byte, n uint64) []byte {
	if n <= math.MaxUint32 {
		return binary.BigEndian.AppendUint32(append(to, wordForm), uint32(n))
	}
	return binary.BigEndian.AppendUint64(append(to, largeForm), n)
}

// small reads a name that is a number up to MaxNumber in its shortest spelling.
func small(name string) (n uint32, ok bool) {
	if name == "" || len(name) > 9 || name[0] == '0' {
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

var little = binary.LittleEndian

// packHex takes an even number of digits, at least eight.
func packHex(to, digits []byte, form byte, gap uint64) ([]byte, bool) {
	from := len(to) + 1
	to = slices.Grow(append(to, form), len(digits)/2)[:from+len(digits)/2]
	for at := 0; at < len(digits); at += 8 {
		start := min(at, len(digits)-8)
		four, wrong := readHex(little.Uint64(digits[start:]), gap)
		if wrong != 0 {
			return nil, false
		}
		little.PutUint32(to[from+start/2:], uint32(four))
	}
	return to, true
}

// readHex turns eight digits into four bytes. They are digits if spelling them again changes no bit.
func readHex(digits, gap uint64) (four, wrong uint64) {
	n := (digits&(15*eachByte) + digits>>6&eachByte*9) & (15 * eachByte)
	four = (n<<4 | n>>8) & 0x00ff00ff00ff00ff
	four = (four | four>>8) & 0x0000ffff0000ffff
	return uint64(uint32(four | four>>16)), digitsOf(n, gap) ^ digits
}

func digitsOf(nibbles, gap uint64) uint64 {
	return nibbles + '0'*eachByte + (nibbles+6*eachByte)>>4&eachByte*gap
}

// spellHex turns four bytes into eight digits.
func spellHex(four uint32, gap uint64) uint64 {
	n := (uint64(four) | uint64(four)<<16) & 0x0000ffff0000ffff
	n = (n | n<<8) & 0x00ff00ff00ff00ff
	return digitsOf((n>>4|n<<8)&(15*eachByte), gap)
}

// Text returns a name that is held as it was written. Any other name is a whole number,
// or has only letters, digits and inner hyphens.
func (p Packed) Text() (name string, ok bool) { return view(p[1:]), p[0] == textForm }

// Append appends the name as it was written.
func (p Packed) Append(to []byte) []byte {
	switch body := p[1:]; p[0] {
	case negativeForm:
		return strconv.AppendInt(to, int64(binary.BigEndian.Uint64(body)), 10)
	case wordForm:
		return strconv.AppendUint(to, uint64(binary.BigEndian.Uint32(body)), 10)
	case largeForm:
		return strconv.AppendUint(to, binary.BigEndian.Uint64(body), 10)
	case uuidForm:
		return appendUUID(to, (*[16]byte)(body), lowerGap)
	case upperUUIDForm:
		return appendUUID(to, (*[16]byte)(body), upperGap)
	case hexForm:
		return appendHex(to, body, lowerGap)
	case upperHexForm:
		return appendHex(to, body, upperGap)
	case prefixedHexForm:
		return appendHex(append(to, "0x"...), body, lowerGap)
	default:
		return append(to, body...)
	}
}

func (p Packed) String() string {
	if name, ok := p.Text(); ok {
		return name
	}
	var buffer [64]byte
	return string(p.Append(buffer[:0]))
}

func appendHex(to, body []byte, gap uint64) []byte {
	from := len(to)
	to = slices.Grow(to, 2*len(body))[:from+2*len(body)]
	for at := 0; at < len(body); at += 4 {
		start := min(at, len(body)-4)
		little.PutUint64(to[from+2*start:], spellHex(little.Uint32(body[start:]), gap))
	}
	return to
}

// number returns a name that is a number up to MaxNumber.
func (p Packed) number() (n uint32, ok bool) {
	if p[0] != wordForm {
		return 0, false
	}
	n = binary.BigEndian.Uint32(p[1:])
	return n, n <= MaxNumber
}

// Compare orders two names as [value.CompareNames] does.
func (p Packed) Compare(other Packed) int {
	switch a, b := p[0], other[0]; {
	case a == textForm && b == textForm:
		return value.CompareNames(view(p[1:]), view(other[1:]))
	case a == b, min(a, b) >= negativeForm && max(a, b) <= largeForm:
		return bytes.Compare(p, other)
	}
	var first, second [64]byte
	return value.CompareNames(view(p.Append(first[:0])), view(other.Append(second[:0])))
}
