package names

import "unsafe"

//go:noescape
func prefetchItems(table unsafe.Pointer, size uintptr, mask uint32, places []uint32)
