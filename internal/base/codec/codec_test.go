package codec

import (
	"bytes"
	"errors"
	"io"
	"math"
	"runtime"
	"slices"
	"testing"
)

func written(t *testing.T, write func(*Writer)) []byte {
	var out bytes.Buffer
	w := NewWriter(&out)
	write(w)
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestFieldsComeBack(t *testing.T) {
	long := make([]uint32, bufferSize) // spans several buffers
	for i := range long {
		long[i] = uint32(i) * 2654435761
	}
	r := NewReader(bytes.NewReader(written(t, func(w *Writer) {
		w.Uint(math.MaxUint64)
		w.Int(math.MinInt64)
		w.Bool(true)
		w.Float(-0.1)
		w.String("Tromsø")
		WriteSlice(w, long)
	})))
	if r.Uint() != math.MaxUint64 || r.Int() != math.MinInt64 || !r.Bool() || r.Float() != -0.1 ||
		r.String() != "Tromsø" || !slices.Equal(ReadSlice[uint32](r), long) {
		t.Error("a field changed")
	}
	if err := r.Finish(); err != nil {
		t.Error(err)
	}
}

func TestEveryOtherLengthIsAnError(t *testing.T) {
	whole := written(t, func(w *Writer) {
		w.Uint(300)
		w.Float(1)
		w.String("ann")
	})
	for length := range len(whole) + 2 {
		r := NewReader(bytes.NewReader(append(whole, 0)[:length]))
		_, _, _ = r.Uint(), r.Float(), r.String()
		if err := r.Finish(); (err == nil) != (length == len(whole)) {
			t.Errorf("%d bytes of %d: %v", length, len(whole), err)
		}
	}
}

func TestAClaimedLengthAllocatesNothing(t *testing.T) {
	r := NewReader(bytes.NewReader(written(t, func(w *Writer) { w.Len(1 << 30) })))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	items := ReadSlice[uint64](r)
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; items != nil || allocated > bufferSize || !errors.Is(r.Err(), io.ErrUnexpectedEOF) {
		t.Errorf("%d items, %d bytes allocated, error %v", len(items), allocated, r.Err())
	}
}
