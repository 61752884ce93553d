//go:build !amd64

package numbered

import "github.com/edgewise/edgewise/internal/summary/update"

func vectorRecords(_, _ []uint32, _ []update.Op, _ []byte, _, _ uint32) int { return 0 }
