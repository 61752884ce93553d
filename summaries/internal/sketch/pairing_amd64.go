package sketch

// overwrittenAVX512 is pairing.overwritten, and returns how many places it listed.
//
//go:noescape
func overwrittenAVX512(p *pairing, entries []uint32) int

// withoutAVX512 is without, and returns how many words are left.
//
//go:noescape
func withoutAVX512(words []uint32, gone uint32) int
