package delimited

import "golang.org/x/sys/cpu"

var (
	hasAVX2   = cpu.X86.HasAVX2
	hasAVX512 = cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VBMI && cpu.X86.HasAVX512VBMI2 && cpu.X86.HasAVX512VL && cpu.X86.HasBMI2
)

// vectorStops does the start of what markStops does, and returns how many bytes of stops it filled.
func vectorStops(stops, data []byte, delimiter byte) int {
	if !hasAVX2 || len(stops) < 4 {
		return 0
	}
	stopsAVX2(&stops[0], &data[0], len(stops)/4, delimiter)
	return len(stops) &^ 3
}

// vectorPairs is numberPairs for four rows at a time. It may stop sooner.
func (p *plainRows) vectorPairs(src, dst []uint32, start int) (rows, next int) {
	room, last := min(len(src), len(dst))-4, len(p.data)-2*window
	if !hasAVX512 || room < 0 || start > last {
		return 0, start
	}
	rows, taken := pairsAVX512(&src[0], &dst[0], room, &p.data[start], last-start, p.delimiter, p.first, p.count)
	return rows, start + taken
}

//go:noescape
func stopsAVX2(stops, data *byte, blocks int, delimiter byte)

// pairsAVX512 goes on while it has read no more than room rows, and taken no more than last bytes.
//
//go:noescape
func pairsAVX512(src, dst *uint32, room int, data *byte, last int, delimiter byte, first, count uint32) (rows, taken int)
