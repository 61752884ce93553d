//go:build !amd64

package sketch

func overwrittenAVX512(*pairing, []uint32) int { panic("no vector code") }
func withoutAVX512([]uint32, uint32) int       { panic("no vector code") }
