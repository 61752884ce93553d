package memory

import (
	"math"
	"os"
	"runtime/debug"
	"sync"
)

// Available is the most bytes that this process may use: the least of the machine's memory, the limits
// that the system sets on the process, and GOMEMLIMIT. It is read once.
var Available = sync.OnceValue(func() int64 {
	least := systemLimit()
	if os.Getenv("GOMEMLIMIT") != "" {
		least = min(least, debug.SetMemoryLimit(-1))
	}
	return least
})

const unknown = math.MaxInt64
