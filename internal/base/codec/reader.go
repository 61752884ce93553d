package codec

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"math"
	"slices"
)

// Reader decodes fields. After the first error every read returns zero.
// It allocates only for bytes that it has read, never for a length that is merely claimed.
type Reader struct {
	// Format is the version that the input was written in, so that a decoder can read an older layout.
	Format int

	in  *bufio.Reader
	err error
}

// Format is the version of everything that this release stores.
const Format = 2

// NewReader returns a Reader of the present format.
func NewReader(in io.Reader) *Reader {
	return &Reader{Format: Format, in: bufio.NewReaderSize(in, bufferSize)}
}

// Err returns the first error.
func (r *Reader) Err() error { return r.err }

// Fail records err, unless it is nil or an earlier one stands.
func (r *Reader) Fail(err error) {
	if err == io.EOF {
		err = io.ErrUnexpectedEOF
	}
	if r.err == nil {
		r.err = err
	}
}

// Check fails with fault unless holds. It reports whether reading can go on.
func (r *Reader) Check(holds bool, fault string) bool {
	if !holds {
		r.Fail(errors.New(fault))
	}
	return r.err == nil
}

// More reports whether there is input left, and no error.
func (r *Reader) More() bool {
	if r.err != nil {
		return false
	}
	_, err := r.in.Peek(1)
	if err != io.EOF {
		r.Fail(err)
	}
	return err == nil
}

// Finish checks that the input ends here, and returns the first error.
func (r *Reader) Finish() error {
	if r.err == nil {
		if _, err := r.in.ReadByte(); err != io.EOF {
			r.Fail(err)
			r.Check(false, "there are bytes after the end")
		}
	}
	return r.err
}

// Uint reads an unsigned varint.
func (r *Reader) Uint() uint64 {
	if r.err != nil {
		return 0
	}
	v, err := binary.ReadUvarint(r.in)
	if err != nil {
		r.Fail(err)
		return 0
	}
	return v
}

// Int reads a signed varint.
func (r *Reader) Int() int64 {
	v := r.Uint()
	return int64(v>>1) ^ -int64(v&1)
}

// Below reads an unsigned varint and fails unless it is below limit.
func (r *Reader) Below(limit int) int {
	v := r.Uint()
	if !r.Check(limit > 0 && v < uint64(limit), "a number is out of range") {
		return 0
	}
	return int(v)
}

// ID reads a vertex id and fails unless it is below vertices.
func (r *Reader) ID(vertices int) uint32 { return uint32(r.Below(vertices)) }

// Bool reads one byte.
func (r *Reader) Bool() bool { return r.Below(2) == 1 }

// Items reads a count and yields each index below it, stopping at the first error.
// The loop's body must read at least one field.
func (r *Reader) Items() iter.Seq[int] {
	n := r.Below(math.MaxInt)
	return func(yield func(int) bool) {
		for i := 0; i < n && r.err == nil && yield(i); i++ {
		}
	}
}

// Float reads eight bytes.
func (r *Reader) Float() float64 {
	raw := r.next(8)
	if raw == nil {
		return 0
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(raw))
}

// String reads what [Writer.String] wrote.
func (r *Reader) String() string { return string(ReadSlice[byte](r)) }

// ReadSlice reads what [WriteSlice] wrote. An empty slice, or an error, gives nil.
func ReadSlice[T Fixed](r *Reader) []T {
	var items []T
	width := binary.Size(*new(T))
	for left := r.Below(math.MaxInt); left > 0; {
		n := min(left, bufferSize/width)
		raw := r.next(n * width)
		if raw == nil {
			return nil
		}
		if cap(items)-len(items) < n {
			items = slices.Grow(items, min(left, max(n, len(items))))
		}
		items = items[:len(items)+n]
		binary.Decode(raw, binary.LittleEndian, items[len(items)-n:])
		left -= n
	}
	return items
}

// next returns n bytes, valid until the next read, or nil after an error.
func (r *Reader) next(n int) []byte {
	if r.err != nil {
		return nil
	}
	raw, err := r.in.Peek(n)
	if err != nil {
		r.Fail(err)
		return nil
	}
	r.in.Discard(n)
	return raw
}
