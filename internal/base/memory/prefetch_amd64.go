package memory

import "unsafe"

//go:noescape
func prefetchAll(table unsafe.Pointer, size uintptr, indexes []uint32)

//go:noescape
func prefetchOne(item unsafe.Pointer)

//go:noescape
func prefetchRun(first unsafe.Pointer, size uintptr)

//go:noescape
func prefetchEach(pointers unsafe.Pointer, n int)
