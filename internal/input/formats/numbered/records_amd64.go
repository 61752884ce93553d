package numbered

import "github.com/edgewise/edgewise/internal/summary/update"

// vectorRecords is plainRecords for eight rows at a time, and may stop sooner. zero is the code of vertex 0.
//
//go:noescape
func vectorRecords(src, dst []uint32, ops []update.Op, data []byte, vertices, zero uint32) (rows int)
