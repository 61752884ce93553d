//go:build !amd64

package sketch

import (
	"unsafe"

	"github.com/edgewise/edgewise/internal/summary/update"
)

func dealRun(cursors []*record, near, far []uint32, ops []update.Op) int {
	return dealPortably(cursors, near, far, ops)
}

func prefetch(unsafe.Pointer) {}
func touch([]*page)           {}
