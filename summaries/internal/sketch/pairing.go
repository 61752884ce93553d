package sketch

import (
	"slices"
	"unsafe"

	"github.com/edgewise/edgewise/internal/base/vector"
)

const (
	pairingBits = 13
	// leastPaired is the shortest list that is worth the memory of a pairing.
	leastPaired = 32
	// mostPaired is the longest list in which few entries share a slot by chance.
	mostPaired = 1 << (pairingBits - 2)
)

// pairing tidies the usual list, in which a neighbour comes once, or as an insertion and its deletion.
// Each entry writes its place to its neighbour's slot, and only those that are overwritten need a second look.
// No pass reads what it writes, and no slot is cleared.
type pairing struct {
	slots  [1 << pairingBits]uint16
	losers [mostPaired]uint16
}

func (p *pairing) bytes() int {
	if p == nil {
		return 0
	}
	return int(unsafe.Sizeof(*p))
}

func pairingSlot(e uint32) uint32 { return (e | 1) * 0x9e3779b1 >> (32 - pairingBits) }

// cancel leaves each neighbour in l, the list of v, once, unless its count is zero.
func (w *worker) cancel(v uint32, l *list) {
	if l.pairs > 0 || len(l.words) > mostPaired || w.pairing == nil && len(l.words) < leastPaired {
		w.accumulator.cancel(l)
		return
	}
	if w.pairing == nil {
		w.pairing = new(pairing)
	}
	p, words, rest := w.pairing, l.words, &w.rest
	losers := p.overwritten(words)
	if len(losers) == 0 {
		return
	}
	gone := entry(v, 0) // no vertex lists itself
	*rest = list{words: rest.words[:0]}
	for _, i := range losers {
		e := words[i]
		winner := &words[p.slots[pairingSlot(e)]]
		switch words[i] = gone; *winner ^ e {
		case 1:
			*winner = gone
		case 0:
			rest.words, *winner = append(rest.words, e, e), gone
		default:
			rest.words = append(rest.words, e)
		}
	}
	l.words = without(words, gone)
	if len(rest.words) > 1 {
		w.accumulator.cancel(rest)
	}
	if l.words = append(l.words, rest.entries()...); rest.pairs > 0 {
		l.words, l.pairs = slices.Insert(l.words, 0, rest.words[:2*rest.pairs]...), rest.pairs
	}
}

// overwritten returns the places of the entries whose slot a later one takes.
func (p *pairing) overwritten(entries []uint32) []uint16 {
	if vector.Usable {
		return p.losers[:overwrittenAVX512(p, entries)]
	}
	for i, e := range entries {
		p.slots[pairingSlot(e)] = uint16(i)
	}
	n := uint(0)
	for i, e := range entries {
		p.losers[n%mostPaired] = uint16(i)
		n += (uint(i) - uint(p.slots[pairingSlot(e)])) >> 31 & 1 // no branch, as the outcome is random
	}
	return p.losers[:n]
}

func without(words []uint32, gone uint32) []uint32 {
	if vector.Usable {
		return words[:withoutAVX512(words, gone)]
	}
	n := 0
	for _, e := range words {
		words[n] = e
		n += int(-uint64(e^gone) >> 63)
	}
	return words[:n]
}
