//go:build !amd64

package delimited

var hasAVX2, hasAVX512 bool

func vectorStops(_, _ []byte, _ byte) int { return 0 }

func (*plainRows) vectorPairs(_, _ []uint32, start int) (rows, next int) { return 0, start }
