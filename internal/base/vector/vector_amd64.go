package vector

import "golang.org/x/sys/cpu"

// Usable says whether vector code may run, here and in other packages. Only tests change it. BF16 is not
// used, but marks the processors whose gathers have not been slowed down to guard against Downfall.
var Usable = cpu.X86.HasAVX512BW && cpu.X86.HasAVX512CD && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL &&
	cpu.X86.HasAVX512VBMI && cpu.X86.HasAVX512VBMI2 && cpu.X86.HasAVX512VPOPCNTDQ && cpu.X86.HasAVX512BF16 && cpu.X86.HasBMI2

// Each of these returns how many rows it has done, which is none unless Usable.

//go:noescape
func firstEqual(a, b []uint32) (done int)

//go:noescape
func skew(a, b []uint32) (done int, sum int64)

//go:noescape
func hashPairs(hashes, keys []uint64, a, b []uint32, salt uint64) (done int)

//go:noescape
func unmarked(rows *Rows, marks, a, b []uint32) (done, listed int)

//go:noescape
func flagged(rows *Rows, a, b []uint32) (done, listed int)

// contains takes at most Short items, and needs Usable.
//
//go:noescape
func contains(items []uint32, item uint32) bool
