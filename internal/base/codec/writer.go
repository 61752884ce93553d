// Package codec writes and reads the numbers, strings and arrays of stored streams.
// Errors are sticky, so that an encoder or decoder reads as a plain list of fields.
package codec

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
)

const bufferSize = 64 << 10

// Fixed is an element of an array that is stored little-endian, at its full width.
type Fixed interface {
	uint8 | uint16 | uint32 | uint64 | int8 | int16 | int32 | int64 | float32 | float64
}

// Writer encodes fields. The first error is kept for Flush.
type Writer struct {
	out *bufio.Writer
}

// NewWriter returns a Writer to out.
func NewWriter(out io.Writer) *Writer { return &Writer{bufio.NewWriterSize(out, bufferSize)} }

// Flush writes what is buffered and returns the first error.
func (w *Writer) Flush() error { return w.out.Flush() }

// Uint writes an unsigned varint.
func (w *Writer) Uint(v uint64) { w.out.Write(binary.AppendUvarint(w.out.AvailableBuffer(), v)) }

// Int writes a signed varint.
func (w *Writer) Int(v int64) { w.out.Write(binary.AppendVarint(w.out.AvailableBuffer(), v)) }

// Len writes the number of items that follow, for [Reader.Items].
func (w *Writer) Len(n int) { w.Uint(uint64(n)) }

// ID writes a vertex id, for [Reader.ID].
func (w *Writer) ID(id uint32) { w.Uint(uint64(id)) }

// Bool writes one byte.
func (w *Writer) Bool(v bool) {
	if v {
		w.Uint(1)
	} else {
		w.Uint(0)
	}
}

// Float writes eight bytes.
func (w *Writer) Float(v float64) {
	w.out.Write(binary.LittleEndian.AppendUint64(w.out.AvailableBuffer(), math.Float64bits(v)))
}

// String writes a length and the bytes.
func (w *Writer) String(s string) {
	w.Len(len(s))
	w.out.WriteString(s)
}

// WriteSlice writes a length and the elements.
func WriteSlice[T Fixed](w *Writer, items []T) {
	w.Len(len(items))
	width := binary.Size(*new(T))
	for len(items) > 0 {
		if w.out.Available() < width && w.out.Flush() != nil {
			return
		}
		n := min(len(items), w.out.Available()/width)
		encoded, _ := binary.Append(w.out.AvailableBuffer(), binary.LittleEndian, items[:n])
		if _, err := w.out.Write(encoded); err != nil {
			return
		}
		items = items[n:]
	}
}
