package columnar

import (
	"encoding/binary"
	"errors"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/parquet-go/parquet-go/encoding"
	"github.com/parquet-go/parquet-go/encoding/bytestreamsplit"
	"github.com/parquet-go/parquet-go/encoding/delta"
	"github.com/parquet-go/parquet-go/encoding/plain"
	"github.com/parquet-go/parquet-go/format"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
)

// values is what a page stores, in the one slice that suits its physical type.
type values struct {
	ints    []int64
	singles []float32
	floats  []float64
	texts   [][]byte

	narrow  []int32
	data    []byte
	offsets []uint32
}

func (v *values) reset() {
	v.ints, v.singles, v.floats, v.texts = v.ints[:0], v.singles[:0], v.floats[:0], v.texts[:0]
}

var decoders = map[format.Encoding]encoding.Encoding{
	format.Plain:                new(plain.Encoding),
	format.DeltaBinaryPacked:    new(delta.BinaryPackedEncoding),
	format.DeltaLengthByteArray: new(delta.LengthByteArrayEncoding),
	format.DeltaByteArray:       new(delta.ByteArrayEncoding),
	format.ByteStreamSplit:      new(bytestreamsplit.Encoding),
}

var errFewValues = errors.New("a page does not have the values that it claims")

func (v *values) decode(e *format.SchemaElement, how format.Encoding, body []byte, count int) (err error) {
	decoder := decoders[how]
	switch v.reset(); {
	case count == 0:
		return nil
	case uint(count) > maxValues:
		return errLarge
	case e.Type.V == format.Boolean && how == format.RLE:
		v.ints, err = decodeRuns(v.ints, body[4:], 1, count)
		return err
	case decoder == nil:
		return problem.Try(problem.New("a column has the encoding %s, which cannot be read", how), "export it with the default encodings")
	case how >= format.DeltaBinaryPacked && how <= format.DeltaByteArray:
		if err := checkDeltas(body, count, how); err != nil {
			return err
		}
	}
	fixed := func(size int) []byte { // some writers pad a page
		if how == format.Plain {
			return body[: count*size : len(body)]
		}
		return body
	}
	switch e.Type.V {
	case format.Boolean:
		for i := range count {
			v.ints = append(v.ints, int64(body[i/8]>>(i%8)&1))
		}
	case format.Int32:
		v.narrow, err = decoder.DecodeInt32(v.narrow[:0], fixed(4))
		for _, n := range v.narrow {
			v.ints = append(v.ints, int64(n))
		}
	case format.Int64:
		v.ints, err = decoder.DecodeInt64(v.ints, fixed(8))
	case format.Int96:
		const unixEpoch = 2440588 // as a Julian day
		for at := range slices.Chunk(fixed(12), 12) {
			v.ints = append(v.ints, (int64(binary.LittleEndian.Uint32(at[8:]))-unixEpoch)*86400e6+int64(binary.LittleEndian.Uint64(at))/1e3)
		}
	case format.Float:
		v.singles, err = decoder.DecodeFloat(v.singles, fixed(4))
	case format.Double:
		v.floats, err = decoder.DecodeDouble(v.floats, fixed(8))
	case format.FixedLenByteArray:
		size := int(e.TypeLength.V)
		v.data, err = decoder.DecodeFixedLenByteArray(v.data[:0], fixed(size), size)
		v.texts = slices.AppendSeq(v.texts, slices.Chunk(v.data, size))
	default:
		err = v.decodeTexts(decoder, body, count)
	}
	if err == nil && len(v.ints)+len(v.singles)+len(v.floats)+len(v.texts) < count {
		return errFewValues
	}
	return err
}

func (v *values) decodeTexts(decoder encoding.Encoding, body []byte, count int) (err error) {
	if decoder.Encoding() == format.Plain { // these need no copy
		for range count {
			end := 4 + int(binary.LittleEndian.Uint32(body))
			v.texts, body = append(v.texts, body[4:end]), body[end:]
		}
		return nil
	}
	v.data, v.offsets, err = decoder.DecodeByteArray(v.data[:0], body, v.offsets[:0])
	for i := 1; i < len(v.offsets) && err == nil; i++ {
		v.texts = append(v.texts, v.data[v.offsets[i-1]:v.offsets[i]])
	}
	return err
}

// checkDeltas holds the counts in a page to its header's, before the library makes room for them.
func checkDeltas(body []byte, count int, how format.Encoding) error {
	rest, ok := skipDeltas(body, count)
	if !ok {
		return errFewValues
	}
	if how != format.DeltaByteArray {
		return nil
	}
	if _, ok := skipDeltas(rest, count); !ok {
		return errFewValues
	}
	prefixes, err := new(delta.BinaryPackedEncoding).DecodeInt32(nil, body[:len(body)-len(rest)])
	var total int64
	for _, length := range prefixes {
		total += int64(uint32(length))
	}
	if total > maxBytes {
		return errLarge
	}
	return err
}

// skipDeltas passes over count packed integers.
func skipDeltas(body []byte, count int) (rest []byte, ok bool) {
	number := func() int {
		n, size := binary.Uvarint(body)
		body = body[max(size, 0):]
		return int(min(n, math.MaxInt32))
	}
	blockSize, miniBlocks, claimed, _ := number(), number(), number(), number()
	if claimed != count || miniBlocks == 0 || blockSize < miniBlocks {
		return nil, false
	}
	for left := count - 1; left > 0; {
		number()
		widths := body[:miniBlocks:len(body)]
		body = body[miniBlocks:]
		for i := 0; i < miniBlocks && left > 0; i, left = i+1, left-blockSize/miniBlocks {
			body = body[min(blockSize/miniBlocks*int(widths[i])/8, len(body)):]
		}
	}
	return body, true
}

// decodeRuns reads count numbers that are repeated or packed in bits. Unlike the library, it stops at that count.
func decodeRuns[T uint8 | int64](numbers []T, body []byte, width, count int) ([]T, error) {
	if width > 32 {
		return nil, errFewValues
	}
	for len(numbers) < count {
		header, size := binary.Uvarint(body)
		if size <= 0 {
			return nil, errFewValues
		}
		body = body[size:]
		length, left := int(min(header>>1, maxValues)), count-len(numbers)
		if header&1 == 0 {
			var word [8]byte
			body = body[copy(word[:], body[:(width+7)/8:len(body)]):]
			for repeated := T(text.Word(word[:])); min(length, left) > 0; length, left = length-1, left-1 {
				numbers = append(numbers, repeated)
			}
			continue
		}
		var pending uint64
		packed, held := body, 0
		for range min(8*length, left) {
			for ; held < width; held, packed = held+8, packed[1:] {
				pending |= uint64(packed[0]) << held
			}
			numbers, pending, held = append(numbers, T(pending&(1<<width-1))), pending>>width, held-width
		}
		body = body[min(length*width, len(body)):]
	}
	return numbers, nil
}

// appendInteger spells a value that is an integer, or the bytes of one in two's complement.
func (v *values) appendInteger(digits []byte, i int) []byte {
	if len(v.texts) == 0 {
		return strconv.AppendInt(digits, v.ints[i], 10)
	}
	cell := v.texts[i]
	if len(cell) > maxScale {
		panic(errLarge)
	}
	n := new(big.Int).SetBytes(cell)
	if len(cell) > 0 && cell[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(cell))))
	}
	return n.Append(digits, 10)
}
