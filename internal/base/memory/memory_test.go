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

func TestExtendedKeepsItemsAndClearsWhatItAdds(t *testing.T) {
	var items []uint32
	for n := 1; n < 1<<20; n += 1 + n/3 {
		runtime.KeepAlive(bytes.Repeat([]byte{0xff}, 16*n)) // leaves used memory for the next room
		runtime.GC()
		held := len(items)
		items = Extended(items, n)
		for i, item := range items {
			if i < held && item != uint32(i) || i >= held && item != 0 {
				t.Fatalf("item %d of %d, after %d, is %d", i, n, held, item)
			}
			items[i] = uint32(i)
		}
		if len(items) != n || len(Extended(items, 1)) != n {
			t.Fatalf("%d items are there, want %d", len(items), n)
		}
	}
}
