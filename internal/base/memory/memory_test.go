package memory

import (
	"bytes"
	"runtime"
	"testing"
)

func TestUntouchedBlocksAreWholeAndApart(t *testing.T) {
	sizes := []int{1, 7, 4096, 100_000, 3 << 20}
	var blocks [][]byte
	for i, size := range sizes {
		blocks = append(blocks, Untouched(size))
		copy(blocks[i], bytes.Repeat([]byte{byte(i + 1)}, size))
		runtime.GC()
	}
	for i, size := range sizes {
		if got := bytes.Count(blocks[i], []byte{byte(i + 1)}); got != size || len(blocks[i]) != size {
			t.Errorf("a block of %d bytes has %d, of which %d are as written", size, len(blocks[i]), got)
		}
	}
}
