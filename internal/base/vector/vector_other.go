//go:build !amd64

package vector

// Usable is false on this processor.
var Usable = false

func firstEqual(_, _ []uint32) int                          { return 0 }
func skew(_, _ []uint32) (int, int64)                       { return 0, 0 }
func hashPairs(_, _ []uint64, _, _ []uint32, _ uint64) int  { return 0 }
func unmarked(_ *Rows, _, _, _ []uint32) (done, listed int) { return 0, 0 }
func flagged(_ *Rows, _, _ []uint32) (done, listed int)     { return 0, 0 }
func contains([]uint32, uint32) bool                        { return false }
