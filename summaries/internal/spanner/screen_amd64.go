package spanner

import "github.com/edgewise/edgewise/internal/summary/update"

// screenFours starts screen by vectors, and returns how many rows it has done and how many of those it listed.
// It fetches the records of the row that is ahead rows on, which must exist.
//
//go:noescape
func screenFours(rows []uint32, records []uint64, src, dst []uint32, ops []update.Op, vertices, stride, near, far, ahead, sated int) (done, listed int)
