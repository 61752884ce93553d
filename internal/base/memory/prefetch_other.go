//go:build !amd64

package memory

import "unsafe"

func prefetchAll(unsafe.Pointer, uintptr, []uint32) {}
func prefetchOne(unsafe.Pointer)                    {}
func prefetchRun(unsafe.Pointer, uintptr)           {}
func prefetchEach(unsafe.Pointer, int)              {}
