package sketch

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// small returns a sketch with lists, tables, a repeat and a negative count.
func small(t *testing.T, declaration int) *graphtest.Harness {
	d, g := declarations[declaration], graphtest.CliqueChain(2, 5, 1)
	h := start(t, d.kind, d.k, 3, g.N, 1)
	h.Feed(append(g.Inserts(), change(update.Insert, 0, 1), change(update.Delete, 2, 9))...)
	return h
}

// Stored tables are only of use to a program that hashes edges in the same way.
func TestTheStoredFormIsPinned(t *testing.T) {
	for i, want := range []string{"bf345af863499561", "b9b753a1a68e0e18", "ef4d5e62197aba41"} {
		if got := fmt.Sprintf("%.8x", sha256.Sum256(small(t, i).Encoded())); got != want {
			t.Errorf("%s is stored as %s, not %s", declarations[i].name, got, want)
		}
	}
}

// Each edge is held at both ends and in every group, so nearly any change breaks a sum.
func TestEveryChangedByteIsRefused(t *testing.T) {
	h := small(t, 0)
	stored := h.Encoded()
	for at := 0; at < len(stored); at += 1 + len(stored)/500 {
		changed := slices.Clone(stored)
		changed[at] ^= 1
		r := codec.NewReader(bytes.NewReader(changed))
		if graphtest.NewIn(t, h.Spec, h.Env).Summary.Decode(r); r.Finish() == nil {
			t.Errorf("a change to byte %d of %d was accepted", at, len(stored))
		}
	}
}
