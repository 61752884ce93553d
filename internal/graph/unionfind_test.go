package graph

import "testing"

func TestDetachTakesAnyMembers(t *testing.T) {
	for first := range uint32(8) {
		sets := NewUnionFind(10)
		for step := uint32(1); step < 8; step *= 2 {
			for v := uint32(0); v < 8; v += 2 * step {
				sets.Union(v, v+step)
			}
		}
		part, stay := []uint32{first, (first + 2) % 8, (first + 4) % 8}, (first+1)%8
		sets.Detach(part, stay)
		if sets.Sets() != 4 || sets.Largest() != 5 || sets.Size(stay) != 5 || sets.Size(first) != 3 {
			t.Fatalf("detaching %v left %d sets, the largest of %d", part, sets.Sets(), sets.Largest())
		}
		for offset := range uint32(8) {
			if moved := sets.Find((first+offset)%8) == sets.Find(first); moved != (offset == 0 || offset == 2 || offset == 4) {
				t.Fatalf("detaching %v: vertex %d is on the wrong side", part, (first+offset)%8)
			}
		}
	}
}
