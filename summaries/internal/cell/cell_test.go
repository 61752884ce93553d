package cell

import (
	"math/rand/v2"
	"testing"
)

func randomKeys(n int) []uint64 {
	rng, keys := rand.New(rand.NewPCG(1, 2)), make([]uint64, n)
	for i := range keys {
		keys[i] = rng.Uint64()
	}
	return keys
}

func TestPureCellsDecodeAtAnyCount(t *testing.T) {
	keys := randomKeys(200)
	for i := 100; i < 200; i++ {
		keys[i] = keys[i-100] ^ uint64(i) // the same tag under another key
	}
	index := NewIndex(keys)
	for near := range uint32(200) {
		for _, far := range []uint32{(near + 1) % 200, (near + 100) % 200} {
			for _, copies := range []int64{1, -1, 2, -6, 1 << 20, 1_000_000, Prime / 2} {
				u, v, count, ok := index.Pure(Encode(keys[near], keys[far]).Cell.Times(Residue(copies)))
				got := Signed(count)
				if u == far {
					u, v, got = v, u, -got
				}
				if !ok || u != near || v != far || got != copies {
					t.Fatalf("%d copies of (%d, %d) came back as %d of (%d, %d), %v", copies, near, far, got, u, v, ok)
				}
			}
		}
	}
}

func TestMixedCellsAreRefused(t *testing.T) {
	keys := randomKeys(50_000)
	index := NewIndex(keys)
	for v := 3; v < len(keys); v++ {
		two := Encode(keys[0], keys[v]).Cell.Plus(Encode(keys[0], keys[v-1]).Cell)
		for _, c := range []Cell{two, two.Plus(Encode(keys[0], keys[v-2]).Cell)} {
			if _, _, _, ok := index.Pure(c); ok {
				t.Fatalf("%v passed as pure", c)
			}
		}
	}
}

func TestTheTwoEndsCancel(t *testing.T) {
	keys := randomKeys(100)
	var near, far Table
	for _, key := range keys[1:] {
		a, b := Encode(keys[0], key), Encode(key, keys[0])
		near.Add(a.Place, a.Cell)
		far.Add(b.Place, b.Cell)
	}
	if near == (Table{}) {
		t.Fatal("nothing was added")
	}
	if near.AddTable(&far); near != (Table{}) {
		t.Error("the sum is not zero")
	}
}
