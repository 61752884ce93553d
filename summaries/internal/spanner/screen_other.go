//go:build !amd64

package spanner

import "github.com/edgewise/edgewise/internal/summary/update"

func screenFours(_ []uint32, _ []uint64, _, _ []uint32, _ []update.Op, _, _, _, _, _, _ int) (done, listed int) {
	return 0, 0
}
